"""Coverage and width of the 95 % intervals for annual maxima, where the truth is known."""

import argparse
from functools import partial
from itertools import product

import numpy as np
from scipy.spatial.distance import cdist

from gfl_core import Records, Settings
from gfl_core.families.growth import growth
from gfl_core.simulation.coverage import coverage_table
from gfl_core.simulation.designs import Trial
from gfl_core.simulation.replication import replicate
from gfl_core.support.arrays import Floats

YEARS = (15, 30, 60)
GROUPS = ("one shape", "two regions", "wrong groups")
_STORMS, _STORM_SIZE, _SHARED = 150, 0.15, 0.8


def shared_storms(rng: np.random.Generator, places: Floats, years: int) -> Floats:
    """(stations, years) reduced variates: the largest of many storms, and of a local shower."""
    footprints = np.exp(-cdist(places, rng.uniform(-0.2, 1.2, (_STORMS, 2))) / _STORM_SIZE)
    footprints *= _SHARED / footprints.sum(axis=1, keepdims=True)
    storms = (np.log(footprints)[:, :, None] + rng.gumbel(size=(_STORMS, years))).max(axis=1)
    variates: Floats = np.maximum(storms, np.log(1 - _SHARED) + rng.gumbel(size=storms.shape))
    return variates


def maxima_trial(
    rng: np.random.Generator, years: int, storms: bool, groups: str, stations: int = 80
) -> Trial:
    """Two regions have the shapes 0 and 0.25. Wrong groups are those two, forced into one."""
    places = rng.random((stations, 2))
    east, west = (0.1, 0.1) if groups == "one shape" else (0.25, 0)
    shapes: Floats = np.where(places[:, 0] > 0.5, east, west)
    variates = shared_storms(rng, places, years) if storms else rng.gumbel(size=(stations, years))
    location = rng.uniform(30, 60, stations)
    scale = location * rng.uniform(0.25, 0.35, stations)
    values = location[:, None] + scale[:, None] * growth(shapes[:, None], variates)
    dates = np.arange(years).astype("datetime64[Y]").astype("datetime64[D]")
    ids, (lon, lat) = tuple(f"G{at}" for at in range(stations)), 3 * places.T
    records = Records(dates, values, ids, ids, lon, lat, "mm", kind="maxima")
    settings = Settings(penalty=100) if groups == "wrong groups" else Settings()
    levels = location + scale * growth(shapes, -np.log(-np.log([0.98])))
    return Trial(records, settings, shapes, levels)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=400)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    print("| Shapes | Storms | Years | Coverage | Above | Width | RMSE | Station-wise | Shape |")
    print("|---" * 9 + "|")
    for groups, storms, years in product(GROUPS, (False, True), YEARS):
        design = partial(maxima_trial, years=years, storms=storms, groups=groups)
        outcomes = replicate(design, options.replications, options.seed, options.workers)
        rows = coverage_table(outcomes).to_dict("index")
        fused, alone = rows["grouped", "adjusted"], rows["single", "adjusted"]
        cells = [
            f"{fused['coverage']:.3f} ± {fused['coverage_error']:.3f}",
            f"{fused['above']:.3f}",
        ]
        cells += [f"{fused[name]:.2f}" for name in ("width", "rmse")]
        cells += [f"{alone['coverage']:.3f}", f"{fused['shape_coverage']:.3f}"]
        labels = groups, "shared" if storms else "apart", str(years)
        print("|", " | ".join([*labels, *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
