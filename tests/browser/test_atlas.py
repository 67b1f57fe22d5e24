from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from gfl_core import Settings, read_records
from gfl_core.results.atlas import atlas_of
from gfl_core.results.result import result_of
from gfl_core.support.messages import rounded
from tests.browser.dashboard import PLOT
from tests.networks import HOSTILE_NAMES, network, save

pytestmark = pytest.mark.atlas
LAND, SEA = np.array([251, 250, 247]), np.array([228, 234, 238])


def atlas_on_screen(dashboard, files):
    settings = Settings(cutoff=dashboard.value("cutoff"), penalty=dashboard.value("penalty"))
    return atlas_of(result_of(read_records(*files, unit="mm"), settings))


def on_screen(dashboard, lon, lat, pane="map"):
    script = f"""([lon, lat, pane]) => {{
        const map = {PLOT}._fullLayout[pane]._subplot.map;
        const laps = Math.round((map.getCenter().lng - lon) / 360);
        const {{x, y}} = map.project([lon + 360 * laps, lat]);
        const corner = map.getCanvas().getBoundingClientRect();
        return {{x: corner.x + x, y: corner.y + y}};
    }}"""
    return dashboard.page.evaluate(script, [lon, lat, pane])


def colours_at(dashboard, places, pane="map"):
    """Of the map itself, without the names over it."""
    spots = pd.DataFrame([on_screen(dashboard, *place, pane) for place in places]).assign(size=0)
    return dashboard.pixels(spots)


def assert_surface(dashboard, atlas, places, bound="estimate"):
    values = getattr(atlas.levels(*np.transpose(places), [50]), bound)[:, 0]
    full = dashboard.legend_colours(values)
    np.testing.assert_allclose(colours_at(dashboard, places), 0.85 * full + 0.15 * LAND, atol=10)


def assert_headline(dashboard, atlas, lon, lat):
    level = atlas.levels(np.array([lon]), np.array([lat]), [50]).estimate[0, 0]
    assert dashboard.text("#panel .level").startswith(f"{rounded(level)} mm 50-year level, atlas")


@pytest.mark.pixels
def test_the_surface_follows_the_fit_and_never_passes_for_a_newer_one(dashboard, tmp_path):
    page, surface = dashboard.page, dashboard.page.locator("#map")
    hokkaido, sea = (142.75, 44.05), (139.0, 39.0)
    assert np.abs(colours_at(dashboard, [hokkaido]) - SEA).max() > 60
    np.testing.assert_allclose(colours_at(dashboard, [sea])[0], SEA, atol=2)
    expect(page.locator(".town-name", has_text="Tokyo")).to_have_count(1)
    expect(page.locator(".marks .scale")).to_have_text("200 km")
    dashboard.layer("True level")
    dashboard.click("#side-by-side")
    for pane in ("map", "map2"):
        assert np.abs(colours_at(dashboard, [hokkaido], pane) - LAND).max() > 60
    dashboard.click("#side-by-side")

    # Chukotka, astride the date line and mostly east of it.
    records = network(0)
    records = replace(records, lon=(records.lon + 351) % 360 - 180, lat=records.lat + 19.5)
    files, places = save(records, tmp_path), [(179.35, 67.55), (-179.6, 67.5), (-178.2, 67.55)]
    dashboard.upload(*files)
    assert_surface(dashboard, atlas_on_screen(dashboard, files), places)
    dashboard.layer("Upper bound")
    assert_surface(dashboard, atlas_on_screen(dashboard, files), places, "upper")

    held = []
    page.route("**/surface", lambda route: held.append(route))
    for penalty in (0.001, 5):
        before = dashboard.text("#headline")
        page.locator("#penalty").fill(str(penalty))
        page.keyboard.press("Enter")
        expect(page.locator("#headline")).not_to_have_text(before)
        expect(surface).to_have_attribute("data-surface", "stale")
        dashboard.until(lambda: held, "the page never asked for the surface")
    assert len(held) == 1
    with page.expect_request("**/surface"):
        held[0].continue_()
    expect(surface).to_have_attribute("data-surface", "stale")
    page.unroute("**/surface")
    dashboard.settle()
    expect(surface).to_have_attribute("data-surface", "current")
    assert_surface(dashboard, atlas_on_screen(dashboard, files), places, "upper")

    values = dashboard.markers()["value"]
    dashboard.click("#show-atlas")
    assert dashboard.markers()["value"].equals(values)
    np.testing.assert_allclose(colours_at(dashboard, places), [LAND] * 3, atol=2)
    expect(page.locator(".town-name")).to_have_count(0)
    assert "atlas" not in dashboard.text("#map-caption")


