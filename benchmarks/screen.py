"""Times as a user meets them, in headless Chromium against `tailfuse-app`."""

import sys
import tempfile
import time
from contextlib import nullcontext
from pathlib import Path

import numpy as np
from playwright.sync_api import Playwright, ViewportSize

from benchmarks.timing import seconds, watching_memory
from tests.browser import chromium
from tests.browser.dashboard import PLOT, Dashboard
from tests.servers import LOCAL, Server

BARE_PAGE = [sys.executable, "-m", "benchmarks.bare_page", "{port}"]
_VIEWPORT: ViewportSize = {"width": 1280, "height": 720}
# Plotly reports once the map has drawn all of its new data.
_TIME_NEXT_MOVE = f"""() => {{
    window.moveSeconds = new Promise(resolve => {{
        document.addEventListener('mouseup', () => {{
            const start = performance.now();
            {PLOT}.once('plotly_react', () => resolve((performance.now() - start) / 1000));
        }}, {{once: true, capture: true}});
    }});
}}"""
# The surface counts once the map has drawn it.
_TIME_NEXT_SURFACE = f"""() => {{
    window.surfaceSeconds = new Promise(resolve => {{
        document.addEventListener('mouseup', () => {{
            const [start, frame] = [performance.now(), document.getElementById('map')];
            let wasStale = false;
            const watcher = new MutationObserver(() => {{
                wasStale ||= frame.dataset.surface !== 'current';
                if (!wasStale || frame.dataset.surface !== 'current') return;
                watcher.disconnect();
                {PLOT}._fullLayout.map._subplot.map.once(
                    'idle', () => resolve((performance.now() - start) / 1000));
            }});
            watcher.observe(frame, {{attributeFilter: ['data-surface']}});
            setTimeout(resolve, 60000, NaN);
        }}, {{once: true, capture: true}});
    }});
}}"""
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
_FITTED_MAP = f"""() => {{
    const map = {PLOT}?._fullLayout?.map?._subplot?.map;
    return map?.loaded() && map.queryRenderedFeatures({{layers: map.getLayersOrder()
        .filter(id => id.endsWith('-circle'))}}).length > 0
        && document.getElementById('headline').innerText.includes('fitted stations');
}}"""


def start_seconds(
    playwright: Playwright,
    folder: Path,
    starts: int,
    command: list[str] = LOCAL,
    warm: bool = False,
) -> list[float]:
    """From launching the server to the drawn map, for each start after the first.

    As on a user's computer, the browser keeps its cache on disk, and Python its bytecode. With
    `warm` the server runs throughout, which leaves the browser's share.
    """
    server, times = Server(command, folder, PYTHONDONTWRITEBYTECODE=""), []
    with (
        server if warm else nullcontext(),
        tempfile.TemporaryDirectory() as profile,
        playwright.chromium.launch_persistent_context(
            profile, viewport=_VIEWPORT, **chromium.options(playwright)
        ) as context,
    ):
        for _ in range(starts + 1):
            page = context.new_page()
            page.wait_for_timeout(1000)  # For the last page's processes to end.
            start = time.perf_counter()
            with nullcontext() if warm else server:
                page.goto(server.url, wait_until="commit")
                page.wait_for_function(_FITTED_MAP, polling=50, timeout=600_000)
                times.append(time.perf_counter() - start)
            page.close()
    return times[1:]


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
) -> dict[str, float]:
    """Upload the files, move each slider to values not tried before, and click the map."""
    with (
        Server(LOCAL, folder) as server,
        watching_memory(server.process.pid, 0.5) as memory,
        chromium.launch(playwright) as browser,
    ):
        dashboard = Dashboard(browser.new_page(viewport=_VIEWPORT), server.url, atlas=True)
        found = {"upload": seconds(lambda _: dashboard.upload(*files), 1)}
        if exceedances:
            dashboard.choose("threshold-rule", "Count")
            dashboard.enter("exceedances", exceedances)
        for name in ("cutoff", "penalty"):
            times, surfaces = [], []
            for share in np.random.default_rng(0).permutation(np.linspace(0.15, 0.9, moves)):
                dashboard.page.evaluate(_TIME_NEXT_MOVE)
                dashboard.page.evaluate(_TIME_NEXT_SURFACE)
                dashboard.drag_slider(name, share)
                surfaces.append(dashboard.page.evaluate("window.surfaceSeconds"))
                times.append(dashboard.page.evaluate("window.moveSeconds"))
            found[f"{name} median"] = float(np.median(times))
            found[f"{name} 95th"] = float(np.quantile(times, 0.95))
            found[f"{name} to surface"] = float(np.median(surfaces))
            dashboard.drag_slider(name, 0.1)  # The dense end, for the other slider.
        clicks = click_seconds(dashboard, moves)
        found["click median"] = float(np.median(clicks))
        found["click 95th"] = float(np.quantile(clicks, 0.95))
        assert not dashboard.problems, dashboard.problems
    return found | {"server memory": max(memory)}
