"""Retake the dashboard's pictures: `python -m docs.tools.screenshot`."""

import os
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser import chromium
from tests.browser.dashboard import Dashboard
from tests.servers import LOCAL, ROOT, serving


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as data,
        serving(LOCAL, data) as url,
        sync_playwright() as playwright,
    ):
        page = chromium.launch(playwright).new_page(viewport={"width": 1500, "height": 860})
        dashboard = Dashboard(page, url, atlas=True)
        dashboard.search("Takayama")
        dashboard.click("#headline")
        page.screenshot(path=ROOT / "docs/screenshot.png")

        folder = Path(os.environ["TAILFUSE_REFERENCE_DATA"]) / "germany_nrw_hourly"
        dashboard.upload(folder / "observations.csv.gz", folder / "stations.csv")
        dashboard.search("DWD01327")
        dashboard.click("#dismiss")
        dashboard.click("#panel-part >> text=Durations")
        dashboard.click("#durations button[data-part=rarity]")
        page.locator("#durations [name=asked]").fill("2021-07-14")
        page.keyboard.press("Enter")
        dashboard.settle()
        dashboard.click("#durations button[data-part=depths]")
        page.screenshot(path=ROOT / "docs/durations.png")


if __name__ == "__main__":
    main()
