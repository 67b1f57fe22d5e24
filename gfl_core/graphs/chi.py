"""The graphs of pairs whose χ is above a cut-off."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gfl_core.graphs.fixed import MOST_LINKS, check_link_count
from gfl_core.graphs.madogram import MaximaDependence
from gfl_core.graphs.tail_dependence import TailDependence
from gfl_core.support.arrays import Bools, Floats, Ints
from gfl_core.support.compiled import compiled
from gfl_core.support.messages import InputError

Chi = TailDependence | MaximaDependence

# Of 1 to 12 partners, 2 scored best on held-out years of real networks.
PARTNERS = 2
# Unrelated stations have χ near 1 − level, and among many pairs some reach several times that.
# Auto stays above them: such links narrow the intervals without improving the fit.
_TIMES_CHANCE = 5
# Links a station that the automatic cut-off tries, from the densest graph to the sparsest.
_DENSITIES = np.geomspace(4, 0.5, 7)
_PAIRS_AT_ONCE = 1_000_000
_TINY = np.finfo(float).tiny


@dataclass(frozen=True, eq=False)
class ChiGraphs:
    """The graphs that χ gives among the fitted stations.

    Attributes:
        partners: Each station is also linked to this many of its strongest partners.
        level: The quantile above which a day is extreme.
        pairs: (pairs, 2) in order: the partners, and all whose χ is above `floor`.
        strengths, partnered: (pairs,) their χ, and which are partners.
        floor: A lower cut-off would give more links than can be solved.
        best: (stations,) each one's highest χ.
    """

    chi: Chi
    partners: int
    level: float
    pairs: Ints
    strengths: Floats
    partnered: Bools
    floor: float
    best: Floats

    @property
    def strongest(self) -> float:
        return float(self.best.max())

    def edges(self, cutoff: float) -> Ints:
        """(links, 2) the pairs with χ above the cut-off, the lower position first."""
        remedy = (
            f"Raise it to {max(self.candidates[0], np.ceil(self.floor * 1000) / 1000):g} or more."
        )
        if cutoff < self.floor:
            raise InputError(
                f"A cut-off of {cutoff:g} gives more than the {MOST_LINKS:,} links that can be "
                f"solved. {remedy}"
            )
        edges = self.pairs.compress((self.strengths > cutoff) | self.partnered, axis=0)
        check_link_count(len(edges), f"A cut-off of {cutoff:g}", remedy)
        return edges

    @cached_property
    def candidates(self) -> tuple[float, ...]:
        """Rising cut-offs, in thousandths, that give about 4 down to 0.5 links a station."""
        return self._cutoffs(_DENSITIES)

    def cutoff_for(self, links_a_station: float) -> float:
        return self._cutoffs(np.array([links_a_station]))[0]

    def _cutoffs(self, densities: Floats) -> tuple[float, ...]:
        lowest = round(min(_TIMES_CHANCE * (1 - self.level), 1 - self.level / 2), 3)
        pairs = self.strengths[self.strengths > max(lowest, self.floor)]
        if not len(pairs):
            return (lowest,)
        ranks = np.minimum(np.ceil(densities * len(self.best)).astype(int), len(pairs))
        weakest_kept = -np.partition(-pairs, ranks - 1)[ranks - 1]
        return tuple((np.unique(np.ceil(weakest_kept * 1000 - 1e-6) - 1) / 1000).tolist())


def strongest_pairs(chi: Chi, partners: int, level: float) -> ChiGraphs:
    """A few rows at a time, so that memory grows with the stations and not with their pairs."""
    size, floor = len(chi), 0.0
    # Each station's highest χ so far, in falling order.
    leading = np.zeros((size, max(partners, 1)))
    pairs, strengths = np.zeros((0, 2), dtype=np.int64), np.zeros(0)
    for stations in _runs(size):
        start = int(stations[0])
        rows = chi.rows(stations, start)
        _note_leading(leading, rows, start)
        # A tie for the last place counts, so that the stations' order cannot matter.
        bars = leading[:, -1].clip(_TINY) if partners else np.full(size, np.inf)
        found = _pairs_worth_keeping(rows, start, floor, bars)
        pairs = np.concatenate([pairs, found])
        strengths = np.append(strengths, rows[found[:, 0] - start, found[:, 1] - start])
        if np.count_nonzero(strengths > floor) > MOST_LINKS:
            floor = float(np.partition(strengths, -MOST_LINKS - 1)[-MOST_LINKS - 1])
        partnered = strengths >= np.minimum(bars[pairs[:, 0]], bars[pairs[:, 1]])
        kept = partnered | (strengths > floor)
        pairs, strengths = pairs.compress(kept, axis=0), strengths[kept]
        partnered = partnered[kept]
        # Later rows may still displace a partner of a later station.
        settled = (strengths >= bars[pairs[:, 0]]) | (partnered & (pairs[:, 1] <= stations[-1]))
        check_link_count(int(settled.sum()), "Linking tied partners", "Remove repeated stations.")
    return ChiGraphs(chi, partners, level, pairs, strengths, partnered, floor, leading[:, 0])


def _runs(size: int) -> Iterator[Ints]:
    """Of stations, each with about as many pairs with itself and those after it."""
    start = 0
    while start < size:
        end = min(start + max(_PAIRS_AT_ONCE // (size - start), 1), size)
        yield np.arange(start, end)
        start = end


@compiled
def _note_leading(leading: Floats, rows: Floats, start: int) -> None:
    last = leading.shape[1] - 1
    for row in range(len(rows)):
        for column in range(row + 1, rows.shape[1]):
            value = rows[row, column]
            if value <= min(leading[start + row, last], leading[start + column, last]):
                continue
            for station in (start + row, start + column):
                if value > leading[station, last]:
                    place = last
                    while place and leading[station, place - 1] < value:
                        leading[station, place] = leading[station, place - 1]
                        place -= 1
                    leading[station, place] = value


def _pairs_worth_keeping(rows: Floats, start: int, floor: float, bars: Floats) -> Ints:
    """(pairs, 2) in order: those above the floor, or at either station's bar for a partner."""
    least = np.minimum(bars[start:], np.nextafter(floor, np.inf))
    wanted = (rows >= least) | (rows >= least[: len(rows), None])
    found: Ints = np.column_stack(np.divmod(np.flatnonzero(wanted), rows.shape[1])) + start
    return found.compress(found[:, 0] < found[:, 1], axis=0)
