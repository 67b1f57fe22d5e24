from dataclasses import replace

import numpy as np
import pytest
import shapely
from playwright.sync_api import expect

from gfl_core.support.messages import level_with_interval, rounded
from gfl_core.workspace.project_file import read_project_file
from gfl_core.workspace.sites import site_levels
from tests.map_files import write_areas, write_field
from tests.networks import network, save

MARKUP = "<img src=x onerror=console.error(1)>"
AS_DRAGGED = """text => {
    const dragged = new DataTransfer();
    dragged.items.add(new File([text], "sites.csv"));
    return dragged;
}"""


def hills(lon, lat):
    """Too narrow to be found from the neighbouring gauges."""
    return 500 + 400 * np.sin(14 * lon)


@pytest.mark.atlas
def test_sites_a_boundary_and_a_covariate_from_upload_to_project_file(dashboard, tmp_path, write):
    page, records = dashboard.page, network(0)
    wetter = np.exp(hills(records.lon, records.lat) / 600 - 1)[:, None]
    tables = save(replace(records, values=(records.values * wetter).round(1)), tmp_path)
    dashboard.upload(*tables, write("edges.csv", "from,to\nG0,G1\n"))
    dashboard.click("#use-edges")
    expect(page.locator("#covariate-choice")).to_be_hidden()

    def cell(row, column):
        return f"#site-table .ag-row[row-index='{row}'] [col-id={column}]"

    def names():
        return page.evaluate("window.project.current().sites.map(({name}) => name)")

    # A place is kept from its panel, and others come as a list.
    dashboard.search("48.1 N, 9.2 E")
    dashboard.enter("site-name", "Weir")
    expect(page.locator("#keep-site-row")).to_be_hidden()
    dashboard.tab("Stations")
    dashboard.click("#table-kind >> text=Sites")
    dropped = page.evaluate_handle(AS_DRAGGED, "name,lon,lat\nDam,10.5,47.9\nWeir,8,48\n")
    page.dispatch_event("#site-table", "drop", {"dataTransfer": dropped})
    expect(page.locator("#notice.error")).to_contain_text("'Weir' at another place")
    with page.expect_file_chooser() as chooser:
        page.locator("#upload-sites").click()
    chooser.value.set_files(write("sites.csv", f"name,lon,lat\nDam,10.5,47.9\n{MARKUP},8.4,48.2\n"))
    expect(page.locator(cell(2, "name"))).to_have_text(MARKUP)

    for name, expected in (("Weir", "Dam"), ("Dam 2", "Dam 2")):
        page.locator(cell(1, "rename")).click()
        page.locator("#site-table .ag-cell input").fill(name)
        page.keyboard.press("Enter")
        expect(page.locator(cell(1, "name"))).to_have_text(expected)
    page.locator(cell(0, "delete")).click()
    expect(page.locator(cell(0, "name"))).to_have_text("Dam 2")
    dashboard.click("#notice-undo")
    assert names() == ["Weir", "Dam 2", MARKUP]

    # The two files join the project, and leave all else as it was.
    dashboard.pin("Plain")
    before = page.evaluate("window.project.current()")
    area = write_areas(tmp_path / "basin.gpkg", shapely.box(8, 47.5, 10, 48.5), crs=25832)
    dashboard.upload(write_field(tmp_path / "hills.tif", hills, cells=(350, 20)), area)
    expect(page.locator("#covariate-verdict")).to_contain_text("It is used")
    after = page.evaluate("window.project.current()")
    assert after["current"].pop("dataset") != before["current"].pop("dataset")
    assert after == before
    assert page.locator("#settings-compared tbody th").all_inner_texts() == [
        "Boundary",
        "Covariate",
    ]
    compared = [dashboard.text(f"#sites-compared [row-index='0'] [col-id={at}]") for at in "ab"]

    dashboard.click("#use-boundary")
    dashboard.open()
    expect(page.locator("#boundary-name")).to_have_text("basin.gpkg")
    expect(page.locator("#use-boundary")).not_to_be_checked()
    dashboard.tab("Export")
    opened = read_project_file(dashboard.file_from("[data-export*='.tailfuse']"), "")
    project, levels = opened.project, []
    for state in project.states:
        table = site_levels(opened.datasets[state.dataset], state, project.sites, [50])
        levels.append(table.loc[0, ["return_level", "lower", "upper"]])
    assert compared == [level_with_interval(*each) for each in levels[::-1]]
    assert compared[0] != compared[1]

    dashboard.tab("Stations")
    dashboard.click("#table-kind >> text=Sites")
    level = levels[0]["return_level"]
    assert dashboard.text(cell(0, "return_level")) == rounded(level)
    saved = dashboard.download("#save-sites").query("return_period == 50")
    assert saved["return_level"].iloc[0] == pytest.approx(level)
    page.locator(cell(0, "name")).press("Enter")
    expect(page.locator("#place-head")).to_contain_text(f"{rounded(level)} mm")
    expect(page.locator("#place-head h2")).to_have_text("Weir")

    # A scenario from before the two files switches them off, and does not lose them.
    dashboard.tab("Scenarios")
    dashboard.click("[data-restore]")
    expect(page.locator("#covariate-name")).to_have_text("hills.tif")
    expect(page.locator("#use-covariate")).not_to_be_checked()
