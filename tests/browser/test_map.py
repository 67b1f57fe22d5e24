import os

import numpy as np
import pytest
from PIL import ImageColor
from playwright.sync_api import expect

from gfl_core import Settings, analyse, read_records
from tests.browser.dashboard import DRAWN
from tests.networks import network, save

COLUMNS = {
    "Shape": "shape",
    "Return level": "return_level",
    "Lower bound": "lower",
    "Upper bound": "upper",
    "Interval width": "upper - lower",
    "Change": "100 * (return_level / single_return_level - 1)",
    "Threshold": "threshold",
}


def assert_drawn(dashboard, pane="map"):
    """The screen has each marker's own colour where the marker should be."""
    markers = dashboard.markers(pane)
    if isinstance(markers["value"].iloc[0], str):
        expected = [ImageColor.getrgb(colour) for colour in markers["value"]]
    else:
        expected = dashboard.legend_colours(markers["value"].astype(float))
    matches = np.abs(dashboard.pixels(markers) - expected).max(axis=1) <= 6
    assert matches.mean() > 0.8  # The rest lie under a neighbour.


def on_screen(dashboard, records):
    settings = Settings(cutoff=dashboard.value("cutoff"), penalty=dashboard.value("penalty"))
    return analyse(records, settings)


def assert_follows(dashboard, records, column="return_level"):
    result = on_screen(dashboard, records)
    assert dashboard.text("#headline") == result.summary
    assert dashboard.text("#graph-effect").startswith(f"{result.link_count:,} link")
    expected = result.to_frame().dropna(subset="shape").eval(column)
    np.testing.assert_allclose(dashboard.markers()["value"], expected, atol=1e-4)
    assert_drawn(dashboard)


@pytest.fixture
def network_files(request, tmp_path):
    """A real network if there is one."""
    if not os.environ.get("TAILFUSE_REFERENCE_DATA"):
        return save(network(0, days=4400), tmp_path)
    folder = request.getfixturevalue("reference_data") / "germany_south"
    return folder / "observations.csv.gz", folder / "stations.csv"


@pytest.mark.pixels
def test_upload_tune_look_click_and_download(dashboard, network_files):
    page, records = dashboard.page, read_records(*network_files, unit="mm")
    dashboard.upload(*network_files)
    automatic = analyse(records)
    assert dashboard.value("cutoff") == automatic.cutoff
    assert dashboard.value("penalty") == automatic.penalty
    assert_follows(dashboard, records)

    dashboard.drag_slider("cutoff", 0.55)
    expect(page.locator("#cutoff-auto")).not_to_be_checked()
    expect(page.locator("#penalty-auto")).to_be_checked()
    assert dashboard.value("cutoff") > automatic.cutoff
    assert_follows(dashboard, records)
    dashboard.drag_slider("penalty", 0.2)
    expect(page.locator("#penalty-auto")).not_to_be_checked()
    assert dashboard.value("penalty") == pytest.approx(0.04, rel=0.2)

    for layer, column in COLUMNS.items():
        dashboard.layer(layer)
        assert_follows(dashboard, records, column)
    dashboard.layer("Groups")
    assert_drawn(dashboard)

    table = on_screen(dashboard, records).to_frame()
    marker = dashboard.markers().iloc[0]
    page.mouse.move(marker["x"], marker["y"])
    expect(page.locator("#map-tip")).to_contain_text(table["name"][0])
    expect(page.locator("#map-tip")).to_contain_text(f" to {table['upper'][0]:.3g}), 95 % adjusted")
    page.mouse.click(marker["x"], marker["y"])
    expect(page.locator("#panel h2")).to_have_text(table["name"][0])
    expect(page.locator("#panel .level")).to_contain_text(f"{table['return_level'][0]:.3g}")
    expect(page.locator("#return-curve .scatterlayer .trace")).to_have_count(6)
    dashboard.settle()
    lit = page.evaluate(f"{DRAWN}.scene.panes[0].discs.find(d => d.name === 'halo').at.length")
    assert lit == table["group_size"][0]

    dashboard.tab("Stations")
    np.testing.assert_allclose(dashboard.download()["upper"], table["upper"], rtol=1e-12)

    dashboard.click("#cutoff-auto")
    dashboard.click("#penalty-auto")
    assert dashboard.text("#headline") == automatic.summary


