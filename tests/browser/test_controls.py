from dataclasses import replace

import numpy as np
from playwright.sync_api import expect

from gfl_core import Settings, analyse, read_records
from tests.networks import network, save


def test_every_control_reaches_the_fit(dashboard, files):
    dashboard.upload(*files)
    for summary in dashboard.page.locator(".sidebar summary:visible").all():
        summary.click()
    dashboard.choose("unit", "in")
    dashboard.choose("graph", "χ cut-off alone")
    dashboard.choose("interval", "Paper (Yoshida et al.)")
    dashboard.choose("first-month", "November")
    dashboard.choose("last-month", "August")
    dashboard.choose("threshold-rule", "Count")
    boxes = {"exceedances": 60, "decluster": 3, "min-exceedances": 57, "cutoff": "0.50"}
    for box, value in {**boxes, "penalty": 0.07, "return-period": 100, "confidence": 90}.items():
        dashboard.enter(box, value)
    settings = Settings(
        months=(11, 12, *range(1, 9)),
        exceedances=60,
        decluster=3,
        min_exceedances=57,
        cutoff=0.5,
        penalty=0.07,
        return_period=100,
        confidence=0.9,
        graph="chi",
        interval="paper",
    )
    expected = analyse(read_records(*files, unit="in"), settings).to_frame()
    assert 0 < expected["upper"].isna().sum() < 24
    dashboard.tab("Stations")
    np.testing.assert_allclose(dashboard.download()["upper"], expected["upper"], rtol=1e-12)


def test_other_graphs_weights_and_the_solver_reach_the_fit(dashboard, files):
    page, records = dashboard.page, read_records(*files, unit="mm")
    dashboard.upload(files[0])
    for summary in page.locator(".rare summary").all():
        summary.click()
    dashboard.choose("graph", "Distance")
    assert "needs coordinates" in dashboard.text("#failure")
    dashboard.upload(files[1])
    dashboard.enter("distance", 35)
    dashboard.choose("weights", "MCP")
    dashboard.enter("a", 5)
    dashboard.click("#reweight")
    dashboard.choose("solver", "ADMM")
    settings = Settings(graph="distance", distance=35, weights="mcp", a=5, reweight=True)
    expected = analyse(records, settings).to_frame()["return_level"]
    np.testing.assert_allclose(dashboard.markers()["value"], expected, atol=1e-3)
    assert "ADMM converged" in dashboard.notes()
    dashboard.choose("graph", "Homogeneity")
    dashboard.choose("weights", "Adaptive")
    expect(page.locator("#failure")).to_be_hidden()
    assert "follow estimation error" in dashboard.notes()


def test_auto_refills_an_emptied_box_but_gives_way_to_typing_and_to_arrow_keys(dashboard, files):
    page = dashboard.page
    chosen = dashboard.value("penalty")
    dashboard.enter("penalty", "")
    assert dashboard.value("penalty") == chosen
    page.locator("#penalty").fill("0.0")
    page.set_input_files("#file-picker", files)
    dashboard.settle()
    page.keyboard.type("5\n")
    dashboard.settle()
    assert dashboard.value("penalty") == 0.05

    dashboard.click("#penalty-auto")
    before = dashboard.value("penalty")
    page.locator("#penalty-slider input").focus()
    for _ in range(6):
        page.keyboard.press("ArrowRight")
    dashboard.settle()
    assert 0.4 < before / dashboard.value("penalty") < 0.6
    expect(page.locator("#penalty-auto")).not_to_be_checked()


