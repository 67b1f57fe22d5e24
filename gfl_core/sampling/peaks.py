"""Peaks over threshold: the events of each station, and which stations have enough of them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gfl_core.sampling.season import Season
from gfl_core.support.arrays import Bools, Floats, Ints
from gfl_core.support.messages import counted

MIN_DISTINCT_EXCESSES = 5
FITTED = "fitted"
_BLOCK_EVENTS = 30_000


@dataclass(frozen=True, eq=False)
class Excesses:
    """The excesses of several stations end to end, each station's in rising order.

    Attributes:
        values: (events,) peak minus threshold, all positive.
        days: (events,) the peak's position in the season's dates.
        counts: (stations,) events of each station, at least one.
    """

    values: Floats
    days: Ints
    counts: Ints

    @cached_property
    def starts(self) -> Ints:
        return np.cumsum(self.counts) - self.counts

    @property
    def largest(self) -> Floats:
        return self.values[self.starts + self.counts - 1]

    @property
    def stations(self) -> Ints:
        """(events,) whose each is."""
        return np.arange(len(self.counts)).repeat(self.counts)

    @property
    def ranks(self) -> Ints:
        """(events,) from 0 for each station's smallest."""
        return np.arange(len(self.values)) - self.starts.repeat(self.counts)

    def of(self, station: int) -> slice:
        return slice(self.starts[station], self.starts[station] + self.counts[station])

    def in_blocks(self) -> Iterator[tuple[slice, "Excesses"]]:
        """Runs of stations whose events fit the processor's cache."""
        size = max(_BLOCK_EVENTS * len(self.counts) // len(self.values), 1)
        for first in range(0, len(self.counts), size):
            stations = slice(first, first + size)
            events = slice(self.starts[first], self.starts[first] + self.counts[stations].sum())
            yield stations, Excesses(self.values[events], self.days[events], self.counts[stations])

    def spread(self, per_station: Floats) -> Floats:
        """(stations,) to (events,)."""
        return np.repeat(per_station, self.counts)

    def mean(self, per_event: Floats) -> Floats:
        """(events,) to (stations,)."""
        means: Floats = np.add.reduceat(per_event, self.starts) / self.counts
        return means


@dataclass(frozen=True, eq=False)
class Peaks:
    """Attributes:
    thresholds, counts, status: (stations,) for every station, fitted or not.
    fitted: (fitted,) positions of the stations that `excesses` holds.
    """

    thresholds: Floats
    counts: Ints
    status: tuple[str, ...]
    fitted: Ints
    excesses: Excesses


def find_events(season: Season, thresholds: Floats, decluster: int) -> tuple[Ints, Ints, Floats]:
    """The station, day and excess of every event."""
    # Several times quicker than np.nonzero in two dimensions.
    above = np.flatnonzero(season.values > thresholds[:, None])
    stations, days = np.divmod(above, len(season.dates))
    excesses = season.values[stations, days] - thresholds[stations]
    if decluster and len(days):
        peaks = _event_peaks(season, stations, days, excesses, decluster)
        return stations[peaks], days[peaks], excesses[peaks]
    return stations, days, excesses


def find_peaks(season: Season, thresholds: Floats, decluster: int, minimum: int) -> Peaks:
    stations, days, excesses = find_events(season, thresholds, decluster)
    order = np.lexsort((excesses, stations))
    stations, days, excesses = stations[order], days[order], excesses[order]

    counts = np.bincount(stations, minlength=len(thresholds))
    is_new = (np.diff(stations, prepend=-1) != 0) | (np.diff(excesses, prepend=0) != 0)
    distinct = np.bincount(stations[is_new], minlength=len(thresholds))
    usable: Bools = (counts >= minimum) & (distinct >= MIN_DISTINCT_EXCESSES)
    status = tuple(
        FITTED if usable[j] else _reason(season, j, thresholds[j], counts[j], distinct[j], minimum)
        for j in range(len(thresholds))
    )
    keep = usable[stations]
    kept = Excesses(excesses[keep], days[keep], counts[usable])
    return Peaks(thresholds, counts, status, np.flatnonzero(usable), kept)


def _event_peaks(season: Season, stations: Ints, days: Ints, excesses: Floats, run: int) -> Ints:
    """Runs declustering. A missing day is a day not above the threshold."""
    quiet_days = np.diff(season.dates.astype(np.int64)[days]) - 1
    ends = (quiet_days >= run) | (np.diff(stations) != 0) | (np.diff(season.spells[days]) != 0)
    begins = np.concatenate([[True], ends])
    largest_first = np.lexsort((-excesses, np.cumsum(begins)))
    return largest_first[np.flatnonzero(begins)]


def _reason(
    season: Season, station: int, threshold: float, count: int, distinct: int, minimum: int
) -> str:
    days = int(season.valid_days[station])
    if days == 0:
        return "empty: no values in the season"
    largest, smallest = season.descending[station, [0, days - 1]]
    if largest == smallest == 0:
        return "dry: every value is 0"
    if largest == smallest and days > 1:
        return f"stuck: every value is {largest:g}"
    if np.isnan(threshold):
        return f"short: only {counted(days, 'day')} with a value"
    if count == 0 and largest < threshold:
        return f"below the threshold: the largest value is {largest:g}"
    if count == 0 and (repeats := int((season.descending[station] == largest).sum())) >= minimum:
        return f"stuck: the largest value, {largest:g}, occurs {repeats:,} times"
    if count < minimum:
        return f"short: {counted(count, 'exceedance')}, {minimum} needed"
    return f"stuck: {counted(distinct, 'distinct excess', 'distinct excesses')}, 5 needed"
