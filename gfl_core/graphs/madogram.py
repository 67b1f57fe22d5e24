"""Tail dependence χ of pairs of stations, from their annual maxima alone."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from gfl_core.support.arrays import Floats, Ints
from gfl_core.support.compiled import compiled

MIN_COMMON_YEARS = 10
# A few dozen years leave χ so unsure that, among all pairs, distant ones would lead by chance.
NEIGHBOURS = 12
# Neighbours that show no dependence keep a trace of it, so that the nearer one is the partner.
TRACE = 1e-6


@dataclass(frozen=True, eq=False)
class MaximaDependence:
    """χ = 2 − θ, with the extremal coefficient θ from the F-madogram of the common years.

    Attributes:
        maxima, order: (stations, years) NaN where there is none; and the years by rising maximum.
        points: (stations, 3) in km; NaN without coordinates, which makes all others neighbours.
        reach: (stations,) the km within which its neighbours lie.
    """

    maxima: Floats
    order: Ints
    points: Floats
    reach: Floats

    def __len__(self) -> int:
        return len(self.maxima)

    def between(self, first: Ints, second: Ints) -> Floats:
        """For each pair, neighbours or not; 0 for a station with itself."""
        return _pairs(self.maxima, self.order, np.column_stack([first, second]))

    def rows(self, stations: Ints, start: int = 0) -> Floats:
        """(stations, all stations from `start` on); 0 where neither is the other's neighbour."""
        own = np.ascontiguousarray(stations)
        return _rows(self.maxima, self.order, self.points, self.reach, own, start)


def maxima_dependence(maxima: Floats, points: Floats) -> MaximaDependence:
    located, reach = np.isfinite(points).all(axis=1), np.full(len(points), np.inf)
    if located.any():
        km = KDTree(points[located]).query(points[located], [NEIGHBOURS + 1])[0]
        reach[located] = np.ravel(km) + 1e-6
    return MaximaDependence(maxima, np.argsort(maxima, axis=1), points, reach)


@compiled
def _pairs(maxima: Floats, order: Ints, pairs: Ints) -> Floats:
    chi, ranks = np.empty(len(pairs)), np.empty((2, maxima.shape[1]))
    for pair in range(len(pairs)):
        chi[pair] = _chi(maxima, order, pairs[pair, 0], pairs[pair, 1], ranks)
    return chi


@compiled
def _rows(
    maxima: Floats, order: Ints, points: Floats, reach: Floats, stations: Ints, start: int
) -> Floats:
    chi, ranks = np.zeros((len(stations), len(maxima) - start)), np.empty((2, maxima.shape[1]))
    for row, one in enumerate(stations):
        for other in range(start, len(maxima)):
            square = 0.0
            for axis in range(3):
                square += (points[one, axis] - points[other, axis]) ** 2
            if one != other and not square > max(reach[one], reach[other]) ** 2:
                trace = TRACE / (1 + square) if square >= 0 else 0.0
                chi[row, other - start] = max(_chi(maxima, order, one, other, ranks), trace)
    return chi


@compiled
def _chi(maxima: Floats, order: Ints, one: int, other: int, ranks: Floats) -> float:
    common = _rank(maxima[one], order[one], maxima[other], ranks[0])
    if common < MIN_COMMON_YEARS or one == other:
        return 0.0
    _rank(maxima[other], order[other], maxima[one], ranks[1])
    apart = 0.0
    for year in range(ranks.shape[1]):
        apart += abs(ranks[0, year] - ranks[1, year])
    # This divisor gives unrelated stations a mean of 1/6, however few their years.
    madogram = apart / (2 * (common**2 - 1))
    return float(max(2 - (1 + 2 * madogram) / (1 - 2 * madogram), 0))


@compiled
def _rank(own: Floats, order: Ints, others: Floats, ranks: Floats) -> int:
    """Among the common years, which it counts. Ties share their mean rank; other years get 0."""
    ranks[:] = 0
    common = first = 0
    while first < len(own) and not np.isnan(own[order[first]]):
        end, tied = first, 0
        while end < len(own) and own[order[end]] == own[order[first]]:
            tied += not np.isnan(others[order[end]])
            end += 1
        for year in order[first:end]:
            if not np.isnan(others[year]):
                ranks[year] = common + (tied + 1) / 2
        common, first = common + tied, end
    return common
