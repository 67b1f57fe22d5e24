"""A raster, such as elevation, that may explain the level. It is used only if it helps."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from gfl_core.atlas.kriging import Field, Interpolated
from gfl_core.atlas.patches import near_gauges
from gfl_core.atlas.reach import Reach
from gfl_core.records.raster import Raster
from gfl_core.support.arrays import Bools, Floats
from gfl_core.support.messages import InputError, counted

_MOST_UNCOVERED = 0.2


@dataclass(frozen=True, eq=False)
class Covariate:
    """Attributes:
    values: (gauges,) of the raster.
    gain, gain_error: The share by which it lowers the squared error at hidden gauges.
    """

    raster: Raster
    values: Floats
    gain: float
    gain_error: float

    @property
    def helps(self) -> bool:
        return self.gain > self.gain_error

    def applied(self, level: Interpolated, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """The level's mean and variance.

        A value beyond the gauges' range is held to it, and where there is none the gauges' stand
        in. What that leaves out widens the interval.
        """
        given = self.raster.sample(lon, lat)
        used = given.clip(self.values.min(), self.values.max())
        left_out = np.where(np.isnan(given), self.values.std(), given - used)
        mean, variance = level.given(np.where(np.isnan(given), level.guide, used))
        return mean, variance + (level.field.slope.mean * left_out) ** 2

    def unusable(self, lon: Floats, lat: Floats) -> tuple[Bools, Bools]:
        """Where the raster has no value, and where it is beyond the range that the gauges show."""
        given = self.raster.sample(lon, lat)
        return np.isnan(given), (given < self.values.min()) | (given > self.values.max())


def try_covariate(level: Field, reach: Reach, raster: Raster) -> Covariate:
    """Each gauge is hidden in turn: does its covariate explain what its neighbours miss?"""
    values = _at_gauges(raster, reach)
    misses, unusual = level.surprises, level.surprises_of(values)
    products, squares = misses * unusual, unusual**2
    slopes_of_others = (products.sum() - products) / (squares.sum() - squares).clip(1e-300)
    gains = (misses**2 - (misses - slopes_of_others * unusual) ** 2) / np.mean(misses**2)
    return Covariate(raster, values, gains.mean(), gains.std(ddof=1) / np.sqrt(len(gains)))


def _at_gauges(raster: Raster, reach: Reach) -> Floats:
    """A few gauges may lie in empty cells, as on a coast. They take their neighbours' values."""
    values = raster.sample(reach.lon, reach.lat)
    known, points = np.isfinite(values), reach.tree.data
    if np.mean(~known) > _MOST_UNCOVERED:
        raise InputError(
            f"{raster.name}: it has no value at {counted(int((~known).sum()), 'gauge')} of "
            f"{len(values):,}. Give a raster that covers the network."
        )
    if np.allclose(values[known], values[known][0], atol=0, rtol=1e-9):
        raise InputError(f"{raster.name}: it has one value at all gauges, so it explains nothing.")
    values[~known] = near_gauges(KDTree(points[known]), points[~known]).mean(values[known])
    return values
