"""Each station's threshold. NaN where a station has no value."""

import numpy as np

from gfl_core.sampling.season import Season
from gfl_core.support.arrays import Floats, Ints


def by_quantile(season: Season, quantile: float) -> Floats:
    """NumPy's `inverted_cdf` quantile of each station's valid days, dry days included."""
    rank_from_bottom = np.ceil(season.valid_days * quantile).astype(np.int64)
    return _largest(season, season.valid_days - rank_from_bottom)


def by_count(season: Season, count: int) -> Floats:
    """The (count + 1)-th largest value. NaN where the record is not that long."""
    thresholds = _largest(season, np.minimum(count, season.valid_days - 1))
    return np.where(season.valid_days > count, thresholds, np.nan)


def by_value(season: Season, value: float) -> Floats:
    return np.where(season.valid_days > 0, value, np.nan)


def _largest(season: Season, rank: Ints) -> Floats:
    return season.descending[np.arange(len(rank)), rank]
