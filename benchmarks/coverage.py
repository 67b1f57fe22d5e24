"""Coverage and width of the 95 % intervals, on designs whose truth is known."""

import argparse
import sys
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import log_ndtr

from gfl_core import Settings
from gfl_core.simulation import designs
from gfl_core.simulation.coverage import coverage_table
from gfl_core.simulation.designs import Design, Trial, daily_trial, spatial_field
from gfl_core.simulation.replication import replicate


def chance_links(rng: np.random.Generator) -> Trial:
    """The small regions, with a cut-off so low that chance links one to another."""
    trial = designs.small_regions(rng)
    return replace(trial, settings=replace(trial.settings, cutoff=0.06))


def plain_network(rng: np.random.Generator, stations: int, years: int, spread: float) -> Trial:
    """Shapes scattered about 0.1 with no pattern in space."""
    normal = spatial_field(rng, rng.random((stations, 2)), 0.4, 365 * years)
    return daily_trial(rng, -log_ndtr(normal), rng.normal(0.1, spread, stations))


def five_years(rng: np.random.Generator) -> Trial:
    """Only 36 events a station."""
    return replace(plain_network(rng, 150, 5, 0.0), settings=Settings(quantile=0.98))


def network_wide_storms(rng: np.random.Generator) -> Trial:
    """A t copula: however far apart, stations share their very largest days."""
    days = 15 * 365
    normal = spatial_field(rng, rng.random((60, 2)), 0.5, days)
    rarity = stats.t.sf(normal / np.sqrt(rng.chisquare(4, days) / 4), 4)
    return daily_trial(rng, -np.log(rarity), np.full(60, 0.1))


def four_day_floods(rng: np.random.Generator) -> Trial:
    """Moving maxima: every large flood lasts four days, and is not declustered."""
    days = 30 * 365
    frechet = -1 / log_ndtr(spatial_field(rng, rng.random((40, 2)), 0.5, days + 3))
    profile = enumerate((0.2, 0.4, 0.3, 0.1))
    flows = np.max([share * frechet[:, lag : lag + days] for lag, share in profile], axis=0)
    return daily_trial(rng, -np.log(-np.expm1(-1 / flows)), np.full(40, 0.1))


DESIGNS: dict[str, Design] = {
    "paper, ρ = 0.999": designs.paper_chain,
    "paper, ρ = 0.8": partial(designs.paper_chain, correlation=0.8),
    "paper, ρ = 0": partial(designs.paper_chain, correlation=0.0),
    "small regions": designs.small_regions,
    "smooth shapes": designs.smooth_shapes,
    "long storms": designs.long_storms,
    "chance links": chance_links,
    "scattered shapes": partial(plain_network, stations=80, years=20, spread=0.08),
    "six stations": partial(plain_network, stations=6, years=20, spread=0.04),
    "five years": five_years,
    "network-wide storms": network_wide_storms,
    "four-day floods": four_day_floods,
}


def _cell(row: "pd.Series[float]", name: str) -> str:
    return f"{row[name]:.3f} ± {row[f'{name}_error']:.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default="", help="the designs whose name holds this text")
    options = parser.parse_args()
    print("| Design | Fit | Interval | Coverage | Above | Below | Width | RMSE | Shape coverage |")
    print("|---" * 9 + "|")
    for name, design in DESIGNS.items():
        if options.only in name:
            print(f"Running {name}", file=sys.stderr)
            table = coverage_table(replicate(design, options.replications, options.seed))
            for (fit, interval), (_, row) in zip(table.index, table.iterrows(), strict=True):
                cells = [_cell(row, column) for column in ("coverage", "above", "below", "width")]
                cells += [f"{row['rmse']:.2f}", _cell(row, "shape_coverage")]
                print("|", " | ".join([name, fit, interval, *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
