"""Everything that one analysis computed, stage by stage."""

from dataclasses import dataclass

import numpy as np

from gfl_core.families.gpd import Profile
from gfl_core.fitting.grouping import Grouping
from gfl_core.fusion.fit import Fusion
from gfl_core.inference.estimates import Estimates
from gfl_core.inference.return_levels import Bounded
from gfl_core.records.model import Records
from gfl_core.sampling.clustering import Clustering, measure_clustering
from gfl_core.sampling.peaks import Peaks
from gfl_core.sampling.season import Season
from gfl_core.sampling.threshold_rule import Rule
from gfl_core.settings import Settings
from gfl_core.support.arrays import Floats, Ints
from gfl_core.support.caching import cached

_clustering = cached(measure_clustering)


@dataclass(frozen=True, eq=False)
class Model:
    """From `profile` on, stations are counted among the fitted ones: see `peaks.fitted`."""

    records: Records
    settings: Settings
    season: Season
    rule: Rule
    peaks: Peaks
    profile: Profile
    grouping: Grouping
    grouped: Estimates
    single: Estimates

    @property
    def fusion(self) -> Fusion:
        return self.grouping.fusion

    @property
    def unlinked_count(self) -> int:
        return len(self.peaks.fitted) - len(np.unique(self.fusion.edges))

    @property
    def clustering(self) -> Clustering:
        return _clustering(self.season, self.peaks)

    def shapes(self, fit: Estimates) -> Bounded:
        return fit.shapes(self.settings.interval, self.settings.confidence)

    def levels(self, fit: Estimates, stations: Ints, periods: Floats) -> Bounded:
        """One level, with its interval, for each pair of fitted station and period."""
        return fit.levels(stations, periods, self.settings.interval, self.settings.confidence)
