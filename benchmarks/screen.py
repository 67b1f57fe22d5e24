"""Times as a user meets them, in headless Chromium against `tailfuse-app`."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import Playwright, ViewportSize

from benchmarks.timing import seconds, watching_memory
from tests.browser import chromium
from tests.browser.dashboard import Dashboard
from tests.servers import LOCAL, Server

VIEWPORT: ViewportSize = {"width": 1280, "height": 720}
# Seconds from the next event of this name. What is drawn counts as seen two frames later, when the
# browser has shown the first of them.
_TIME_NEXT_CHANGE = """event => {
    const next = name => new Promise(
        came => document.addEventListener(name, came, {once: true, capture: true}));
    const frames = () => new Promise(seen => requestAnimationFrame(
        () => requestAnimationFrame(() => seen(performance.now()))));
    const frame = document.getElementById('map');
    const surface = () => new Promise(laid => {
        const check = () => frame.dataset.surface === 'current' && laid(watcher.disconnect());
        const watcher = new MutationObserver(check);
        watcher.observe(frame, {attributeFilter: ['data-surface']});
        check();
    });
    performance.clearResourceTimings();
    window.timing = (async () => {
        const start = (await next(event)).timeStamp;
        const drawn = (await next('map-drawing')).timeStamp;
        const [gauges, whole] = await Promise.all([frames(), surface().then(frames)]);
        const fit = performance.getEntriesByType('resource').find(e => e.name.endsWith('/fit'));
        const solving = fit.responseStart - fit.requestStart;
        const times = {gauges: gauges - start, surface: whole - start, solving,
            sending: drawn - start - solving, painting: gauges - drawn};
        return Object.fromEntries(Object.entries(times).map(([name, ms]) => [name, ms / 1000]));
    })();
}"""
# To the frame in which the new place's table is drawn.
_TIME_NEXT_CLICK = """() => {
    const title = () => document.querySelector('#place-head h2')?.textContent;
    const before = title();
    window.clickSeconds = new Promise(resolve => {
        document.addEventListener('mouseup', () => {
            const start = performance.now();
            const check = () => title() !== before && document.getElementById('atlas-table')
                ? resolve((performance.now() - start) / 1000) : requestAnimationFrame(check);
            check();
            setTimeout(resolve, 60000, NaN);
        }, {once: true, capture: true});
    });
}"""
_THUMB_SHARE = "track => Number(track.style.getPropertyValue('--share'))"
_COUNT_MAPS = "() => { window.maps = 0; document.addEventListener('map-drawn', () => maps++); }"
_TIMING = """() => Promise.race([window.timing,
    new Promise((_, fail) => setTimeout(fail, 180000, new Error('The map did not change')))])"""
_DRAG_SECONDS = 3


def _timed(dashboard: Dashboard, event: str, act: Callable[[], object]) -> dict[str, float]:
    dashboard.page.evaluate(_TIME_NEXT_CHANGE, event)
    act()
    times: dict[str, float] = dashboard.page.evaluate(_TIMING)
    dashboard.settle()
    return times


def _on_slider(dashboard: Dashboard, name: str, share: float) -> tuple[float, float]:
    track = dashboard.page.locator(f"#{name}-slider").bounding_box()
    return track["x"] + share * track["width"], track["y"] + track["height"] / 2


def slider_times(dashboard: Dashboard, name: str, moves: int) -> dict[str, float]:
    """Each move is a click on the track, at a value that has not been tried."""
    shares = np.linspace(0.15, 0.9, moves)
    # From end to end in turn, so that no click falls on the thumb.
    thumb = dashboard.page.locator(f"#{name}-slider").evaluate(_THUMB_SHARE)
    shares = np.column_stack(np.split(shares, 2)[:: -1 if thumb < 0.35 else 1]).ravel()
    clicks = [partial(dashboard.page.mouse.click, *_on_slider(dashboard, name, s)) for s in shares]
    times = pd.DataFrame([_timed(dashboard, "input", click) for click in clicks])
    medians = {f"{name} {part}": float(times[part].median()) for part in times.columns}
    return medians | {f"{name} 95th": float(times["gauges"].quantile(0.95))}


def maps_a_second(dashboard: Dashboard) -> float:
    """While λ is dragged from end to end, under a cut-off for which nothing is cached."""
    mouse = dashboard.page.mouse
    dashboard.enter("cutoff", dashboard.value("cutoff") + 0.001)
    dashboard.page.evaluate(_COUNT_MAPS)
    mouse.move(*_on_slider(dashboard, "penalty", 0.02))
    mouse.down()
    start = time.perf_counter()
    while (share := (time.perf_counter() - start) / _DRAG_SECONDS) < 1:
        mouse.move(*_on_slider(dashboard, "penalty", share))
    maps: int = dashboard.page.evaluate("window.maps")
    mouse.up()
    dashboard.settle()
    return maps / _DRAG_SECONDS


def question_times(dashboard: Dashboard) -> dict[str, float]:
    """To the new gauges and surface, for other periods, warmings and durations."""
    page = dashboard.page

    def typed(box: str, value: float) -> float:
        page.locator(f"#{box}").fill(str(value))
        return _timed(dashboard, "keydown", lambda: page.keyboard.press("Enter"))["surface"]

    def chosen(label: str) -> float:
        page.locator("#duration").click()
        option = page.get_by_role("option", name=label, exact=True)
        return _timed(dashboard, "mouseup", option.click)["surface"]

    periods = [typed("return-period", period) for period in (2, 5, 10, 20, 100, 200, 50)]
    warmings = [typed("warming", degrees) for degrees in (0.5, 1, 1.5, 2, 3, 4)]
    dashboard.enter("warming", "")
    fitted = page.locator("#duration").input_value()
    page.locator("#duration").click()
    labels = page.locator("[role=option]:visible").all_inner_texts()
    page.keyboard.press("Escape")
    first, *durations = [chosen(label) for label in labels if label != fitted]
    chosen(fitted)
    found = {"period": periods, "warming": warmings, "duration": durations}
    return {name: float(np.median(own)) for name, own in found.items()} | {"first duration": first}


def click_seconds(dashboard: Dashboard, clicks: int) -> list[float]:
    """From a click on open ground to its design table. The first also opens the panel."""
    while dashboard.markers()["size"].iloc[0] < 11:  # Until there is ground between the gauges.
        dashboard.click("#zoom-in")
    times = []
    for seed in range(clicks):
        dashboard.page.evaluate(_TIME_NEXT_CLICK)
        dashboard.click_ground(seed)
        times.append(dashboard.page.evaluate("window.clickSeconds"))
    return times


def session(
    playwright: Playwright,
    folder: Path,
    files: tuple[Path, Path],
    exceedances: int | None,
    moves: int,
    sliders_only: bool = False,
) -> dict[str, float]:
    """Upload the files, move each slider, ask other questions, and click the map."""
    with (
        Server(LOCAL, folder) as server,
        watching_memory(server.process.pid, 0.5) as memory,
        chromium.launch(playwright) as browser,
    ):
        dashboard = Dashboard(browser.new_page(viewport=VIEWPORT), server.url, atlas=True)
        found = {"upload": seconds(lambda _: dashboard.upload(*files), 1)}
        if exceedances:
            dashboard.choose("threshold-rule", "Count")
            dashboard.enter("exceedances", exceedances)
        for name in ("cutoff", "penalty"):
            found |= slider_times(dashboard, name, moves)
            dashboard.drag_slider(name, 0.1)  # The dense end, for the other slider.
        if not sliders_only:
            found |= question_times(dashboard) | {"following": maps_a_second(dashboard)}
            clicks = click_seconds(dashboard, moves)
            found["click median"] = float(np.median(clicks))
            found["click 95th"] = float(np.quantile(clicks, 0.95))
        assert not dashboard.problems, dashboard.problems
    return found | {"server memory": max(memory)}
