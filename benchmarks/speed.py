"""Times on the demo network, as fractions of a loop of SciPy fits in the same run."""

import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import sync_playwright
from scipy import stats

from gfl_core import Settings, analyse, read_records
from gfl_core.analysis import fit_model
from gfl_core.extremes.gpd import profile_likelihood
from gfl_core.simulation.demo import demo_network
from tests.browser import chromium
from tests.browser.dashboard import PLOT, Dashboard
from tests.servers import serving

EXCEEDANCES = 120
_TIME_NEXT_MOVE = f"""() => {{
    window.moveSeconds = new Promise(resolve => {{
        document.addEventListener('mouseup', () => {{
            const start = performance.now();
            {PLOT}.once('plotly_react', () => {{
                const map = {PLOT}._fullLayout.map._subplot.map;
                const done = () => resolve((performance.now() - start) / 1000);
                map.loaded() ? done() : map.once('idle', done);
            }});
        }}, {{once: true, capture: true}});
    }});
}}"""


def seconds(work: Callable[[int], object], repeats: int = 5) -> float:
    times = []
    for repeat in range(repeats):
        start = time.perf_counter()
        work(repeat)
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def core_times() -> dict[str, float]:
    records, settings = demo_network().records, Settings(exceedances=EXCEEDANCES)
    model = fit_model(records, settings)
    excesses = model.profile.excesses
    samples = [excesses.values[excesses.of(j)] for j in range(len(excesses.counts))]

    def station_wise(_: int) -> None:
        profile = profile_likelihood(excesses)
        profile.scales(profile.curves.minimisers)

    def refit(repeat: int) -> None:
        analyse(records, replace(settings, cutoff=0.52, penalty=0.1 + repeat / 50)).to_frame()

    return {
        "SciPy loop (S)": seconds(lambda _: [stats.genpareto.fit(y, floc=0) for y in samples], 1),
        "Station-wise fits": seconds(station_wise),
        "Refit at a new λ, with intervals": seconds(refit),
        # A copy of the records shares nothing with the caches.
        "Whole automatic analysis": seconds(lambda _: analyse(replace(records)).summary),
    }


def reading_ratio() -> float:
    """`read_records` over `pandas.read_csv`, on 1,000 stations by 30 years of wide CSV."""
    rng, days = np.random.default_rng(0), pd.date_range("1991-01-01", "2020-12-31", name="date")
    values = (rng.exponential(8, (len(days), 1000)) * (rng.random((len(days), 1000)) < 0.4)).round(
        1
    )
    values[rng.random(values.shape) < 0.02] = np.nan
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "rain.csv"
        pd.DataFrame(values, days).add_prefix("S").to_csv(path)
        return seconds(lambda _: read_records(path)) / seconds(lambda _: pd.read_csv(path))


def slider_times() -> dict[str, float]:
    command = [sys.executable, "app.py", "--port", "{port}"]
    times = {}
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(command, folder) as url,
        sync_playwright() as playwright,
    ):
        page = chromium.launch(playwright).new_page(viewport={"width": 1280, "height": 720})
        dashboard = Dashboard(page, url)
        dashboard.choose("threshold-rule", "Count")
        dashboard.enter("exceedances", EXCEEDANCES)
        for name, label in (("cutoff", "Cut-off slider, λ on Auto"), ("penalty", "λ slider")):
            moves = []
            for share in np.random.default_rng(0).permutation(np.linspace(0.1, 0.9, 20)):
                page.evaluate(_TIME_NEXT_MOVE)
                dashboard.drag_slider(name, share)
                moves.append(page.evaluate("window.moveSeconds"))
            times[f"{label}: median"] = float(np.median(moves))
            times[f"{label}: 95th percentile"] = float(np.quantile(moves, 0.95))
            dashboard.drag_slider(name, 0.05)
    return times


def main() -> None:
    times = core_times() | slider_times()
    reading = reading_ratio()
    loop = times["SciPy loop (S)"]
    print("| Work | Seconds | Share of S |\n|---|---|---|")
    for work, taken in times.items():
        print(f"| {work} | {taken:.3g} | S/{loop / taken:.0f} |")
    print(f"\nReading takes {reading:.2f} times as long as pandas.read_csv.")


if __name__ == "__main__":
    main()
