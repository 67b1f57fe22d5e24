"""Time and memory of reading: a long CSV at two sizes, many small files, and a file too large."""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

_DAYS = pd.date_range("1981-01-01", "2020-12-31").strftime("%Y-%m-%d")
# Each reading has a process of its own, so that its peak of memory is its own.
_MEASURE = """
import json, resource, sys, time
from pathlib import Path
import pandas
from gfl_core import InputError, read_records
path = Path(sys.argv[1])
files = sorted(path.iterdir()) if path.is_dir() else [path]
def peak():
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024
before, start, refusal = peak(), time.perf_counter(), None
if sys.argv[3] == "capped":
    resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
try:
    [pandas.read_csv(f) for f in files] if sys.argv[2] == "pandas" else read_records(files)
except InputError as error:
    refusal = str(error)
print(json.dumps([time.perf_counter() - start, peak() - before, refusal]))
"""


def measure(
    path: Path, reader: str = "tailfuse", checkout: Path | None = None, capped: bool = False
) -> tuple[float, float, str | None]:
    """Seconds, MB beyond the imports, and the refusal if there is one."""
    command = [sys.executable, "-c", _MEASURE, str(path), reader, "capped" * capped]
    done = subprocess.run(command, cwd=checkout, check=True, stdout=subprocess.PIPE)
    seconds, megabytes, refusal = json.loads(done.stdout)
    return seconds, megabytes, refusal


def rain_rows(station: int, start: str = "") -> str:
    random = np.random.default_rng(station)
    rain = random.gamma(0.7, 8, len(_DAYS)) * (random.random(len(_DAYS)) < 0.4)
    return "".join(f"{start}{d},{v:.1f}\n" for d, v in zip(_DAYS, rain.tolist(), strict=True))


def long_table(folder: Path, stations: int) -> None:
    path = folder / "long.csv"
    with path.open("w") as file:
        file.write("station,date,rain_mm\n")
        file.writelines(rain_rows(station, f"G{station:05},") for station in range(stations))
    size = path.stat().st_size / 2**20
    seconds, megabytes, refusal = measure(path)
    assert refusal is None, refusal
    print(f"A long CSV of {size:.0f} MB: {seconds:.1f} s, {megabytes / size:.2f} times its size")


def small_files(folder: Path, count: int, earlier: Path | None) -> None:
    folder.mkdir()
    for station in range(count):
        (folder / f"G{station:05}.csv").write_text("date,rain_mm\n" + rain_rows(station))
    seconds, _, refusal = measure(folder)
    assert refusal is None, refusal
    ratio = seconds / measure(folder, "pandas")[0]
    print(f"{count:,} files of 40 years: {seconds:.1f} s, {ratio:.1f} times pandas.read_csv")
    if earlier:
        print(f"  {measure(folder, checkout=earlier)[0] / seconds:.1f} times as fast as {earlier}")


def too_large(folder: Path) -> None:
    path = folder / "large.csv"
    with path.open("wb") as file:
        file.truncate(5 * 2**30)
    seconds, megabytes, refusal = measure(path, capped=True)
    print(f"5 GB under a cap of 1 GB: {seconds:.3f} s, {megabytes:.0f} MB. {refusal}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--earlier", type=Path, help="a checkout of another version, to compare")
    parser.add_argument("--files", type=int, default=1000)
    parser.add_argument("--stations", type=int, default=100, help="in the smaller long CSV")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        too_large(folder)
        for times in (1, 10):
            long_table(folder, times * arguments.stations)
        small_files(folder / "small", arguments.files, arguments.earlier)


if __name__ == "__main__":
    main()
