"""Thresholds that give every station the same number of events a year."""

from dataclasses import dataclass

import numpy as np

from gfl_core.sampling.season import Season
from gfl_core.support.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class EventLadder:
    """`events` is (stations, days): the most that any threshold down to this rank gives."""

    season: Season
    events: Ints | None

    def thresholds(self, events_per_year: float) -> Floats:
        """The highest that gives that many. Tied values can leave a station a few short."""
        season = self.season
        wanted = np.rint(events_per_year * season.years).astype(np.int64)
        if self.events is None:
            rank = wanted
        else:
            wanted = np.minimum(wanted, self.events[:, -1])
            rank = np.array(
                [row.searchsorted(n) for row, n in zip(self.events, wanted, strict=True)]
            )
        return season.descending[np.arange(len(rank)), np.minimum(rank, season.valid_days - 1)]


def event_ladder(season: Season, decluster: int) -> EventLadder:
    """A day above the threshold starts an event unless one of the days before it is above too."""
    if not decluster:
        return EventLadder(season, None)
    from scipy.ndimage import maximum_filter1d  # Slow to import.

    # On this clock seasons, and days further apart than the window, are just out of its reach.
    steps = np.diff(season.dates.astype(np.int64)).clip(max=decluster + 1)
    clock = np.append(1, np.where(np.diff(season.spells), decluster + 1, steps)).cumsum()
    events = np.zeros(season.values.shape, dtype=np.int32)
    for station, (values, ladder) in enumerate(zip(season.values, season.descending, strict=True)):
        known, series = ~np.isnan(values), np.full(clock[-1] + 1, -np.inf)
        series[clock[known]] = values[known]
        recent = maximum_filter1d(series, decluster, mode="nearest", origin=(decluster - 1) // 2)
        continuing = np.sort(-np.minimum(values[known], recent[clock[known] - 1]))
        levels = -ladder[: known.sum()]
        events[station, : len(levels)] = levels.searchsorted(levels) - continuing.searchsorted(
            levels
        )
    return EventLadder(season, np.maximum.accumulate(events, axis=1))
