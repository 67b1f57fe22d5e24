"""Tail dependence χ of pairs of stations, from their days as bits."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gfl_core.sampling.season import Season
from gfl_core.sampling.thresholds import by_quantile
from gfl_core.support.arrays import Bools, Floats, Ints
from gfl_core.support.compiled import compiled, count_ones

MIN_COMMON_DAYS = 365
Bits = NDArray[np.uint64]
Positions = NDArray[np.uint32]


class _Lists(NamedTuple):
    """The positions that are True in each row of a table, end to end."""

    starts: Ints
    positions: Positions


@dataclass(frozen=True, eq=False)
class TailDependence:
    """On the days that both observed: joint marks over the mean of the two counts of marks.

    Marks are rare, and most stretches of a record have no gap. So a pair's counts are those of
    the whole records, less what falls into the other's gaps.

    Attributes:
        marks: (stations, words) the days above each station's own quantile.
        valid: (stations, words) the days that it observed.
        totals: (stations, 2) how many of each.
        gaps: Of each station, the words in which it missed a day.
        days, marked: Of each station, its marked days; of each day, the stations marked on it.
    """

    marks: Bits
    valid: Bits
    totals: Ints
    gaps: _Lists
    days: _Lists
    marked: _Lists

    def __len__(self) -> int:
        return len(self.marks)

    def between(self, first: Ints, second: Ints) -> Floats:
        """For each pair; 0 for a station with itself."""
        pairs = np.column_stack([first, second])
        return _pairs(self.marks, self.valid, self.totals, *self.gaps, pairs)

    def rows(self, stations: Ints, start: int = 0) -> Floats:
        """(stations, all stations from `start` on)."""
        stations, chi = np.ascontiguousarray(stations), np.zeros((len(stations), len(self) - start))
        _count_joint(chi, stations, start, *self.days, *self.marked)
        _joint_to_chi(chi, stations, start, self.marks, self.valid, self.totals, *self.gaps)
        return chi


def tail_dependence(season: Season, level: float, stations: Ints) -> TailDependence:
    marked = (season.values > by_quantile(season, level)[:, None])[stations]
    valid, days = _packed(season.observed)[stations], _listed(marked)
    gaps = _listed(valid != _packed(np.ones((1, marked.shape[1]), dtype=bool)))
    totals = np.column_stack([np.diff(days.starts), season.valid_days[stations]])
    return TailDependence(_packed(marked), valid, totals, gaps, days, _listed(marked.T))


def _listed(table: Bools) -> _Lists:
    found = np.flatnonzero(table)
    starts = found.searchsorted(np.arange(len(table) + 1) * table.shape[1])
    return _Lists(starts, (found % table.shape[1]).astype(np.uint32))


def _packed(days: Bools) -> Bits:
    octets = np.packbits(days, axis=1)
    return np.ascontiguousarray(np.pad(octets, ((0, 0), (0, -octets.shape[1] % 8)))).view(np.uint64)


@compiled
def _pairs(
    marks: Bits, valid: Bits, totals: Ints, starts: Ints, gaps: Positions, pairs: Ints
) -> Floats:
    chi = np.empty(len(pairs))
    for pair in range(len(pairs)):
        one, other, joint = pairs[pair, 0], pairs[pair, 1], 0.0
        for word in range(marks.shape[1]):
            joint += count_ones(marks[one, word] & marks[other, word])
        chi[pair] = _chi(marks, valid, totals, starts, gaps, one, other, joint)
    return chi


@compiled
def _count_joint(
    joint: Floats,
    stations: Ints,
    start: int,
    day_starts: Ints,
    days: Positions,
    marked_starts: Ints,
    marked: Positions,
) -> None:
    for row, station in enumerate(stations):
        for day in days[day_starts[station] : day_starts[station + 1]]:
            for other in marked[marked_starts[day] : marked_starts[day + 1]][::-1]:
                if other < start:
                    break
                joint[row, other - start] += 1


@compiled
def _joint_to_chi(
    chi: Floats,
    stations: Ints,
    start: int,
    marks: Bits,
    valid: Bits,
    totals: Ints,
    starts: Ints,
    gaps: Positions,
) -> None:
    for row, one in enumerate(stations):
        for column in range(chi.shape[1]):
            other, joint = start + column, chi[row, column]
            if joint > 0:
                chi[row, column] = _chi(marks, valid, totals, starts, gaps, one, other, joint)


@compiled
def _chi(
    marks: Bits,
    valid: Bits,
    totals: Ints,
    starts: Ints,
    gaps: Positions,
    one: int,
    other: int,
    joint: float,
) -> float:
    seen, common = totals[one, 0] + totals[other, 0], totals[other, 1]
    for gap in range(starts[one], starts[one + 1]):
        missed = ~valid[one, gaps[gap]]
        seen -= count_ones(marks[other, gaps[gap]] & missed)
        common -= count_ones(valid[other, gaps[gap]] & missed)
    for gap in range(starts[other], starts[other + 1]):
        seen -= count_ones(marks[one, gaps[gap]] & ~valid[other, gaps[gap]])
    if joint == 0 or common < MIN_COMMON_DAYS or one == other:
        return 0.0
    return float(joint / (seen / 2))