def test_a_place_is_found_by_a_click_or_the_keyboard_and_outlasts_refits(dashboard, tmp_path):
    page, name = dashboard.page, HOSTILE_NAMES[1]
    files = save(replace(network(0), names=(name,) * 12 + network(0).names[12:]), tmp_path)
    dashboard.upload(*files)
    title, pin = page.locator("#panel h2"), page.locator(".marks .pin")

    page.mouse.click(**on_screen(dashboard, 9.3, 48.1))
    dashboard.settle()
    place = page.evaluate("dash_component_api.getLayout('place').props.data")
    assert (place["lon"], place["lat"]) == pytest.approx((9.3, 48.1), abs=0.01)
    assert_headline(dashboard, atlas_on_screen(dashboard, files), place["lon"], place["lat"])
    expect(page.locator("#atlas-table tbody tr")).to_have_count(7)
    expect(page.locator("#place-curve .scatterlayer .trace")).to_have_count(3)
    assert page.locator(".marks .leaned-on").count() == page.locator("#leaned-on button").count()
    assert page.locator("#layer").bounding_box()["height"] < 35
    assert page.evaluate("document.documentElement.scrollWidth") == 1280
    dashboard.enter("penalty", 5)
    assert_headline(dashboard, atlas_on_screen(dashboard, files), place["lon"], place["lat"])
    expect(pin).to_have_count(1)

    dashboard.enter("site-name", name)
    expect(page.locator(".site-name")).to_have_text(name)
    dashboard.click("#leaned-on button >> nth=0")
    expect(title).to_have_text(name)
    expect(pin).to_have_count(0)
    expect(page.locator("#panel .level")).to_contain_text("grouped")
    expect(page.locator("#atlas-line")).to_contain_text("Atlas: ")
    dashboard.click("#panel-part >> text=Atlas")
    expect(page.locator("#atlas-table")).to_be_visible()
    assert page.locator(".marks .leaned-on").count() > 0
    page.mouse.click(**on_screen(dashboard, place["lon"], place["lat"]))
    expect(page.locator("#place-head h2")).to_have_text(name)
    dashboard.settle()

    dashboard.tab("Data")
    dashboard.enter("search", "Muenchen")
    expect(title).to_have_text("Munich")
    expect(pin).to_be_in_viewport()
    page.locator("#search").fill("9.18, 48.78")
    expect(page.locator("#matches span")).to_have_text(["48.78° N, 9.18° E", "9.18° N, 48.78° E"])
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    dashboard.settle()
    expect(title).to_have_text("9.18° N, 48.78° E")
    expect(page.locator("#panel .level")).to_contain_text("no number beyond")
    assert dashboard.view()[:2] == pytest.approx([48.78, 9.18])

    dashboard.search("Gauge 20")
    dashboard.click("#zoom-in")
    expect(page.locator(".gauge-name", has_text="Gauge 20")).to_have_count(1)
    dashboard.enter("search", "qqqqzz")
    expect(page.locator("#no-match")).to_contain_text("No such")
    dashboard.click("#clear-search")
    expect(page.locator("#panel")).to_be_hidden()
