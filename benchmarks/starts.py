"""From launching the server to the drawn map, in headless Chromium."""

import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from playwright.sync_api import BrowserContext, Playwright

from benchmarks.screen import VIEWPORT
from tests.browser import chromium
from tests.browser.dashboard import PLOT
from tests.servers import LOCAL, Server

BARE_PAGE = [sys.executable, "-m", "benchmarks.bare_page", "{port}"]
# The bare page's gauges are Plotly's own.
_FITTED_MAP = f"""() => {{
    const gauges = window.dash_clientside?.panes?.drawn()?.gauges() ?? {PLOT}?.data?.[0].lon;
    return {PLOT}?._fullLayout?.map?._subplot?.map?.loaded() && gauges?.length
        && document.getElementById('headline').innerText.includes('fitted stations');
}}"""


@contextmanager
def _new_profile(playwright: Playwright) -> Iterator[BrowserContext]:
    with (
        tempfile.TemporaryDirectory() as profile,
        playwright.chromium.launch_persistent_context(
            profile, viewport=VIEWPORT, **chromium.options(playwright)
        ) as context,
    ):
        yield context


def _start(context: BrowserContext, server: Server, is_running: bool = False) -> float:
    with context.new_page() as page:
        page.wait_for_timeout(1000)  # For the last page's processes to end.
        start = time.perf_counter()
        with nullcontext() if is_running else server:
            page.goto(server.url, wait_until="commit", timeout=600_000)
            page.wait_for_function(_FITTED_MAP, polling=50, timeout=600_000)
            return time.perf_counter() - start


def start_seconds(
    playwright: Playwright,
    folder: Path,
    starts: int,
    command: list[str] = LOCAL,
    warm: bool = False,
) -> list[float]:
    """For each start after the first.

    As on a user's computer, the browser keeps its cache on disk, and Python its bytecode. With
    `warm` the server runs throughout, which leaves the browser's share.
    """
    server = Server(command, folder, PYTHONDONTWRITEBYTECODE="")
    with server if warm else nullcontext(), _new_profile(playwright) as context:
        return [_start(context, server, warm) for _ in range(starts + 1)][1:]


def first_start_seconds(playwright: Playwright) -> float:
    """With no bytecode, compiled kernel, kept demo or cache of the browser."""
    with tempfile.TemporaryDirectory() as folder, _new_profile(playwright) as context:
        caches = ("PYTHONPYCACHEPREFIX", "NUMBA_CACHE_DIR", "XDG_CACHE_HOME")
        empty = {name: f"{folder}/{name}" for name in caches}
        server = Server(LOCAL, Path(folder) / "data", PYTHONDONTWRITEBYTECODE="", **empty)
        return _start(context, server)
