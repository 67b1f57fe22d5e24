"""Tail dependence χ of pairs of stations, from their days as bits."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gfl_core.arrays import Bools, Floats, Ints
from gfl_core.compiled import compiled, count_ones
from gfl_core.extremes.thresholds import by_quantile
from gfl_core.records.season import Season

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
        return _chi(
            self.marks, self.valid, np.ascontiguousarray(first), np.ascontiguousarray(second)
        )

    def rows(self, stations: Ints) -> Floats:
        """(stations, all stations)."""
        first, second = np.repeat(stations, len(self)), np.tile(np.arange(len(self)), len(stations))
        return self.between(first, second).reshape(len(stations), len(self))


def tail_dependence(season: Season, level: float, stations: Ints) -> TailDependence:
    marked = season.values > by_quantile(season, level)[:, None]
    return TailDependence(_packed(marked)[stations], _packed(~np.isnan(season.values))[stations])


def _packed(days: Bools) -> Bits:
    octets = np.packbits(days, axis=1)
    return np.ascontiguousarray(np.pad(octets, ((0, 0), (0, -octets.shape[1] % 8)))).view(np.uint64)


@compiled
def _chi(marks: Bits, valid: Bits, first: Ints, second: Ints) -> Floats:
    chi = np.zeros(len(first))
    for pair in range(len(first)):
        one, other = first[pair], second[pair]
        joint = seen = common = 0
        for word in range(marks.shape[1]):
            both = valid[one, word] & valid[other, word]
            joint += count_ones(marks[one, word] & marks[other, word])
            seen += count_ones(both & (marks[one, word] | marks[other, word]))
            common += count_ones(both)
        if joint and common >= MIN_COMMON_DAYS and one != other:
            # The two counts of marks add up to their union and their intersection.
            chi[pair] = joint / ((seen + joint) / 2)
    return chi
