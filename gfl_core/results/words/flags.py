"""Reasons to doubt one station's estimates."""

import numpy as np

from gfl_core.families.gpd import SHAPE_BOUNDS
from gfl_core.fitting.fit import Model
from gfl_core.inference.return_levels import Tails, log_rarity
from gfl_core.sampling.peaks import Excesses
from gfl_core.support.arrays import Bools, Floats, sum_by
from gfl_core.support.caching import cached

SHORT_YEARS = 15
FAR_MULTIPLE = 4
RECORD_CHANCE = 0.001
# Above this the GPD has no variance.
HEAVY_SHAPE = 0.5

SHORT_LONE = "short lone record"
FAR_BEYOND = "period far beyond the record"
ON_BOUND = "shape on a bound"
HEAVY = "very heavy tail"
BEYOND_FIT = "largest value far above the fit"
COARSE = "coarsely rounded values"
SINGLE_ON_BOUND = "station-wise shape on a bound"
NO_LEVEL = "period too short for a level"


def station_flags(model: Model, period: float) -> dict[str, Bools]:
    """For each flag, the fitted stations that bear it."""
    tails, years = model.grouped.tails, model.season.years[model.peaks.fitted]
    # Two short records that saw the same storms are hardly less alone than one.
    mean_years = sum_by(tails.group, years)[tails.group] / model.fusion.group_sizes
    support = np.maximum(years, mean_years * model.grouped.dependence.effective_stations)
    on_bound = np.isin(tails.shape, SHAPE_BOUNDS)
    return {
        SHORT_LONE: support < SHORT_YEARS,
        FAR_BEYOND: period > FAR_MULTIPLE * years,
        COARSE: _coarsely_rounded(model.peaks.excesses),
        BEYOND_FIT: _chance_of_record(tails, model.peaks.excesses) < RECORD_CHANCE,
        HEAVY: (tails.shape > HEAVY_SHAPE) & ~on_bound,
        ON_BOUND: on_bound,
        SINGLE_ON_BOUND: np.isin(model.single.tails.shape, SHAPE_BOUNDS) & ~on_bound,
        NO_LEVEL: tails.events_per_year * period <= 1,
    }


def _chance_of_record(tails: Tails, excesses: Excesses) -> Floats:
    """That the fit gives a value as large as the station's largest, in as many events."""
    rarity = log_rarity(tails.shape, excesses.largest / tails.scale)
    chance: Floats = -np.expm1(-excesses.counts * np.exp(-rarity))
    return chance


@cached
def _coarsely_rounded(excesses: Excesses) -> Bools:
    """Mostly ties, and no small excess: the GPD then takes the tail for lighter than it is."""
    tied = excesses.mean(1.0 * (np.diff(excesses.values, prepend=0) == 0))
    smallest = excesses.values[excesses.starts]
    coarse: Bools = (tied > 0.5) & (smallest > 0.25 * excesses.mean(excesses.values))
    return coarse
