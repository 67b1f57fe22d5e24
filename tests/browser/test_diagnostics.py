import pytest
from playwright.sync_api import expect


def click_point(dashboard, chart, position):
    """The value that the point promises to set."""
    point = dashboard.page.locator(f".chart.{chart} .point").nth(position)
    point.scroll_into_view_if_needed()
    box = point.bounding_box()
    value = point.evaluate("point => point.__data__.data[1]")
    dashboard.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    dashboard.page.wait_for_timeout(200)
    dashboard.page.mouse.down()
    dashboard.page.mouse.up()
    dashboard.settle()
    return value


def test_every_topic_draws_and_a_click_sets_the_setting(dashboard, files):
    page = dashboard.page
    dashboard.upload(*files)
    dashboard.tab("Diagnostics")
    for topic, charts, chart, control in [
        ("Extremes", 4, "risk", "events-per-year"),
        ("Graph", 4, "links", "cutoff"),
        ("Grouping", 5, "penalty-bic", "penalty"),
    ]:
        dashboard.click(f"#topic >> text='{topic}'")
        expect(page.locator("#diagnostics .js-plotly-plot")).to_have_count(charts)
        value = click_point(dashboard, chart, 3)
        assert dashboard.value(control) == value
        marked = page.locator(f".chart.{chart} .js-plotly-plot").evaluate(
            "p => p.layout.shapes[0].x0"
        )
        assert marked == pytest.approx(value)

    dashboard.click("#topic >> text='Station'")
    dashboard.search("Gauge 7")
    assert "QQ plot: Gauge 7" in dashboard.text("#diagnostics")
    dashboard.click("#topic >> text='Compare stations'")
    page.locator("#picked").fill("Gauge 21")
    dashboard.click("role=option >> nth=0")
    assert page.locator("#comparison tbody th").all_inner_texts() == ["Gauge 21 · G21"]
