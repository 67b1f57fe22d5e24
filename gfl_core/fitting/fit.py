"""Everything that one analysis computed, stage by stage."""

from dataclasses import dataclass

from gfl_core.families.family import Family
from gfl_core.fitting.grouping import Grouping
from gfl_core.fusion.fit import Fusion
from gfl_core.inference.estimates import Estimates
from gfl_core.inference.levels import IntervalMethod
from gfl_core.records.model import Records
from gfl_core.sampling.clustering import Clustering, measure_clustering
from gfl_core.sampling.maxima import Maxima
from gfl_core.sampling.peaks import Peaks
from gfl_core.sampling.sample import Sample
from gfl_core.sampling.season import Season
from gfl_core.sampling.threshold_rule import Rule
from gfl_core.settings import Settings
from gfl_core.support.caching import cached

_clustering = cached(measure_clustering)


@dataclass(frozen=True, eq=False)
class Fit:
    """From `family` on, stations are counted among the fitted ones: see `Sample.fitted`.

    Maxima have no `rule` for thresholds.
    """

    records: Records
    settings: Settings
    season: Season
    rule: Rule | None
    picked: Peaks | Maxima
    family: Family
    grouping: Grouping
    grouped: Estimates
    single: Estimates

    @property
    def model(self) -> str:
        return "maxima" if isinstance(self.picked, Maxima) else "peaks"

    @property
    def sample(self) -> Sample:
        return self.family.sample

    @property
    def fusion(self) -> Fusion:
        return self.grouping.fusion

    @property
    def clustering(self) -> Clustering:
        return _clustering(self.sample)

    @property
    def method(self) -> IntervalMethod:
        return IntervalMethod(self.settings.interval, self.settings.confidence)
