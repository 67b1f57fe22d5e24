"""A raster, such as elevation, that may explain the level. It is used only if it helps."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from gfl_core.atlas.kriging import Field, fit_field, krige
from gfl_core.atlas.patches import Near, near_gauges
from gfl_core.atlas.reach import Reach
from gfl_core.records.raster import Raster
from gfl_core.support.arrays import Bools, Floats
from gfl_core.support.messages import InputError, counted

_MOST_UNCOVERED = 0.2


@dataclass(frozen=True, eq=False)
class Drift:
    """log level = `slope` × the raster's value + `residual`.

    Attributes:
        values: (gauges,) of the raster.
        gain, gain_error: The share by which it lowers the squared error at hidden gauges.
    """

    raster: Raster
    values: Floats
    slope: float
    slope_error: float
    gain: float
    gain_error: float
    residual: Field

    @property
    def helps(self) -> bool:
        return self.gain > self.gain_error

    def at(self, lon: Floats, lat: Floats, points: Floats, near: Near) -> tuple[Floats, Floats]:
        """The effect on the log of the level, and its variance.

        Values beyond the gauges' range are held to it. Where there is none, the gauges' stand in.
        """
        around = krige([self.residual], points, near, [self.values])[0][0]
        given = self.raster.sample(lon, lat)
        used = np.where(np.isnan(given), around, given.clip(self.values.min(), self.values.max()))
        unexplained = np.where(
            np.isnan(given), self.residual.surprises(self.values)[0].std(), given - used
        )
        variance = (self.slope_error * (used - around)) ** 2 + (self.slope * unexplained) ** 2
        return self.slope * used, variance

    def is_outside(self, lon: Floats, lat: Floats) -> Bools:
        """Of the range that the gauges show, or of the raster."""
        given = self.raster.sample(lon, lat)
        inside: Bools = (given >= self.values.min()) & (given <= self.values.max())
        return ~inside


def fit_drift(level: Field, reach: Reach, raster: Raster, usual_spread: float) -> Drift:
    """Each gauge is hidden in turn: does its covariate explain what its neighbours miss?"""
    values = _at_gauges(raster, reach)
    misses, spreads = level.surprises(level.values)
    misses, unusual = misses / spreads, level.surprises(values)[0] / spreads
    products, squares = misses * unusual, unusual**2
    slope = products.sum() / squares.sum()
    without_own = (products.sum() - products) / (squares.sum() - squares).clip(1e-300)
    left = misses - without_own * unusual
    gains = (misses**2 - left**2) / np.mean(misses**2)
    residual = fit_field(level.patches, level.values - slope * values, level.errors, usual_spread)
    slope_error = np.linalg.norm(left * unusual) / squares.sum()
    gain_error = gains.std(ddof=1) / np.sqrt(len(gains))
    return Drift(raster, values, slope, slope_error, gains.mean(), gain_error, residual)


def _at_gauges(raster: Raster, reach: Reach) -> Floats:
    """A few gauges may lie in empty cells, as on a coast. They take their neighbours' values."""
    values = np.array(raster.sample(reach.lon, reach.lat), dtype=float)
    known, points = np.isfinite(values), reach.tree.data
    if np.mean(~known) > _MOST_UNCOVERED:
        raise InputError(
            f"{raster.name}: it has no value at {counted(int((~known).sum()), 'gauge')} of "
            f"{len(values):,}. Give a raster that covers the network."
        )
    if np.ptp(values[known]) == 0:
        raise InputError(f"{raster.name}: it has one value at all gauges, so it explains nothing.")
    values[~known] = near_gauges(KDTree(points[known]), points[~known]).mean(values[known])
    return values
