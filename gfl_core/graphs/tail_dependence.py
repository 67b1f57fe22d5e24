"""Tail dependence χ of pairs of stations, from their days as bits."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gfl_core.sampling.season import Season
from gfl_core.sampling.thresholds import by_quantile
from gfl_core.support.arrays import Bools, Floats, Ints
from gfl_core.support.compiled import compiled, count_ones

MIN_COMMON_DAYS = 365
Bits = NDArray[np.uint64]
Counts = NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class TailDependence:
    """On the days that both observed: joint marks over the mean of the two counts of marks.

    Attributes:
        marks: (stations, words) the days above each station's own quantile.
        missed: (stations, words) the days that it did not observe.
        days: How many there are.
        marked_days: station × days + day, rising, of all marks.
    """

    marks: Bits
    missed: Bits
    days: int
    marked_days: Ints

    def __len__(self) -> int:
        return len(self.marks)

    def between(self, first: Ints, second: Ints) -> Floats:
        """For each pair; 0 for a station with itself."""
        return _pairs(self.marks, self.missed, self.days, np.column_stack([first, second]))

    def rows(self, stations: Ints, start: int = 0) -> Floats:
        """(stations, all stations from `start` on).

        Marks are rare, and most words of a record have no gap. So joint marks are counted from
        lists, and a pair's other counts are the whole records', less what falls into the gaps.
        """
        stations = np.ascontiguousarray(stations)
        (marks, missed), (mark_counts, gap_counts) = self._by_word, self._counts
        own_marks, own_missed = self.marks[stations], self.missed[stations]
        seen = mark_counts[stations, None] + mark_counts[start:]
        seen -= _overlaps(own_missed, marks, start)
        seen -= _overlaps(self.missed[start:], np.ascontiguousarray(own_marks.T), 0).T
        joint = _joint(stations, start, *self._lists)
        if self.days - gap_counts[stations].max(initial=0) - gap_counts.max() < MIN_COMMON_DAYS:
            gaps = gap_counts[stations, None] + gap_counts[start:]
            joint *= self.days - gaps + _overlaps(own_missed, missed, start) >= MIN_COMMON_DAYS
        joint *= 2
        return joint / seen.clip(1, out=seen)

    @cached_property
    def _by_word(self) -> tuple[Bits, Bits]:
        return np.ascontiguousarray(self.marks.T), np.ascontiguousarray(self.missed.T)

    @cached_property
    def _counts(self) -> tuple[Counts, Counts]:
        """(stations,) of marks, and of missed days."""
        every_day = _packed(np.ones((1, self.days), dtype=bool))
        marks, missed = (_overlaps(every_day, each, 0)[0] for each in self._by_word)
        return marks, missed

    @cached_property
    def _lists(self) -> tuple[Ints, Counts, Ints, Counts]:
        """Each station's marked days, then each day's marked stations; both with their starts."""
        stations, days = np.divmod(self.marked_days, self.days)
        by_day = np.sort(days * len(self) + stations)
        return (
            stations.searchsorted(np.arange(len(self) + 1)),
            days.astype(np.int32),
            by_day.searchsorted(np.arange(self.days + 1) * len(self)),
            (by_day % len(self)).astype(np.int32),
        )


def tail_dependence(season: Season, level: float, stations: Ints) -> TailDependence:
    marked = (season.values > by_quantile(season, level)[:, None])[stations]
    missed = _packed(~season.observed)[stations]
    return TailDependence(_packed(marked), missed, len(season.dates), np.flatnonzero(marked))


def _packed(days: Bools) -> Bits:
    octets = np.packbits(days, axis=1)
    return np.ascontiguousarray(np.pad(octets, ((0, 0), (0, -octets.shape[1] % 8)))).view(np.uint64)


@compiled
def _pairs(marks: Bits, missed: Bits, days: int, pairs: Ints) -> Floats:
    chi = np.zeros(len(pairs))
    for pair in range(len(pairs)):
        one, other = pairs[pair, 0], pairs[pair, 1]
        joint, seen, common = 0, 0, days
        for word in range(marks.shape[1]):
            either = missed[one, word] | missed[other, word]
            joint += count_ones(marks[one, word] & marks[other, word])
            seen += count_ones(~either & (marks[one, word] | marks[other, word]))
            common -= count_ones(either)
        if joint and common >= MIN_COMMON_DAYS and one != other:
            # The two counts of marks add up to their union and their intersection.
            chi[pair] = joint / ((seen + joint) / 2)
    return chi


@compiled
def _overlaps(sparse: Bits, by_word: Bits, start: int) -> Counts:
    """The bits that each of (rows, words) shares with each of (words, columns) from `start` on."""
    counts = np.zeros((len(sparse), by_word.shape[1] - start), np.int32)
    for row in range(len(sparse)):
        for word in range(sparse.shape[1]):
            bits = sparse[row, word]
            if bits:
                others = by_word[word, start:]
                for column in range(len(others)):
                    counts[row, column] += count_ones(bits & others[column])
    return counts


@compiled
def _joint(
    stations: Ints, start: int, day_starts: Ints, days: Counts, starts: Ints, marked: Counts
) -> Counts:
    """(stations, all from `start` on) the days on which both are marked; 0 with itself."""
    joint = np.zeros((len(stations), len(day_starts) - 1 - start), np.int32)
    for row, station in enumerate(stations):
        for day in days[day_starts[station] : day_starts[station + 1]]:
            for other in marked[starts[day] : starts[day + 1]][::-1]:
                if other < start:
                    break
                joint[row, np.uint64(other - start)] += 1
        if station >= start:
            joint[row, station - start] = 0
    return joint
