"""The atlas's curve at any place: the fields, the fused shapes and the regional curve, joined."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gfl_core.atlas.curves import PlaceCurves, curve_parameters
from gfl_core.atlas.fields import Fields, Kriged, fields_of
from gfl_core.atlas.regional import regional_curve
from gfl_core.fitting.fit import Fit
from gfl_core.records.raster import Raster
from gfl_core.support.arrays import Floats

_FUSED_SHARE = 0.5
_JUDGED_PERIOD = 50
_STEP = 1e-5


@dataclass(frozen=True, eq=False)
class Surface:
    """`fused_shapes` is (gauges,)."""

    fields: Fields
    fused_shapes: Floats

    def curves(self, kriged: Kriged) -> PlaceCurves:
        return self._blend(kriged, self.regional_weight)

    @cached_property
    def regional_weight(self) -> float:
        """Half at most, and less as the gauges' curves differ by more than their errors."""
        if self._regional is None:
            return 0.0
        kriged = self.fields.at_gauges
        local, regional = (self._blend(kriged, w).estimates(_JUDGED_PERIOD) for w in (0, 1))
        error = self._posterior(kriged).log_variance(_JUDGED_PERIOD).mean()
        difference = np.var(np.log(local / regional))
        if not np.isfinite(difference):
            return 0.0
        return float(error / (error + max(error, difference)))

    @cached_property
    def _regional(self) -> Floats | None:
        fields, gauges = self.fields, self.fields.gauges
        index = np.exp(fields.base.values + fields.tilt * fields.spread.values)
        return regional_curve(gauges.family.sample, gauges.stations, index, fields.index_rate)

    def _blend(self, kriged: Kriged, regional_weight: float) -> PlaceCurves:
        """What moves a curve from the kriged one also widens its interval."""
        posterior, means = self._posterior(kriged), kriged.means.copy()
        means[2] += _FUSED_SHARE * (kriged.near.mean(self.fused_shapes) - means[2])
        parameters = self._parameters(means)
        if self._regional is not None:
            regional = self._regional[:, None] + parameters * np.array([[1], [0], [0]])
            parameters += regional_weight * (regional - parameters)
        doubts = np.concatenate([posterior.doubts, [parameters - posterior.parameters]])
        return PlaceCurves(parameters, doubts, self.fields.index_rate)

    def _posterior(self, kriged: Kriged) -> PlaceCurves:
        centre = self._parameters(kriged.means)
        moved = np.array(
            [self._parameters(kriged.means + step[:, None]) for step in _STEP * np.eye(3)]
        )
        doubts = (moved - centre) / _STEP * np.sqrt(kriged.variances)[:, None]
        return PlaceCurves(centre, doubts, self.fields.index_rate)

    def _parameters(self, means: Floats) -> Floats:
        base, spread, shape = means
        return curve_parameters(base + self.fields.tilt * spread, spread, shape)


def surface_of(fit: Fit, covariate: Raster | None = None) -> Surface:
    fields = fields_of(fit.records, fit.family, covariate)
    return Surface(fields, fit.fusion.shapes[fields.gauges.stations])
