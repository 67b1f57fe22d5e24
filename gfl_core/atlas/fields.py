"""The network's three fields: base level, spread and shape. No cut-off or λ changes them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gfl_core.atlas.covariate import Covariate, try_covariate
from gfl_core.atlas.curves import INDEX_HAZARD, RARE_HAZARD, curve_parameters, levels_of
from gfl_core.atlas.kriging import Field, fit_field, interpolate
from gfl_core.atlas.measures import Gauges
from gfl_core.atlas.members import members_of
from gfl_core.atlas.patches import Near, each_ones_nearest, patches_of
from gfl_core.atlas.reach import Reach
from gfl_core.atlas.regional import regional_curve
from gfl_core.atlas.variogram import Guide
from gfl_core.families.family import Family
from gfl_core.records.globe import in_space
from gfl_core.records.model import Records
from gfl_core.records.raster import Raster
from gfl_core.sampling.storm_blocks import storm_blocks
from gfl_core.support.arrays import Floats
from gfl_core.support.caching import cached

# The priors: of the difference over 100 km, and of the change with the base level.
_USUAL_BASE, _USUAL_SPREAD, _USUAL_SHAPE = 0.2, 0.05, 0.03
_USUAL_SLOPE = 0.2
# Mountains hold more surprises than a plain: this share of the variance follows the roughness.
_ROUGH_SHARE = 0.5
_ROUGH_NEIGHBOURS = 7
_PLACES_SAMPLED = 60
# Up to this, any three correlations can hold together.
_MOST_CORRELATED = 0.5


class Kriged(NamedTuple):
    """Of base level, spread and shape.

    Attributes:
        means: (3, places)
        doubts: (causes, 3, places) how one standard error of each independent cause moves them.
    """

    means: Floats
    doubts: Floats
    near: Near

    @property
    def shape_errors(self) -> Floats:
        errors: Floats = np.linalg.norm(self.doubts[:, 2], axis=0)
        return errors


@dataclass(frozen=True, eq=False)
class Fields:
    """The log of the index level is `base` + `tilt` × `spread`. The base guides the other two."""

    gauges: Gauges
    reach: Reach
    base: Field
    spread: Field
    shape: Field
    tilt: float
    covariate: Covariate | None = None

    @property
    def index_rate(self) -> float:
        return float(self.gauges.common_rate * np.exp(-INDEX_HAZARD))

    @cached_property
    def at_gauges(self) -> Kriged:
        return self.at(self.reach.lon, self.reach.lat)

    @cached_property
    def regional(self) -> Floats | None:
        index = np.exp(self.base.values + self.tilt * self.spread.values)
        gauges = self.gauges
        return regional_curve(gauges.family.sample, gauges.stations, index, self.index_rate)

    def at(self, lon: Floats, lat: Floats) -> Kriged:
        means, variances, near = self._moments(lon, lat)
        # What the storms cause is the same on rough ground as on a plain.
        of_the_field = (variances - np.diag(self._storm_covariance)[:, None]).clip(0)
        by_ground = _ROUGH_SHARE * (near.mean(self._roughness) - 1) * of_the_field

        errors = np.sqrt(variances + by_ground.clip(max=0)).T.clip(1e-9)
        correlation = self._storm_covariance / (errors[:, :, None] * errors[:, None, :])
        correlation = np.maximum(correlation.clip(0, _MOST_CORRELATED), np.eye(3))
        roots = errors[:, :, None] * np.linalg.cholesky(correlation)
        # Across a ridge all three change at once, so what rough ground adds is a single cause.
        roots = np.dstack([roots, np.sqrt(by_ground.clip(0)).T])
        roots[:, 1:] += np.array([[self.spread.slope.mean], [self.shape.slope.mean]]) * roots[:, :1]
        return Kriged(means, roots.transpose(2, 1, 0), near)

    def parameters(self, means: Floats) -> Floats:
        """Of the curves that these base levels, spreads and shapes give."""
        base, spread, shape = means
        return curve_parameters(base + self.tilt * spread, spread, shape)

    def _moments(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats, Near]:
        """(3, places) means, and variances were the base known."""
        points = in_space(lon, lat)
        near = self.base.patches.near(points)
        base, spread, shape = interpolate([self.base, self.spread, self.shape], points, near)
        level = base.values, base.variance
        if self.covariate and self.covariate.helps:
            level = self.covariate.applied(base, lon, lat)
        means, variances = np.stack([level, spread.given(level[0]), shape.given(level[0])], axis=1)
        return means, variances, near

    @cached_property
    def _roughness(self) -> Floats:
        """(gauges,) how much the level varies among each one's neighbours, with a mean of 1."""
        tree, means = self.reach.tree, self._moments(self.reach.lon, self.reach.lat)[0]
        levels = np.log(levels_of(self.parameters(means), np.array(RARE_HAZARD)))
        km, neighbours = each_ones_nearest(tree, _ROUGH_NEIGHBOURS)
        # As if the variogram were linear, so that a sparse corner does not pass for a rough one.
        roughness: Floats = levels[neighbours].var(axis=1) / np.hypot(km, 1).mean(axis=1) + 1e-30
        return roughness / float(roughness.mean())

    @cached_property
    def _storm_covariance(self) -> Floats:
        """(3, 3) of the kriged errors. One storm raises the shape here and the spread nearby."""
        points = self.gauges.points[:: max(len(self.gauges.points) // _PLACES_SAMPLED, 1)]
        fields = self.base, self.spread, self.shape
        parts = np.array([(f.weights(points) @ f.errors.influence).ravel() for f in fields])
        covariance: Floats = parts @ parts.T / len(points)
        return covariance


@cached
def fields_of(records: Records, family: Family, raster: Raster | None) -> Fields:
    if raster is not None:
        return _with_covariate(fields_of(records, family, None), raster)
    fitted = family.sample.fitted
    stations = members_of(records, family.sample).used
    reach = Reach(records.lon[fitted[stations]], records.lat[fitted[stations]])
    patches = patches_of(reach.tree)
    gauges = Gauges(family, storm_blocks(family.sample), stations, patches.points)
    base, spread, tilt = gauges.levels()
    guide = Guide(base.values, _USUAL_SLOPE)
    return Fields(
        gauges,
        reach,
        fit_field(patches, *base, _USUAL_BASE),
        fit_field(patches, *spread, _USUAL_SPREAD, guide),
        fit_field(patches, *gauges.shapes(), _USUAL_SHAPE, guide),
        tilt,
    )


def _with_covariate(plain: Fields, raster: Raster) -> Fields:
    base, covariate = plain.base, try_covariate(plain.base, plain.reach, raster)
    if covariate.helps:
        guide = Guide(covariate.values, base.values.std() / covariate.values.std())
        base = fit_field(base.patches, base.values, base.errors, _USUAL_BASE, guide)
    return replace(plain, base=base, covariate=covariate)