def test_bad_input_is_explained_and_the_last_result_stays(dashboard, files, write):
    page = dashboard.page
    dashboard.upload(*files)
    headline = dashboard.text("#headline")
    for content, sentence in {
        b"\0\1\2": "bad.csv: this is not a text file",
        "station,lon,lat\nX,8,48\n": "none of its ids ('X') matches",
    }.items():
        dashboard.upload(write("bad.csv", content))
        assert sentence in dashboard.text("#notice")
        assert dashboard.text("#headline") == headline
    for content, sentence in {
        "date,A\n2001-01-01,1\n2001-01-02,x1\n": "row 3: 'x1' in the column 'A' is not a number",
        "station,lon,lat\nG0,8,480\n": "row 2: station 'G0' has impossible coordinates",
    }.items():
        dashboard.upload(write("bad.csv", content))
        assert sentence in dashboard.text("#pointer-outcome")
        dashboard.click("#drop-pointer")
        assert dashboard.text("#headline") == headline

    dashboard.choose("threshold-rule", "Quantile")
    headline, markers = dashboard.text("#headline"), dashboard.markers()["value"]
    dashboard.enter("quantile", 7)
    assert "The quantile must lie between 0 and 1" in dashboard.text("#failure")
    assert dashboard.text("#headline") == f"Last good result{headline}"
    assert dashboard.markers()["value"].equals(markers)
    dashboard.enter("quantile", 0.98)
    expect(page.locator("#failure")).to_be_hidden()

    page.locator("#return-period").press("e")
    assert "takes no exponent" in dashboard.text("#notice")

    dashboard.enter("cutoff", 0.95)
    assert "No pair has χ above 0.95" in dashboard.notes()
    dashboard.enter("cutoff", 0.1)
    dashboard.enter("penalty", 50)
    assert "All 24 fitted stations share one shape" in dashboard.text("#headline")


def test_one_station_then_its_coordinates_with_a_name_that_is_markup(dashboard, tmp_path):
    page, name = dashboard.page, "<img src=x onerror=console.error(1)>"
    observations, stations = save(replace(network(0, stations=1), names=(name,)), tmp_path)
    dashboard.upload(observations)
    assert dashboard.text("#headline").startswith("One station")
    dashboard.tab("Map")
    expect(page.locator("#no-map")).to_be_visible()

    dashboard.upload(stations)
    marker = dashboard.markers().iloc[0]
    page.mouse.move(marker["x"], marker["y"])
    expect(page.locator("#map-tip")).to_contain_text(name)
    dashboard.search("img")
    assert dashboard.text("#panel h2") == name
    dashboard.tab("Stations")
    assert dashboard.text(".ag-row [col-id=name]") == name


def test_the_example_files_can_be_downloaded_and_dropped(dashboard):
    page = dashboard.page
    dashboard.tab("Data")
    names = ["example_long.csv", "example_stations.csv", "example_edges.csv"]
    tables = {name: dashboard.download(f"text={name}") for name in names}
    drop = """texts => {
        const dataTransfer = new DataTransfer();
        for (const name in texts) dataTransfer.items.add(new File([texts[name]], name));
        document.dispatchEvent(new DragEvent('drop', {dataTransfer}));
    }"""
    page.evaluate(drop, {name: table.to_csv(index=False) for name, table in tables.items()})
    dashboard.settle()
    assert len(dashboard.markers()) == len(tables[names[1]])
    assert dashboard.text("#graph-effect").startswith(f"{len(tables[names[2]])} links")
    expect(page.locator("#cutoff")).to_be_disabled()
    dashboard.tab("Data")
    assert "example_long.csv" in dashboard.text("#loaded")
    dashboard.click("#load-demo")
    assert "Synthetic demo" in dashboard.text("#headline")
    expect(page.locator("#cutoff")).to_be_enabled()


def test_a_long_fit_shows_progress_and_can_be_cancelled(dashboard, files, hold_file):
    page = dashboard.page
    hold_file.touch()
    try:
        page.set_input_files("#file-picker", files)
        expect(page.locator("#progress")).to_contain_text("Searching for the best", timeout=30_000)
        page.locator("#cancel").click()
        dashboard.settle()
    finally:
        hold_file.unlink()
    assert "cancelled" in dashboard.text("#failure")
    assert "Last good result" in dashboard.text("#headline")
    dashboard.click("#retry")
    assert dashboard.text("#headline").startswith("24 fitted stations")
