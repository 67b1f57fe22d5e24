"""Retake the README's picture: `python -m docs.tools.screenshot`."""

import tempfile

from playwright.sync_api import sync_playwright

from tests.browser import chromium
from tests.browser.dashboard import Dashboard
from tests.servers import LOCAL, ROOT, serving


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(LOCAL, folder) as url,
        sync_playwright() as playwright,
    ):
        page = chromium.launch(playwright).new_page(viewport={"width": 1500, "height": 860})
        dashboard = Dashboard(page, url, atlas=True)
        dashboard.search("Takayama")
        dashboard.click("#headline")
        page.screenshot(path=ROOT / "docs/screenshot.png")


if __name__ == "__main__":
    main()
