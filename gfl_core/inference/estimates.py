"""One fit's tails with their uncertainty, by either method."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gfl_core.families.gpd import Profile
from gfl_core.families.shape_grid import shape_grid
from gfl_core.fusion.fit import Fusion
from gfl_core.inference.adjusted_interval import AdjustedInterval
from gfl_core.inference.borrowing import Borrowing, assess_borrowing
from gfl_core.inference.dependence import Dependence, measure_dependence
from gfl_core.inference.paper_interval import paper_levels, paper_shapes
from gfl_core.inference.return_levels import Bounded, Tails
from gfl_core.inference.shape_pivot import shape_pivot
from gfl_core.sampling.peaks import Peaks
from gfl_core.sampling.season import Season
from gfl_core.sampling.storm_blocks import storm_blocks
from gfl_core.support.arrays import Floats, Ints
from gfl_core.support.caching import cached

_blocks = cached(storm_blocks)
_grid = cached(shape_grid)


@dataclass(frozen=True, eq=False)
class Estimates:
    """For the fitted stations: grouped by `fusion`, or station-wise if that is None.

    A graph made from the stations' own shapes links those whose errors agree, so with
    `graph_from_shapes` pooling is given no credit at all.
    """

    season: Season
    peaks: Peaks
    profile: Profile
    fusion: Fusion | None
    graph_from_shapes: bool = False

    @cached_property
    def tails(self) -> Tails:
        fitted, counts = self.peaks.fitted, self.peaks.excesses.counts
        shapes = self.fusion.shapes if self.fusion else self.profile.curves.minimisers
        return Tails(
            threshold=self.peaks.thresholds[fitted],
            shape=shapes,
            scale=self.profile.scales(shapes),
            events_per_year=counts / self.season.years[fitted],
            exceedances=counts,
            valid_days=self.season.valid_days[fitted],
            group=self.fusion.groups if self.fusion else np.arange(len(fitted)),
        )

    @cached_property
    def dependence(self) -> Dependence:
        return measure_dependence(self.peaks.excesses, _blocks(self.season, self.peaks), self.tails)

    @cached_property
    def borrowing(self) -> Borrowing:
        if self.graph_from_shapes:
            return Borrowing(selection=1)
        return assess_borrowing(self.fusion, self.dependence) if self.fusion else Borrowing()

    def shapes(self, interval: str, confidence: float) -> Bounded:
        if interval == "paper":
            return paper_shapes(self.tails, confidence)
        return self._adjusted.shapes(confidence)

    def levels(self, stations: Ints, periods: Floats, interval: str, confidence: float) -> Bounded:
        """One level for each pair of station and period."""
        if interval == "paper":
            return paper_levels(self.tails, stations, periods, confidence)
        return self._adjusted.levels(stations, periods, confidence)

    @cached_property
    def _adjusted(self) -> AdjustedInterval:
        grid, dependence = _grid(self.profile), self.dependence
        pivot = shape_pivot(self.profile.curves, grid, self.tails, dependence, self.borrowing)
        return AdjustedInterval(self.tails, grid, dependence, pivot)
