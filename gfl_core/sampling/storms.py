"""A station's largest storms or floods, with the days that they span."""

from typing import NamedTuple

import numpy as np

from gfl_core.sampling.maxima import Maxima
from gfl_core.sampling.peaks import Peaks
from gfl_core.sampling.season import Season
from gfl_core.support.arrays import Ints


class Storm(NamedTuple):
    peak: float
    peak_date: str
    dates: list[str]


def largest_storms(
    season: Season, peaks: Peaks, station: int, decluster: int, count: int
) -> list[Storm]:
    """Runs above the threshold, and a day on each side, when other gauges may have had theirs."""
    values, dates = season.values[station], season.dates
    above = np.flatnonzero(values > peaks.thresholds[station])
    quiet_days = np.diff(dates[above]).astype(int) - 1
    runs = np.split(above, np.flatnonzero(quiet_days >= max(decluster, 1)) + 1)
    largest = sorted(runs, key=lambda run: -values[run].max())[:count]
    return [_storm(season, station, run) for run in largest]


def largest_maxima(season: Season, maxima: Maxima, station: int, count: int) -> list[Storm]:
    own = maxima.years.maxima[station]
    years = np.argsort(-own, kind="stable")[: min(count, np.isfinite(own).sum())]
    return [_storm(season, station, maxima.years.days[station, [year]]) for year in years]


def _storm(season: Season, station: int, run: Ints) -> Storm:
    values, dates, day = season.values[station], season.dates, np.timedelta64(1, "D")
    top, span = (
        run[values[run].argmax()],
        (dates >= dates[run[0]] - day) & (dates <= dates[run[-1]] + day),
    )
    if season.kind == "peaks":
        span &= np.isfinite(season.values).any(axis=0)
    return Storm(float(values[top]), str(dates[top]), dates[span].astype(str).tolist())
