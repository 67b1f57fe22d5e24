"""Plotly does not promise the hook by which assets/ground.mjs reaches MapLibre."""

from tests.browser.dashboard import PLOT


def test_plotly_still_shows_the_map_behind_a_subplot(page, url):
    # Without Dashboard, which would wait in vain for that very map.
    page.goto(url)
    page.locator("#map .maplibregl-canvas").wait_for(timeout=60_000)
    found = page.evaluate(f"typeof {PLOT}._fullLayout?.map?._subplot?.map?.getCenter")
    assert found == "function", (
        "Plotly no longer keeps MapLibre's map at _fullLayout.map._subplot.map. Find its new "
        "place, and mend mapOf in assets/ground.mjs and the scripts in tests/browser/dashboard.py."
    )
