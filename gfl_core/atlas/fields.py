"""The network's three fields: base level, spread and shape. No cut-off or λ changes them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gfl_core.atlas.covariate import Drift, fit_drift
from gfl_core.atlas.curves import INDEX_HAZARD
from gfl_core.atlas.kriging import Field, fit_field, krige
from gfl_core.atlas.measures import Gauges
from gfl_core.atlas.patches import Near, patches_of
from gfl_core.atlas.reach import Reach
from gfl_core.families.family import Family
from gfl_core.records.globe import in_space
from gfl_core.records.model import Records
from gfl_core.records.raster import Raster
from gfl_core.sampling.storm_blocks import storm_blocks
from gfl_core.support.arrays import Floats
from gfl_core.support.caching import cached

# The priors' means, for the difference over 100 km.
_USUAL_LEVEL_SPREAD, _USUAL_SPREAD_SPREAD, _USUAL_SHAPE_SPREAD = 0.2, 0.05, 0.03


class Kriged(NamedTuple):
    """`means` and `variances` are (3, places), of base level, spread and shape."""

    means: Floats
    variances: Floats
    near: Near


@dataclass(frozen=True, eq=False)
class Fields:
    """The log of the index level is `base` + `tilt` × `spread`. With a drift, add that too."""

    gauges: Gauges
    reach: Reach
    base: Field
    spread: Field
    shape: Field
    tilt: float
    drift: Drift | None = None

    @property
    def index_rate(self) -> float:
        return float(self.gauges.common_rate * np.exp(-INDEX_HAZARD))

    @property
    def level(self) -> Field:
        """The base level, less what a covariate explains."""
        return self.drift.residual if self.drift and self.drift.helps else self.base

    @cached_property
    def at_gauges(self) -> Kriged:
        return self.at(self.reach.lon, self.reach.lat)

    def at(self, lon: Floats, lat: Floats) -> Kriged:
        points = in_space(lon, lat)
        near = self.base.patches.near(points)
        means, variances = krige([self.level, self.spread, self.shape], points, near)
        if self.drift and self.drift.helps:
            effect, variance = self.drift.at(lon, lat, points, near)
            means[0] += effect
            variances[0] += variance
        return Kriged(means, variances, near)


@cached
def fields_of(records: Records, family: Family, covariate: Raster | None) -> Fields:
    if covariate is not None:
        plain = fields_of(records, family, None)
        return replace(
            plain, drift=fit_drift(plain.base, plain.reach, covariate, _USUAL_LEVEL_SPREAD)
        )
    fitted = family.sample.fitted
    stations = np.flatnonzero(records.located[fitted])
    reach = Reach(records.lon[fitted[stations]], records.lat[fitted[stations]])
    patches = patches_of(reach.tree)
    gauges = Gauges(family, storm_blocks(family.sample), stations, patches.points)
    shape = fit_field(patches, *gauges.shapes(), _USUAL_SHAPE_SPREAD)
    steadied = krige([shape], patches.points, patches.near(patches.points))[0][0]
    base, spread, tilt = gauges.levels(steadied)
    return Fields(
        gauges,
        reach,
        fit_field(patches, *base, _USUAL_LEVEL_SPREAD),
        fit_field(patches, *spread, _USUAL_SPREAD_SPREAD),
        shape,
        tilt,
    )
