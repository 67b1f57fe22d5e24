"""The atlas's curve at any place: the kriged fields, the fused shapes and the regional curve."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gfl_core.atlas.curves import RARE_HAZARD, PlaceCurves
from gfl_core.atlas.fields import Fields, Kriged, fields_of
from gfl_core.fitting.fit import Fit
from gfl_core.fusion.fit import Fusion
from gfl_core.records.raster import Raster
from gfl_core.support.arrays import Floats
from gfl_core.support.caching import cached

# In standard errors. A lone gauge's fused shape is as wild as its station-wise one.
_FARTHEST_FUSED = 2
_STEP = 1e-5


@dataclass(frozen=True, eq=False)
class Surface:
    """`fused_shapes` is (gauges,). All doubts are multiplied by `widening`."""

    fields: Fields
    fused_shapes: Floats
    widening: float = 1.0

    def curves(self, kriged: Kriged) -> PlaceCurves:
        return self._blend(kriged, self.fused_weight, self.regional_weight)

    def mean_time(self, period: float) -> float:
        """The curves go by the mean time between events, whatever the model's periods mean."""
        return float(self.fields.gauges.family.mean_times(np.array(float(period))))

    def has_level(self, period: float) -> bool:
        return bool(np.isfinite(self.at_gauges.estimates(self.mean_time(period))).any())

    @cached_property
    def fused_weight(self) -> float:
        kriged = self.fields.at_gauges
        return _second_opinion(kriged.shape_errors**2, self.fused_shapes - kriged.means[2])

    @cached_property
    def regional_weight(self) -> float:
        if self.fields.regional is None:
            return 0.0
        kriged, period = self.fields.at_gauges, np.exp(RARE_HAZARD) / self.fields.index_rate
        local, regional = (self._blend(kriged, 0, weight) for weight in (0, 1))
        gaps = np.log(regional.estimates(period) / local.estimates(period))
        return _second_opinion(local.log_variance(period), gaps)

    @cached_property
    def at_gauges(self) -> PlaceCurves:
        return self.curves(self.fields.at_gauges)

    def _blend(self, kriged: Kriged, fused_weight: float, regional_weight: float) -> PlaceCurves:
        """What moves a curve from the kriged one also widens its interval."""
        centre, means = self.fields.parameters(kriged.means), kriged.means.copy()
        gaps = kriged.near.mean(self.fused_shapes) - means[2]
        farthest = _FARTHEST_FUSED * kriged.shape_errors
        means[2] += fused_weight * gaps.clip(-farthest, farthest)
        parameters = self.fields.parameters(means)
        if self.fields.regional is not None:
            regional = self.fields.regional[:, None] + parameters * np.array([[1], [0], [0]])
            parameters += regional_weight * (regional - parameters)
        moved = [self.fields.parameters(kriged.means + _STEP * doubt) for doubt in kriged.doubts]
        doubts = np.array([*((each - centre) / _STEP for each in moved), parameters - centre])
        return PlaceCurves(parameters, self.widening * doubts, self.fields.index_rate)


def surface_of(fit: Fit, covariate: Raster | None = None) -> Surface:
    return _surface(fields_of(fit.records, fit.family, covariate), fit.fusion)


@cached
def _surface(fields: Fields, fusion: Fusion) -> Surface:
    return Surface(fields, fusion.shapes[fields.gauges.stations])


def _second_opinion(variance: Floats, gaps: Floats) -> float:
    """Its weight: a half, or less as it departs from the kriged estimate by more than its error.

    A gap that all gauges share does not count against it, since it may be the fit's own bias.
    """
    return float(1 / (1 + max(1, gaps.var() / variance.mean())))
