"""Annual maxima of daily records."""

import numpy as np

from gfl_core.sampling.season import Season
from gfl_core.support.arrays import Floats, Ints

COMPLETE_SHARE = 0.9


def annual_maxima(season: Season) -> tuple[Ints, Floats]:
    """The years, and (stations, years) the maxima: NaN where the year is incomplete."""
    years, starts = np.unique(season.year_of_day, return_index=True)
    days = np.add.reduceat(season.observed, starts, axis=1, dtype=np.int64)
    largest = np.fmax.reduceat(season.values, starts, axis=1)
    return years, np.where(days >= COMPLETE_SHARE * season.days_a_year, largest, np.nan)
