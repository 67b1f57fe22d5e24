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


def main() -> None:
    folder = Path(os.environ["TAILFUSE_REFERENCE_DATA"]) / "canada_eccc"
    maxima = folder / "maxima.csv.gz"
    with tempfile.TemporaryDirectory() as name:
        command = [sys.executable, "-m", "gfl_core.cli", "atlas", str(maxima)]
        command += ["--stations", str(folder / "stations.csv"), "--out", f"{name}/atlas.csv"]
        ours = seconds(lambda _: subprocess.run(command, check=True, capture_output=True), 5)
        rows = len(pd.read_csv(f"{name}/atlas.csv"))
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
