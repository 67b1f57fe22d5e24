"""Peaks over threshold: the events of each station, and which stations have enough of them."""

from dataclasses import dataclass

import numpy as np

from gfl_core.sampling.sample import FITTED, Extremes, Sample
from gfl_core.sampling.season import Season
from gfl_core.support.arrays import Bools, Floats, Ints, order_within
from gfl_core.support.messages import counted

MIN_DISTINCT_EXCESSES = 5


@dataclass(frozen=True, eq=False)
class Peaks:
    """`thresholds`, `counts` and `status` are (stations,) for every station, fitted or not."""

    thresholds: Floats
    counts: Ints
    status: tuple[str, ...]
    sample: Sample

    @property
    def event_days(self) -> Ints:
        """(events,) positions in the season's dates."""
        return self.sample.extremes.times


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
    counts = np.bincount(stations, minlength=len(thresholds))
    order = order_within(excesses, counts)
    return _peaks(season, thresholds, Extremes(excesses[order], days[order], counts), minimum)


def undated_sample(season: Season, thresholds: Floats, most: int, minimum: int) -> Sample:
    """That of `find_peaks` without declustering, for a use that needs no times: all are 0.

    No station has more than `most` peaks, so only the top of the sorted values is looked at.
    """
    rising = season.descending[:, most::-1]
    above = rising > thresholds[:, None]
    counts = above.sum(axis=1)
    excesses = rising[above] - thresholds.repeat(counts)
    events = Extremes(excesses, np.zeros(len(excesses), dtype=np.int64), counts)
    return _peaks(season, thresholds, events, minimum).sample


def _peaks(season: Season, thresholds: Floats, events: Extremes, minimum: int) -> Peaks:
    """`events` are those of every station, even if it has none."""
    stations, days, excesses, counts = events.stations, events.times, events.values, events.counts
    is_new = (np.diff(stations, prepend=-1) != 0) | (np.diff(excesses, prepend=0) != 0)
    distinct = np.bincount(stations[is_new], minlength=len(thresholds))
    usable: Bools = (counts >= minimum) & (distinct >= MIN_DISTINCT_EXCESSES)
    status = [FITTED] * len(thresholds)
    for j in np.flatnonzero(~usable).tolist():
        status[j] = _reason(season, j, thresholds[j], counts[j], distinct[j], minimum)
    keep = usable[stations]
    sample = Sample(
        Extremes(excesses[keep], days[keep], counts[usable]),
        fitted=np.flatnonzero(usable),
        base=thresholds[usable],
        years=season.years[usable],
        dates=season.dates,
        observed=season.observed,
    )
    return Peaks(thresholds, counts, tuple(status), sample)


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
