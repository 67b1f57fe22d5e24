"""`tailfuse atlas` on all of Canada's maxima, beside a loop of SciPy's fits of its series."""

import os
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import pandas as pd
from scipy import stats

from benchmarks.timing import seconds
from tests.servers import LOCAL, serving
from tests.visitor import Visitor


def other_durations(files: tuple[Path, Path]) -> None:
    """How long the server takes over the gauges and the surface, once the fitted map is shown."""
    with tempfile.TemporaryDirectory() as name, serving(LOCAL, name) as url:
        visitor = Visitor(url)
        fitted = {"dataset": visitor.load(*files)}

        def show(duration: str | None, **settings: float) -> None:
            asked = fitted | {"duration": duration, "settings": settings}
            state = visitor.fit(asked, map={"atlas": True})["fit"]
            answer = visitor.ask("POST", "surface", json={"state": state, "layer": "level"})
            assert answer.json()["pictures"]

        show(None)
        durations = "1h", "5min", "10min", "15min", "30min", "2h", "6h", "12h"
        first = seconds(lambda _: show(durations[0]), 1)
        later = seconds(lambda at: show(durations[at + 1]), len(durations) - 1)
        period = seconds(lambda at: show("1h", return_period=10 + at), 7)
        warming = seconds(lambda at: show("1h", warming=1 + at / 2), 7)
    print(f"Another duration on the map: {first:.2f} s the first time, then {later:.2f} s.")
    print(f"At such a duration: another period {period:.2f} s, another warming {warming:.2f} s.")


def main() -> None:
    folder = Path(os.environ["TAILFUSE_REFERENCE_DATA"]) / "canada_eccc"
    maxima = folder / "maxima.csv.gz"
    with tempfile.TemporaryDirectory() as name:
        command = [sys.executable, "-m", "gfl_core.cli", "atlas", str(maxima)]
        command += ["--stations", str(folder / "stations.csv"), "--out", f"{name}/atlas.csv"]
        ours = seconds(lambda _: subprocess.run(command, check=True, capture_output=True), 5)
        rows = len(pd.read_csv(f"{name}/atlas.csv", usecols=["point"]))
    other_durations((maxima, folder / "stations.csv"))
    series = pd.read_csv(maxima).groupby(["station", "duration_min"])["depth_mm"]
    start = time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        for _, depths in series:
            stats.genextreme.fit(depths)
    loop = time.perf_counter() - start
    print(f"SciPy, {len(series):,} series: {loop:.0f} s.")
    print(f"tailfuse atlas, {rows:,} rows in {ours:.1f} s, {loop / ours:.0f} times as fast.")


if __name__ == "__main__":
    main()
