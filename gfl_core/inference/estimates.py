"""One fit's tails with their uncertainty, by either method."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gfl_core.families.family import Family, Tails
from gfl_core.fusion.fit import Fusion
from gfl_core.inference.adjusted_interval import AdjustedInterval
from gfl_core.inference.borrowing import Borrowing, assess_borrowing
from gfl_core.inference.dependence import Dependence, measure_dependence
from gfl_core.inference.levels import Bounded, IntervalMethod, Levels
from gfl_core.inference.paper_interval import PaperInterval
from gfl_core.inference.shape_pivot import shape_pivot
from gfl_core.sampling.storm_blocks import storm_blocks
from gfl_core.support.arrays import Floats, Ints
from gfl_core.support.caching import cached

_blocks = cached(storm_blocks)


@dataclass(frozen=True, eq=False)
class Estimates:
    """For the fitted stations: grouped by `fusion`, or station-wise if that is None.

    A graph made from the stations' own shapes links those whose errors agree, so with
    `graph_from_shapes` pooling is given no credit at all.
    """

    family: Family
    fusion: Fusion | None = None
    graph_from_shapes: bool = False

    @cached_property
    def tails(self) -> Tails:
        return self.family.tails(self.fusion.shapes) if self.fusion else self.family.own_tails

    @property
    def groups(self) -> Ints:
        return self.fusion.groups if self.fusion else np.arange(len(self.family.sample))

    @cached_property
    def dependence(self) -> Dependence:
        return measure_dependence(self.tails, self.groups, _blocks(self.family.sample))

    @cached_property
    def borrowing(self) -> Borrowing:
        if self.graph_from_shapes:
            return Borrowing(selection=1)
        if self.fusion is None:
            return Borrowing()
        return assess_borrowing(self.fusion, self.dependence, self.family.bartlett)

    def shapes(self, method: IntervalMethod) -> Bounded:
        return self._interval(method).shapes(method.confidence)

    def levels(self, stations: Ints, periods: Floats, method: IntervalMethod) -> Levels:
        """One level for each pair of station and period."""
        found = self._interval(method).levels(stations, periods, method.confidence)
        chances = self.family.annual_probability(periods)
        return Levels(found.estimate, found.lower, found.upper, stations, periods, chances)

    def levels_everywhere(self, period: float, method: IntervalMethod) -> Levels:
        return _everywhere(self, float(period), method)

    def _interval(self, method: IntervalMethod) -> PaperInterval | AdjustedInterval:
        if method.interval == "paper":
            return PaperInterval(self.tails, self.groups)
        return self._adjusted

    @cached_property
    def _adjusted(self) -> AdjustedInterval:
        pivot = shape_pivot(self.family, self.tails, self.groups, self.dependence, self.borrowing)
        return AdjustedInterval(self.family, self.tails, self.dependence, pivot)


@cached
def _everywhere(estimates: Estimates, period: float, method: IntervalMethod) -> Levels:
    size = len(estimates.family.sample)
    return estimates.levels(np.arange(size), np.full(size, period), method)