def test_the_map_follows_a_held_slider_and_the_drag_is_one_step_to_undo(dashboard, files):
    page, records = dashboard.page, read_records(*files, unit="mm")
    dashboard.upload(*files)
    automatic, track = dashboard.text("#headline"), page.locator("#penalty-slider").bounding_box()
    page.locator("#penalty-slider input").hover()
    page.mouse.down()
    for x, penalty in ((track["x"], 0.01), (track["x"] + track["width"], 10)):
        page.mouse.move(x, track["y"], steps=10)
        result = analyse(records, Settings(penalty=penalty))
        expect(page.locator("#headline")).to_contain_text(result.summary)
        levels = result.to_frame()["return_level"]
        dashboard.until(
            lambda levels=levels: np.allclose(dashboard.markers()["value"], levels, atol=1e-4),
            "the map did not follow",
        )
    page.mouse.up()
    dashboard.settle()
    assert dashboard.value("penalty") == 10
    dashboard.click("#undo")
    expect(page.locator("#penalty-auto")).to_be_checked()
    assert dashboard.text("#headline") == automatic
    position = float(page.locator("#penalty-slider input").input_value())
    assert position == pytest.approx(np.log10(dashboard.value("penalty")), abs=0.025)


@pytest.mark.atlas
@pytest.mark.pixels
def test_the_demo_opens_fitted_and_fills_both_screen_sizes(dashboard):
    page = dashboard.page
    assert "Synthetic demo" in dashboard.text("#headline")
    dashboard.layer("True shape")
    assert dashboard.markers()["value"].nunique() == 6
    for summary in page.locator(".sidebar summary:visible").all():
        summary.click()
    for width, height in ((1280, 720), (1920, 1080)):
        page.set_viewport_size({"width": width, "height": height})
        dashboard.settle()
        assert page.evaluate("document.documentElement.scrollWidth") == width
        box = page.locator("#map .maplibregl-canvas").bounding_box()
        assert box["width"] * box["height"] > 0.45 * width * height
        for slider in ("#cutoff-slider", "#penalty-slider"):
            expect(page.locator(slider)).to_be_in_viewport(ratio=1)
        assert_drawn(dashboard)
        assert np.ptp(dashboard.markers()["y"]) > 0.85 * box["height"]


@pytest.mark.atlas
@pytest.mark.pixels
def test_view_and_station_outlast_refits_and_both_maps_share_one_view(dashboard, files):
    page = dashboard.page
    dashboard.upload(*files)
    dashboard.click("#side-by-side")
    assert_drawn(dashboard, "map")
    assert_drawn(dashboard, "map2")
    dashboard.search("Gauge 12")
    start = dashboard.view()
    dashboard.click("#zoom-in")
    box = page.locator("#map").bounding_box()
    page.mouse.move(box["x"] + 100, box["y"] + 60)
    page.mouse.down()
    page.mouse.move(box["x"] + 160, box["y"] + 90, steps=5)
    page.wait_for_timeout(300)
    page.mouse.up()
    dashboard.settle()
    moved = dashboard.view()
    assert moved[0] < start[0]
    assert moved[2] == pytest.approx(start[2] + 1)
    assert dashboard.view("map2") == pytest.approx(moved)

    dashboard.enter("penalty", 0.02)
    dashboard.click("#show-links")
    dashboard.tab("Data")
    dashboard.tab("Map")
    dashboard.click("#side-by-side")
    assert dashboard.view() == pytest.approx(moved)
    assert dashboard.text("#panel h2") == "Gauge 12"


@pytest.mark.atlas
@pytest.mark.pixels
def test_tiles_are_asked_for_only_once_chosen(dashboard):
    asked = []

    def answer_without_the_network(route):
        asked.append(route.request.url)
        route.fulfill(status=204, headers={"Access-Control-Allow-Origin": "*"})

    dashboard.answer_outside("https://tile.", answer_without_the_network)
    assert not asked
    dashboard.choose("basemap", "Streets (online)")
    assert asked
    assert_drawn(dashboard)
