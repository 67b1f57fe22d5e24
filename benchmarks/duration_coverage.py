"""How often the 95 % interval holds the true depth at each duration, in whole series of rain."""

import argparse
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.atlas_coverage import coverage
from benchmarks.rain_series import Network, RainSeries, rain_series, sliding_factors
from gfl_core import Records, Settings
from gfl_core.records.durations import Duration, Sliding
from gfl_core.results.atlas import atlas_of
from gfl_core.results.result import result_of
from gfl_core.support.arrays import Floats
from gfl_core.support.caching import clear_cache

NETWORKS = {
    "60 hourly gauges": (Network(60), "peaks"),
    "the same, by maxima": (Network(60), "maxima"),
    "60 on rough ground": (Network(60, site_spread=0.06), "peaks"),
    "15 hourly and 100 daily": (Network(15, 100), "peaks"),
    "12 hourly gauges": (Network(12), "peaks"),
    "80 daily gauges": (Network(0, 80), "peaks"),
    "one hourly gauge": (Network(1), "peaks"),
    "one, by maxima": (Network(1), "maxima"),
}
HOURS = (1, 3, 6, 12, 24, 72, 240)
PERIODS = (10, 50)


def over_truth(series: RainSeries, records: Records, model: str) -> Floats:
    """(3, places, durations, periods) the estimate and its bounds, each over the true depth."""
    result = result_of(records, Settings(model=model, sliding_factors=sliding_factors()))
    atlas, is_alone = atlas_of(result), len(records.ids) == 1
    places = slice(0, 1) if is_alone else slice(None)
    hours = [each for each in HOURS if 60 * each >= atlas.durations[0].minutes]
    durations = [Duration(60 * each) for each in hours]
    found = atlas.levels_by_duration(series.lon[places], series.lat[places], PERIODS, durations)
    chances = result.fit.family.annual_probability(np.array(PERIODS, dtype=float))
    clear_cache()
    ratios = np.full((3, len(series.lon[places]), len(HOURS), len(PERIODS)), np.nan)
    for each, own in zip(hours, found, strict=True):
        # The simulation knows nothing finer than clock hours, so their factor is taken as true.
        truth = np.column_stack([series.true_depths(each, chance)[places] for chance in chances])
        truth *= Sliding(sliding_factors()).factor(each, 1)
        ratios[:, :, HOURS.index(each)] = np.array([own.estimate, own.lower, own.upper]) / truth
    return ratios


def coverage_row(name: str, ratios: Floats) -> str:
    """`ratios` is (3, fields, places, durations, periods)."""
    cells, errors = [], []
    for at in range(len(HOURS)):
        if np.isnan(own := ratios[..., at, :]).all():
            cells.append("")
            continue
        covered = np.array([coverage(own[..., period]) for period in range(len(PERIODS))])
        cells.append(" / ".join(f"{share:.3f}" for share in covered.mean(axis=1)))
        errors.append(covered.std(axis=1, ddof=1).max() / np.sqrt(covered.shape[1]))
    return f"| {' | '.join([name, *cells])} | {max(errors):.3f} |"


def some_gauges(records: Records, rows: slice) -> Records:
    values = np.full(records.values.shape, np.nan)
    values[rows] = records.values[rows]
    return replace(records, values=values)


def lending(seeds: range) -> None:
    """The error of the 50-year depth with one kind of gauge, and with both."""
    network, found = Network(15, 100), []
    for seed in seeds:
        series = rain_series(network, seed)
        records = series.records
        kinds = [replace(some_gauges(records, slice(15, None)), windows=None), records]
        kinds.insert(0, some_gauges(records, slice(15)))
        found.append([over_truth(series, each, "peaks")[0, ..., 1] for each in kinds])
    misses = np.log(found)
    # Only the places that the hourly gauges reach alone.
    reached = np.isfinite(misses[:, :1, :, :1])
    squares = np.where(reached, misses**2, 0).sum(axis=2) / reached.sum(axis=2)
    print(f"\n| Error with | {' | '.join(f'{each} h' for each in HOURS)} |\n" + "|---" * 8 + "|")
    errors = 100 * np.sqrt(squares.mean(axis=0))
    for name, own in zip(("15 hourly", "100 daily", "both"), errors, strict=True):
        print(f"| {name} | {' | '.join(f'{error:.1f} %'.replace('nan %', '') for error in own)} |")
    alone = np.where(errors[1] < errors[0], squares[:, 1], squares[:, 0])
    gains = (alone - squares[:, 2]) / alone.mean(axis=0)
    cells = zip(gains.mean(axis=0), gains.std(axis=0, ddof=1) / np.sqrt(len(gains)), strict=True)
    falls = " | ".join(f"{100 * gain:.0f} ± {100 * error:.0f} %" for gain, error in cells)
    print(f"| Fall of its square from the better kind | {falls} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fields", type=int, default=100, help="five times as many of one gauge")
    parser.add_argument("--seed", type=int, default=7000, help="of the first field")
    options = parser.parse_args()
    head = " | ".join(f"{hours} h" for hours in HOURS)
    print(f"| Network | {head} | Error |\n" + "|---" * (len(HOURS) + 2) + "|")
    for name, (network, model) in NETWORKS.items():
        count = options.fields * (5 if network == Network(1) else 1)
        fields = (rain_series(network, options.seed + at) for at in range(count))
        ratios = np.stack([over_truth(each, each.records, model) for each in fields], axis=1)
        print(coverage_row(name, ratios), flush=True)
    lending(range(options.seed, options.seed + options.fields // 2))


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
