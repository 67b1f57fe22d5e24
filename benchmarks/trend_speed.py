"""The time of the network's trend at 1,000 gauges; and the trends of the real networks."""

import os
from pathlib import Path

from benchmarks import rivals
from benchmarks.networks import SIZES, rain_network
from benchmarks.timing import seconds
from gfl_core import Settings, read_records
from gfl_core.climate.panel import panel_of
from gfl_core.climate.trend import per_cent, trend_of
from gfl_core.results.result import result_of


def print_times() -> None:
    stations, years, months, exceedances = next(iter(SIZES.values()))
    records = rain_network(stations, years, months)
    fit = result_of(records, Settings(exceedances=exceedances)).fit
    excesses = fit.sample.extremes
    yardstick = rivals.by_scipy([excesses.values[excesses.of(at)] for at in range(stations)])[0]
    others = [result_of(records, Settings(exceedances=exceedances + 1 + n)) for n in range(3)]
    times = {
        "The network's trend": seconds(
            lambda _: trend_of(panel_of(fit.sample, fit.season), "year"), 5
        ),
        "With groups, gauges and steps": seconds(lambda n: others[n].trend.table, 3),
    }
    print(f"S = {yardstick:.1f} s")
    for name, taken in times.items():
        print(f"{name}: {taken:.2f} s, S/{yardstick / taken:.0f}")


def print_real_trends(folder: Path) -> None:
    for name in ("florida", "colorado", "germany_south"):
        records = read_records(
            folder / name / "observations.csv.gz", folder / name / "stations.csv"
        )
        for model in ("peaks", "maxima"):
            result = result_of(records, Settings(model=model))
            trend, gauges = result.fit.climate.trend, result.trend.gauges
            change, lower, upper = per_cent(trend.bounds(trend.change, 0.95))
            print(
                f"{name}, {model}: {change:+.1f} ({lower:+.1f} to {upper:+.1f}), "
                f"p {trend.p_value:.2f}, error {100 * trend.change.error:.2f}, if independent "
                f"{100 * trend.independent_error:.2f}; {gauges['discovery'].sum()} gauges found, "
                f"{gauges['step'].notna().sum()} step"
            )


if __name__ == "__main__":
    print_times()
    if reference := os.environ.get("TAILFUSE_REFERENCE_DATA"):
        print_real_trends(Path(reference))
