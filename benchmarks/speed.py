"""All times in one run, beside a loop of SciPy fits. docs/speed.md holds the table."""

import argparse
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import Playwright, sync_playwright

from benchmarks import screen
from benchmarks.core_speed import automatic_times, core_times, surface_times
from benchmarks.networks import SIZES, rain_network, write_files
from benchmarks.rivals import rival_rows
from benchmarks.starts import BARE_PAGE, first_start_seconds, start_seconds
from benchmarks.timing import seconds, watching_memory
from gfl_core import read_records
from gfl_core.support.arrays import Floats
from gfl_core.support.caching import clear_cache

# Each figure's title, and the share of S that it should stay under at the first size.
_ROWS = {
    "station-wise": ("Station-wise fits", 200),
    "new penalty": ("New λ: exact refit, all intervals", 400),
    "new cutoff": ("New cut-off: the same", 400),
    "penalty gauges": ("λ slider to gauges, median", 100),
    "penalty solving": ("— solving", None),
    "penalty sending": ("— sending", None),
    "penalty painting": ("— painting", None),
    "penalty 95th": ("λ slider to gauges, 95th percentile", 50),
    "cutoff gauges": ("Cut-off slider to gauges, λ on Auto, median", 100),
    "cutoff solving": ("— solving", None),
    "cutoff sending": ("— sending", None),
    "cutoff painting": ("— painting", None),
    "cutoff 95th": ("Cut-off slider to gauges, 95th percentile", 50),
    "first surface": ("The atlas's first surface, 20,000 cells", 5),
    "next surface": ("The same after a new λ", None),
    "penalty surface": ("λ slider to surface, median", 25),
    "cutoff surface": ("Cut-off slider to surface, median", 25),
    "period": ("Another period, to gauges and surface", 50),
    "warming": ("Another warming, the same", 50),
    "duration": ("Another duration, the same", 50),
    "first duration": ("The first other duration, which ties them all", 50),
    "click median": ("Click on open ground to design table, median", 100),
    "click 95th": ("Click on open ground to design table, 95th percentile", None),
    "automatic": ("Whole automatic analysis", 20),
    "with atlas": ("The same with the atlas on 100,000 cells", 5),
    "command": ("`tailfuse fit` on the CSV", 2.5),
    "chi": ("χ of all pairs", None),
    "admm": ("New λ by ADMM", None),
    "upload": ("Upload to fitted map", None),
    "restart": ("Start to that project on screen", None),
}
_START_TURNS = 5
_DEMO, _BARE = "Start to fitted demo", "Start to a bare Dash page with a map"
_MOST_OVER_BARE = 1.5


def command_times(files: tuple[Path, Path], repeats: int) -> dict[str, float]:
    command = [sys.executable, "-m", "gfl_core.cli", "fit", files[0], "--stations", files[1]]
    peaks: list[float] = []

    def run(_: int) -> None:
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(list(map(str, command)), stdout=quiet, stderr=quiet)
        with watching_memory(process.pid) as memory:
            assert process.wait() == 0
        peaks.extend(memory)

    return {"command": seconds(run, repeats), "command memory": max(peaks)}


def start_times(playwright: Playwright, folder: Path) -> dict[str, Floats]:
    """Of the second and third start in a new browser profile. The pages take turns."""
    start = partial(start_seconds, playwright, folder, 2)
    turns = [(start(), start(warm=True), start(BARE_PAGE)) for _ in range(_START_TURNS)]
    print(turns, file=sys.stderr)  # The medians hide their spread.
    names = _DEMO, "The same, with the server left running", _BARE
    return dict(zip(names, np.median(turns, axis=0), strict=True))


def measure(playwright: Playwright, size: str) -> dict[str, float]:
    print(f"Measuring {size}", file=sys.stderr)
    stations, years, months, exceedances = SIZES[size]
    records = rain_network(stations, years, months)
    repeats = 3 if records.values.size < 10**7 else 1
    found = core_times(records, exceedances, repeats) | surface_times(records, exceedances)
    clear_cache()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        files = write_files(records, folder)
        found |= command_times(files, repeats)
        found |= screen.session(playwright, folder / "data", files, exceedances, 20)
        found["restart"] = start_seconds(playwright, folder / "data", 1)[0]
        reading = seconds(lambda _: read_records(files[0]), repeats)
        found["reading"] = reading / seconds(lambda _: pd.read_csv(files[0]), repeats)
    print(found, file=sys.stderr)  # In case a later size fails.
    return found


def table_rows(
    loop: float,
    found: dict[str, dict[str, float]],
    starts: dict[str, Floats],
    first_start: float,
) -> list[str]:
    def row(*cells: str) -> str:
        return f"| {' | '.join(cells)} |"

    def timed(taken: float, target: float | None) -> str:
        missed = ", **missed**" if target and taken > loop / target else ""
        return f"{taken:.3g} s, S/{float(f'{loop / taken:.3g}'):,g}{missed}"

    first, *others = found.values()
    rows = [row("Work", "Target", *found), "|---" * (2 + len(found)) + "|"]
    for key, (title, target) in _ROWS.items():
        grown = [f"{each[key]:.3g} s, ×{each[key] / first[key]:.1f}" for each in others]
        rows.append(row(title, f"S/{target}" if target else "", timed(first[key], target), *grown))
    blank = [""] * len(others)
    rows.append(row("The very first start, with compiling", "", timed(first_start, None), *blank))
    for at, which in enumerate(("second time", "third time")):
        taken = {name: float(times[at]) for name, times in starts.items()}
        ratio = taken[_DEMO] / taken[_BARE]
        verdict = f", {ratio:.2f} times" + ", **missed**" * (ratio > _MOST_OVER_BARE)
        for name, own in taken.items():
            goal, more = (f"{_MOST_OVER_BARE} times bare", verdict) if name == _DEMO else ("", "")
            rows.append(row(f"{name}: {which}", goal, f"{own:.3g} s{more}", *blank))
    for key, title, form in (
        ("following", "Maps a second while λ is dragged", "{:.1f}"),
        ("command memory", "Peak memory of `tailfuse fit`", "{:,.0f} MB"),
        ("server memory", "Peak memory of the server", "{:,.0f} MB"),
        ("reading", "Reading, over `pandas.read_csv`", "{:.1f}"),
        ("links", "Links a station in the refits", "{:.1f}"),
    ):
        rows.append(row(title, "", *(form.format(each[key]) for each in found.values())))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="1,000 stations only")
    sizes = list(SIZES)[:1] if parser.parse_args().quick else list(SIZES)
    loop, others = rival_rows()
    print(*others, "", sep="\n", flush=True)
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        starts = start_times(playwright, Path(folder))
        first_start = first_start_seconds(playwright)
        found = {size: measure(playwright, size) for size in sizes}
    networks = [rain_network(*SIZES[size][:3]) for size in sizes]
    for size, taken in zip(sizes, automatic_times(networks), strict=True):
        found[size]["automatic"] = taken
    print(*table_rows(loop, found, starts, first_start), sep="\n")


if __name__ == "__main__":
    main()
