"""Time and memory of reading a large network at 5 minutes, and the same network hourly."""

import argparse
import tempfile
from pathlib import Path

import h5netcdf  # type: ignore[import-untyped]
import numpy as np
import pyarrow
import pyarrow.csv

from benchmarks.reading import measure
from gfl_core.support.arrays import Floats

_START = np.datetime64("1991-01-01T00:00")


def rain(gauge: int, years: int, minutes: int) -> Floats:
    """Wet in one hour of ten."""
    random, hours = np.random.default_rng(gauge), round(years * 365.25) * 24
    wet = np.repeat(random.random(hours) < 0.1, 60 // minutes)
    depths = np.zeros(len(wet))
    depths[wet] = random.gamma(0.6, minutes / 40, wet.sum()).round(2)
    return depths


def as_netcdf(folder: Path, gauges: int, years: int, minutes: int) -> Path:
    steps = len(rain(0, years, minutes))
    with h5netcdf.File(path := folder / "rain.nc", "w") as file:
        file.dimensions = {"station": gauges, "time": steps}
        time = file.create_variable("time", ("time",), data=minutes * np.arange(1, steps + 1))
        time.attrs["units"] = f"minutes since {_START}"
        depths = file.create_variable("pr", ("station", "time"), "f4")
        depths.attrs["units"] = "mm"
        for gauge in range(gauges):
            depths[gauge] = rain(gauge, years, minutes)
    return path


def _times(steps: int, minutes: int) -> pyarrow.Array:
    ends = _START + minutes * np.arange(1, steps + 1)
    return pyarrow.array(ends.astype("datetime64[s]"))


def as_one_table(folder: Path, gauges: int, years: int, minutes: int) -> Path:
    """Its columns are all one gauge's, which costs the reader the same."""
    depths = pyarrow.array(rain(0, years, minutes)).cast(pyarrow.string())
    columns = {f"G{gauge} (mm)": depths for gauge in range(gauges)}
    _write({"time": _times(len(depths), minutes), **columns}, path := folder / "wide.csv")
    return path


def as_a_table_each(folder: Path, gauges: int, years: int, minutes: int) -> Path:
    depths, first = rain(0, years, minutes), folder / "G0.csv"
    _write({"time": _times(len(depths), minutes), "rain_mm": depths}, first)
    for gauge in range(1, gauges):
        (folder / f"G{gauge}.csv").hardlink_to(first)
    return folder


def _write(columns: dict[str, object], path: Path) -> None:
    options = pyarrow.csv.WriteOptions(quoting_style="none")
    pyarrow.csv.write_csv(pyarrow.table(columns), path, options)


def main() -> None:
    forms = {"netcdf": as_netcdf, "wide": as_one_table, "files": as_a_table_each}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gauges", type=int, default=100)
    parser.add_argument("--years", type=int, default=30)
    parser.add_argument("--forms", nargs="+", choices=forms, default=["netcdf", "wide"])
    arguments = parser.parse_args()
    for form in arguments.forms:
        for minutes in (60, 5):
            with tempfile.TemporaryDirectory() as folder:
                path = forms[form](Path(folder), arguments.gauges, arguments.years, minutes)
                size = sum(file.stat().st_size for file in Path(folder).iterdir()) / 2**20
                seconds, megabytes, refusal = measure(path)
            assert refusal is None, refusal
            print(f"{form}, {minutes} min, {size:,.0f} MB: {seconds:.0f} s, {megabytes:,.0f} MB")


if __name__ == "__main__":
    main()
