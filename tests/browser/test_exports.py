import re
import shlex
from dataclasses import replace

import numpy as np
import pandas as pd
import rasterio
from PIL import Image
from playwright.sync_api import expect

from gfl_core import cli
from gfl_core.workspace.project_file import read_project_file
from tests.networks import HOSTILE_NAMES, hostile_network, save

MARKUP = HOSTILE_NAMES[1]


def test_every_export_downloads_and_the_command_reproduces_it(dashboard, files, write, monkeypatch):
    dashboard.upload(*files, write("links.csv", "from,to\nG0,G1\nG1,G2\n"))
    dashboard.enter("penalty", 0.3)
    dashboard.search("Gauge 2")
    assert dashboard.file_from("#panel [data-picture=svg]").read_text().startswith("<svg")
    assert dashboard.file_from("#panel [data-picture=png]").read_bytes().startswith(b"\x89PNG")
    dashboard.tab("Export")
    starts = {"Excel": b"PK", "GeoPackage": b"SQLite", "GeoJSON": b'{"type"', "PNG": b"\x89PNG"}
    for name, start in starts.items():
        assert (
            dashboard.file_from(f".exports >> role=button[name='{name}']")
            .read_bytes()
            .startswith(start)
        )
    dashboard.choose("figure", "Curve of the chosen station")
    assert "Gauge 2 · G2" in dashboard.file_from(".exports >> role=button[name='SVG']").read_text()

    monkeypatch.chdir(files[0].parent)
    assert cli.main([*shlex.split(dashboard.text("#command"))[1:], "--out", "again.csv"]) == 0
    table = dashboard.download("role=button[name='Stations CSV']")
    pd.testing.assert_frame_equal(pd.read_csv("again.csv"), table)
    assert table["group_size"].max() == 3

    dashboard.enter("atlas-cell", 0.01)
    expect(dashboard.page.locator("#atlas-help")).to_contain_text("past the limit")
    expect(dashboard.page.get_by_label("Atlas as GeoTIFF")).to_be_disabled()
    dashboard.enter("atlas-cell", 20)
    assert cli.main(shlex.split(dashboard.text("#atlas-command"))[1:]) == 0
    dashboard.page.get_by_label("Atlas as netCDF").click()
    expect(dashboard.page.get_by_label("Atlas as GeoTIFF")).to_be_disabled()
    dashboard.page.click("#cancel-grid")
    expect(dashboard.page.locator("#grid-progress")).to_be_hidden()
    grid = dashboard.file_from("role=button[name='Atlas as GeoTIFF']")
    with rasterio.open(grid) as downloaded, rasterio.open("atlas.tif") as again:
        np.testing.assert_allclose(downloaded.read(), again.read(), rtol=1e-9)


def test_users_text_stays_text_everywhere_and_the_report_prints_offline(
    dashboard, browser, tmp_path
):
    page, records = dashboard.page, hostile_network()
    dashboard.upload(*save(replace(records, ids=("=1+1", MARKUP, *records.ids[2:])), tmp_path))
    dashboard.pin(MARKUP)
    dashboard.projects()
    dashboard.enter("project-name", f"../{MARKUP}")
    expect(page.locator("#projects tbody th")).to_have_text(f"../{MARKUP}")
    dashboard.tab("Map")
    dashboard.click_marker(MARKUP)
    dashboard.click("#panel-part >> text=What if")
    dashboard.click("#station-links tr:has-text('=1+1') >> text=Cut")
    dashboard.click("text=Keep out of all groups")
    dashboard.tab("Scenarios")
    for part in (
        "#scenario-list",
        "#scenario-edits",
        "#settings-compared",
        "#movers",
        "#regrouped",
    ):
        expect(page.locator(part)).to_contain_text(MARKUP)
    dashboard.tab("Export")
    assert re.fullmatch(r"tailfuse fit \w+\.tailfuse", dashboard.text("#command"))
    assert dashboard.download("role=button[name='Design table CSV']")["station"][0] == "'=1+1"
    expect(page.locator("#report-covers")).to_have_value(MARKUP)
    dashboard.click("#cover summary")
    page.fill("#cover-title", MARKUP)
    page.fill("#cover-remarks", "word " * 900)
    page.click("#report-html")
    expect(page.locator("#cover-problem")).to_contain_text("4500 characters in the remarks")
    expect(page.locator("#notice")).to_contain_text("too long")
    page.fill("#cover-remarks", "For the pond.")
    Image.new("RGB", (900, 300), "teal").save(tmp_path / "logo.png")
    for logo, problem in (("stations.csv", "no picture"), ("logo.png", "^$")):
        with page.expect_file_chooser() as chooser:
            page.click("#choose-logo")
        chooser.value.set_files(tmp_path / logo)
        expect(page.locator("#cover-problem")).to_have_text(re.compile(problem))
    page.click("#report-pdf")
    page.click("#cancel-report")
    expect(page.locator("#report-progress")).to_be_hidden()
    report = dashboard.file_from("#report-html")
    assert re.fullmatch(r"\w+\.html", report.name)
    expect(page.locator("#report-help")).to_contain_text("uses the validation")
    expect(page.locator("img")).to_have_attribute("alt", "The logo")
    saved = read_project_file(dashboard.file_from("role=button[name='Project file']"), "").project
    assert (saved.cover.title, saved.cover.remarks) == (MARKUP, "For the pond.")

    with browser.new_context(offline=True) as context:
        paper, requests = context.new_page(), []
        paper.on("request", lambda request: requests.append(request.url))
        paper.goto(report.as_uri())
        assert [address for address in requests if not address.startswith("data:")] == [
            report.as_uri()
        ]
        assert paper.locator("h1").inner_text() == MARKUP
        assert paper.locator("dd").first.inner_text() == f"../{MARKUP}"
        assert f"at {MARKUP}" in paper.locator(".headline").inner_text()
        assert f"Kept out of groups: {MARKUP}" in paper.locator("main").inner_text()
        assert paper.evaluate("[...document.images].map(i => i.naturalWidth > 500)") == [True] * 5
        assert paper.evaluate("document.body.scrollWidth <= document.body.clientWidth")
        sizes = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", paper.pdf(prefer_css_page_size=True))
        assert set(sizes) == {(b"594", b"841")}
