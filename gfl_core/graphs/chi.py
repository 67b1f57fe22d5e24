"""Tail dependence χ of every pair of stations, and the graph of pairs above a cut-off."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gfl_core.arrays import Bools, Floats, Ints
from gfl_core.extremes.thresholds import by_quantile
from gfl_core.graphs.fixed import check_link_count
from gfl_core.records.season import Season
from gfl_core.settings import DEFAULT_CHI_LEVEL

MIN_COMMON_DAYS = 365
# Of 1 to 12 partners, 2 scored best on held-out years of real networks.
PARTNERS = 2
# Unrelated stations have χ near 1 − level, and among many pairs some reach several times that.
# Auto stays above them: such links narrow the intervals without improving the fit.
_TIMES_CHANCE = 5
# Links a station that the automatic cut-off tries, from the densest graph to the sparsest.
_DENSITIES = np.geomspace(4, 0.5, 7)
_ROWS_AT_ONCE = 1000


def tail_dependence(season: Season, level: float = DEFAULT_CHI_LEVEL) -> Floats:
    """(stations, stations) χ, with 0 on the diagonal.

    On the days that both observed: joint marks over the mean of the two counts of marks, where
    a mark is a day above the station's own quantile.
    """
    marked = season.values > by_quantile(season, level)[:, None]
    # Counts are whole numbers far below 2**24, so single precision is exact.
    marks = marked.astype(np.float32)
    valid = (~np.isnan(season.values)).astype(np.float32)
    joint, marks_seen, common_days = marks @ marks.T, marks @ valid.T, valid @ valid.T
    chi = np.zeros(joint.shape)
    for first in range(0, len(chi), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        mean_marks = (marks_seen[rows] + marks_seen[:, rows].T).astype(np.float64) / 2
        known = (common_days[rows] >= MIN_COMMON_DAYS) & (mean_marks > 0)
        np.divide(joint[rows], mean_marks, out=chi[rows], where=known)
    np.fill_diagonal(chi, 0)
    return chi


@dataclass(frozen=True, eq=False)
class ChiGraphs:
    """The graphs that χ gives among the fitted stations.

    Attributes:
        chi: (stations, stations).
        partners: Each station is also linked to this many of its strongest partners.
        level: The quantile above which a day is extreme.
    """

    chi: Floats
    partners: int = 0
    level: float = DEFAULT_CHI_LEVEL

    @cached_property
    def strongest(self) -> float:
        return float(self.chi.max())

    def edges(self, cutoff: float) -> Ints:
        """(links, 2) the pairs with χ above the cut-off, the lower position first."""
        above = (self.chi > cutoff) | self._partnered
        remedy = f"Raise it to {self.candidates[0]:g} or more."
        check_link_count(int(np.count_nonzero(above)) // 2, f"A cut-off of {cutoff:g}", remedy)
        first, second = np.divmod(np.flatnonzero(above), len(above))
        return np.column_stack([first, second])[first < second]

    @cached_property
    def _partnered(self) -> Bools:
        """Partners that tie for the last place all count, so the stations' order cannot matter."""
        if not self.partners:
            return np.zeros((1, 1), dtype=bool)
        place = max(len(self.chi) - self.partners, 0)
        chosen = (self.chi >= np.partition(self.chi, place)[:, [place]]) & (self.chi > 0)
        partnered: Bools = chosen | chosen.T
        return partnered

    @cached_property
    def candidates(self) -> tuple[float, ...]:
        """Rising cut-offs, in thousandths, that give about 4 down to 0.5 links a station."""
        lowest = round(min(_TIMES_CHANCE * (1 - self.level), 1 - self.level / 2), 3)
        pairs = self.chi[np.triu(self.chi > lowest)]
        if not len(pairs):
            return (lowest,)
        ranks = np.minimum(np.ceil(_DENSITIES * len(self.chi)).astype(int), len(pairs))
        weakest_kept = -np.partition(-pairs, ranks - 1)[ranks - 1]
        return tuple((np.unique(np.ceil(weakest_kept * 1000 - 1e-6) - 1) / 1000).tolist())
