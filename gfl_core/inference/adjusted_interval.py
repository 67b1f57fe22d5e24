"""The adjusted interval: the extremes of the level over a region of shape, scale and location.

docs/intervals.md derives it.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from gfl_core.families.family import Family, Tails
from gfl_core.families.shape_grid import GridPoints
from gfl_core.inference.dependence import Dependence
from gfl_core.inference.levels import Bounded
from gfl_core.inference.shape_pivot import ShapePivot
from gfl_core.support.arrays import Floats, Ints
from gfl_core.support.compiled import compiled

# The shares of the region's radius that the shape may take; scale and location get the rest.
_SHAPE_SHARES = np.sin(np.linspace(-np.pi / 2, np.pi / 2, 33))


@dataclass(frozen=True, eq=False)
class AdjustedInterval:
    family: Family
    tails: Tails
    dependence: Dependence
    pivot: ShapePivot

    def shapes(self, confidence: float) -> Bounded:
        fitted = self.tails.shape
        ends = np.tile([-1, 1], (len(fitted), 1)) * ndtri((1 + confidence) / 2)
        lower, upper = self._reach(np.arange(len(fitted)), ends)[0].shapes.T
        return Bounded(fitted, np.minimum(lower, fitted), np.maximum(upper, fitted))

    def levels(self, stations: Ints, periods: Floats, confidence: float) -> Bounded:
        """One level for each pair of `stations` and `periods`, which have one length."""
        hazards = self.tails.period_hazards(stations, periods)
        quantiles = self.tails.quantiles(stations, hazards)
        hazards = np.where(np.isnan(hazards), 1, hazards)
        inflation, widening = self._inflations(stations, hazards)
        radius = (ndtri((1 + confidence) / 2) * np.sqrt(widening))[:, None]

        points, deviate = self._reach(stations, radius * _SHAPE_SHARES)
        rest = np.sqrt((radius**2 - deviate**2).clip(0) * inflation[:, None])
        lowest, highest = self.family.quantile_range(points, hazards, rest)
        # Alone, an unsure shape hides a short record's low bias. A group's sure one lays it bare.
        exposed = 1 - self.dependence.pooled_share[stations]
        bias = exposed * self.tails.quantile_bias(stations, hazards).clip(max=0)
        lower = np.minimum(lowest.min(axis=1), quantiles)
        upper = np.maximum(highest.max(axis=1) - bias, quantiles)
        base = self.tails.sample.base[stations]
        return Bounded(base + quantiles, base + lower, base + upper)

    def _reach(self, stations: Ints, deviates: Floats) -> tuple[GridPoints, Floats]:
        steps, reached = _crossings(self.pivot.deviates, stations, deviates)
        return GridPoints(self.family.grid, stations, steps), reached

    def _inflations(self, stations: Ints, hazards: Floats) -> tuple[Floats, Floats]:
        """Variance ratios for this level: of scale and location, and from their link to shape."""
        by_shape, effects = self.tails.quantile_effects(stations, hazards)
        variance = np.einsum("ja,jab,jb->j", effects, self.dependence.others[stations], effects)
        covariance = 2 * by_shape * (effects * self.pivot.cross[stations]).sum(axis=1)
        widening = 1 + covariance / (by_shape**2 * self.pivot.variance[stations] + variance)
        return variance / (effects**2).sum(axis=1), widening.clip(1, 2)


@compiled
def _crossings(deviates: Floats, stations: Ints, targets: Floats) -> tuple[Floats, Floats]:
    """Where the stations' rows reach their rising targets, in grid steps; and what they reach."""
    place, reachable, last = np.empty(targets.shape), np.empty(targets.shape), deviates.shape[1] - 1
    for row, station in enumerate(stations):
        own, right = deviates[station], 1
        for column in range(targets.shape[1]):
            target = reachable[row, column] = min(max(targets[row, column], own[0]), own[last])
            while right < last and own[right] < target:
                right += 1
            share = (target - own[right - 1]) / max(own[right] - own[right - 1], 1e-300)
            place[row, column] = last if targets[row, column] > own[last] else right - 1 + share
    return place, reachable
