"""Everything that one analysis computed, stage by stage."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gfl_core.arrays import Floats, Ints
from gfl_core.extremes.gpd import Profile
from gfl_core.extremes.peaks import Peaks
from gfl_core.fusion.fit import Fusion
from gfl_core.grouping import Grouping
from gfl_core.inference.paper_interval import paper_levels
from gfl_core.inference.return_levels import Levels, Tails
from gfl_core.records.model import Records
from gfl_core.records.season import Season
from gfl_core.settings import Settings


@dataclass(frozen=True, eq=False)
class Model:
    """From `profile` on, stations are counted among the fitted ones: see `peaks.fitted`."""

    records: Records
    settings: Settings
    season: Season
    peaks: Peaks
    profile: Profile
    grouping: Grouping

    @property
    def fusion(self) -> Fusion:
        return self.grouping.fusion

    @property
    def unlinked_count(self) -> int:
        return len(self.peaks.fitted) - len(np.unique(self.fusion.edges))

    @cached_property
    def grouped(self) -> Tails:
        return self._tails(self.fusion.shapes, self.fusion.groups)

    @cached_property
    def single(self) -> Tails:
        return self._tails(self.profile.curves.minimisers, np.arange(len(self.peaks.fitted)))

    def levels(self, tails: Tails, stations: Ints, periods: Floats) -> Levels:
        """One level, with its interval, for each pair of fitted station and period."""
        return paper_levels(tails, stations, periods, self.settings.confidence)

    def _tails(self, shapes: Floats, groups: Ints) -> Tails:
        fitted, counts = self.peaks.fitted, self.peaks.excesses.counts
        return Tails(
            threshold=self.peaks.thresholds[fitted],
            shape=shapes,
            scale=self.profile.scales(shapes),
            events_per_year=counts / self.season.years[fitted],
            exceedances=counts,
            valid_days=self.season.valid_days[fitted],
            group=groups,
        )
