"""Tail dependence χ of pairs of stations, from their days as bits."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gfl_core.sampling.season import Season
from gfl_core.sampling.thresholds import by_quantile
from gfl_core.support.arrays import Bools, Floats, Ints
from gfl_core.support.compiled import compiled, count_ones

MIN_COMMON_DAYS = 365
Bits = NDArray[np.uint64]


@dataclass(frozen=True, eq=False)
class TailDependence:
    """On the days that both observed: joint marks over the mean of the two counts of marks.

    Attributes:
        marks: (stations, words) the days above each station's own quantile.
        valid: (stations, words) the days that it observed.
    """

    marks: Bits
    valid: Bits

    def __len__(self) -> int:
        return len(self.marks)

    def between(self, first: Ints, second: Ints) -> Floats:
        """For each pair; 0 for a station with itself."""
        return _pairs(self.marks, self.valid, np.column_stack([first, second]))

    def rows(self, stations: Ints, start: int = 0) -> Floats:
        """(stations, all stations from `start` on)."""
        return _rows(self.marks, self.valid, np.ascontiguousarray(stations), start)


def tail_dependence(season: Season, level: float, stations: Ints) -> TailDependence:
    marked = season.values > by_quantile(season, level)[:, None]
    return TailDependence(_packed(marked)[stations], _packed(season.observed)[stations])


def _packed(days: Bools) -> Bits:
    octets = np.packbits(days, axis=1)
    return np.ascontiguousarray(np.pad(octets, ((0, 0), (0, -octets.shape[1] % 8)))).view(np.uint64)


@compiled
def _pairs(marks: Bits, valid: Bits, pairs: Ints) -> Floats:
    chi = np.empty(len(pairs))
    for pair in range(len(pairs)):
        chi[pair] = _chi(marks, valid, pairs[pair, 0], pairs[pair, 1])
    return chi


@compiled
def _rows(marks: Bits, valid: Bits, stations: Ints, start: int) -> Floats:
    chi = np.empty((len(stations), len(marks) - start))
    # In this order the few rows stay in the processor's cache, and the others pass by once.
    for other in range(start, len(marks)):
        for row in range(len(stations)):
            chi[row, other - start] = _chi(marks, valid, stations[row], other)
    return chi


@compiled
def _chi(marks: Bits, valid: Bits, one: int, other: int) -> float:
    joint = seen = common = 0
    for word in range(marks.shape[1]):
        both = valid[one, word] & valid[other, word]
        joint += count_ones(marks[one, word] & marks[other, word])
        seen += count_ones(both & (marks[one, word] | marks[other, word]))
        common += count_ones(both)
    if not joint or common < MIN_COMMON_DAYS or one == other:
        return 0.0
    # The two counts of marks add up to their union and their intersection.
    return joint / ((seen + joint) / 2)
