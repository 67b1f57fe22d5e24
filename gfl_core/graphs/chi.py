"""The graphs of pairs whose χ is above a cut-off."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gfl_core.arrays import Bools, Floats, Ints
from gfl_core.graphs.fixed import MOST_LINKS, check_link_count
from gfl_core.graphs.tail_dependence import TailDependence
from gfl_core.messages import InputError

# Of 1 to 12 partners, 2 scored best on held-out years of real networks.
PARTNERS = 2
# Unrelated stations have χ near 1 − level, and among many pairs some reach several times that.
# Auto stays above them: such links narrow the intervals without improving the fit.
_TIMES_CHANCE = 5
# Links a station that the automatic cut-off tries, from the densest graph to the sparsest.
_DENSITIES = np.geomspace(4, 0.5, 7)
_PAIRS_AT_ONCE = 1_000_000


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

    chi: TailDependence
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
        lowest = round(min(_TIMES_CHANCE * (1 - self.level), 1 - self.level / 2), 3)
        pairs = self.strengths[self.strengths > max(lowest, self.floor)]
        if not len(pairs):
            return (lowest,)
        ranks = np.minimum(np.ceil(_DENSITIES * len(self.best)).astype(int), len(pairs))
        weakest_kept = -np.partition(-pairs, ranks - 1)[ranks - 1]
        return tuple((np.unique(np.ceil(weakest_kept * 1000 - 1e-6) - 1) / 1000).tolist())


def strongest_pairs(chi: TailDependence, partners: int, level: float) -> ChiGraphs:
    """A few rows at a time, so that memory grows with the stations and not with their pairs."""
    size, floor = len(chi), 0.0
    # A pair is coded as its lower position × size + the higher.
    codes, strengths = np.zeros(0, dtype=np.int64), np.zeros(0)
    partner_codes, best = np.zeros(0, dtype=np.int64), np.zeros(size)
    for stations in np.array_split(np.arange(size), -(-size * size // _PAIRS_AT_ONCE)):
        rows = chi.rows(stations)
        best[stations] = rows.max(axis=1)
        row, other = np.nonzero((rows > floor) & (stations[:, None] < np.arange(size)))
        codes = np.append(codes, stations[row] * size + other)
        strengths = np.append(strengths, rows[row, other])
        if len(codes) > MOST_LINKS:
            floor = float(np.partition(strengths, -MOST_LINKS - 1)[-MOST_LINKS - 1])
            codes, strengths = codes[strengths > floor], strengths[strengths > floor]
        if partners:
            partner_codes = np.union1d(partner_codes, _partner_codes(stations, rows, partners))
            check_link_count(
                len(partner_codes), "Linking tied partners", "Remove repeated stations."
            )
    weak = np.setdiff1d(partner_codes, codes, assume_unique=True)
    places = codes.searchsorted(weak)
    strengths = np.insert(strengths, places, chi.between(*np.divmod(weak, size)))
    codes = np.insert(codes, places, weak)
    partnered = np.zeros(len(codes), dtype=bool)
    partnered[codes.searchsorted(partner_codes)] = True
    pairs = np.column_stack(np.divmod(codes, size))
    return ChiGraphs(chi, partners, level, pairs, strengths, partnered, floor, best)


def _partner_codes(stations: Ints, rows: Floats, partners: int) -> Ints:
    """Partners that tie for the last place all count, so the stations' order cannot matter."""
    size = rows.shape[1]
    place = max(size - partners, 0)
    row, other = np.nonzero((rows >= np.partition(rows, place)[:, [place]]) & (rows > 0))
    codes: Ints = np.minimum(stations[row], other) * size + np.maximum(stations[row], other)
    return codes
