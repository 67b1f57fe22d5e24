"""A station's largest storms or floods, with the days that they span."""

from typing import NamedTuple

import numpy as np

from gfl_core.sampling.peaks import Peaks
from gfl_core.sampling.season import Season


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
    storms, day = [], np.timedelta64(1, "D")
    for run in sorted(runs, key=lambda run: -values[run].max())[:count]:
        top = run[values[run].argmax()]
        span = dates[(dates >= dates[run[0]] - day) & (dates <= dates[run[-1]] + day)]
        storms.append(Storm(float(values[top]), str(dates[top]), span.astype(str).tolist()))
    return storms
