"""How often the atlas's 95 % interval holds the true level at ungauged places."""

import argparse

import numpy as np
from scipy.optimize import brentq
from threadpoolctl import threadpool_limits

from benchmarks.rain_fields import DESIGNS, Design, rain_field
from gfl_core import Settings
from gfl_core.results.atlas import atlas_of
from gfl_core.results.result import result_of
from gfl_core.settings import MODELS
from gfl_core.support.arrays import Floats
from gfl_core.support.caching import clear_cache

PERIODS = (10, 50, 200)


def over_truth(design: Design, seed: int, model: str = "peaks") -> Floats:
    """(3, places, periods) the estimate and its bounds, each over the true level."""
    field = rain_field(design, seed)
    result = result_of(field.records, Settings(model=model))
    found = atlas_of(result).levels(field.lon, field.lat, PERIODS)
    mean_times = result.fit.family.mean_times(np.array(PERIODS, dtype=float))
    clear_cache()
    truth = np.column_stack([field.true_levels(time) for time in mean_times])
    ratios: Floats = np.array([found.estimate, found.lower, found.upper]) / truth
    return ratios


def coverage(ratios: Floats, stretch: float = 1) -> Floats:
    """Of each field, were the intervals stretched. `ratios` is (3, fields, places)."""
    estimate, lower, upper = np.log(ratios)
    reach = np.where(estimate > 0, estimate - lower, upper - estimate)
    covered: Floats = np.nanmean(np.sign(stretch * reach - np.abs(estimate)) / 2 + 0.5, axis=-1)
    return covered


def row(name: str, ratios: Floats) -> str:
    covered = [coverage(ratios[..., at]) for at in range(len(PERIODS))]
    cells = [f"{own.mean():.3f} ± {own.std(ddof=1) / np.sqrt(len(own)):.3f}" for own in covered]
    fifty = ratios[..., PERIODS.index(50)]
    needed = brentq(lambda stretch: coverage(fifty, stretch).mean() - 0.95, 0.1, 10, xtol=1e-3)
    error = np.sqrt(np.nanmean(np.log(fifty[0]) ** 2))
    more = f"{np.nanmean(fifty[2] - fifty[1]):.2f}", f"{1 / needed:.2f}", f"{100 * error:.1f} %"
    return f"| {' | '.join([name, *cells, *more])} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fields", type=int, default=200, help="of each design")
    parser.add_argument("--seed", type=int, default=5000, help="of the first field")
    parser.add_argument("--model", choices=MODELS, default="peaks")
    parser.add_argument("--designs", type=int, help="only the first so many")
    options = parser.parse_args()
    seeds = range(options.seed, options.seed + options.fields)
    periods = " | ".join(f"{period} years" for period in PERIODS)
    print(f"| Field | {periods} | Width | Over what is needed | Error |\n" + "|---" * 7 + "|")
    for name, design in list(DESIGNS.items())[: options.designs]:
        with threadpool_limits(1):
            ratios = np.stack([over_truth(design, seed, options.model) for seed in seeds], axis=1)
        print(row(name, ratios), flush=True)


if __name__ == "__main__":
    main()
