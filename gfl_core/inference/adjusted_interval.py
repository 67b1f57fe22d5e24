"""The adjusted interval: the extremes of the level over a region of shape, scale and rate.

docs/intervals.md derives it.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from gfl_core.families.shape_grid import SHAPES, ShapeGrid
from gfl_core.inference.dependence import Dependence, rate_variance
from gfl_core.inference.return_levels import Bounded, Tails, growth, log_events
from gfl_core.inference.shape_pivot import ShapePivot
from gfl_core.support.arrays import Floats, Ints
from gfl_core.support.compiled import compiled

# The shares of the region's radius that the shape may take; the scale and rate get the rest.
_SHAPE_SHARES = np.sin(np.linspace(-np.pi / 2, np.pi / 2, 33))


@dataclass(frozen=True, eq=False)
class AdjustedInterval:
    tails: Tails
    grid: ShapeGrid
    dependence: Dependence
    pivot: ShapePivot

    def shapes(self, confidence: float) -> Bounded:
        fitted = self.tails.shape
        ends = np.tile([-1, 1], (len(fitted), 1)) * ndtri((1 + confidence) / 2)
        place, _ = _crossings(self.pivot.deviates, np.arange(len(fitted)), ends)
        lower, upper = np.interp(place, np.arange(len(SHAPES)), SHAPES).T
        return Bounded(fitted, np.minimum(lower, fitted), np.maximum(upper, fitted))

    def levels(self, stations: Ints, periods: Floats, confidence: float) -> Bounded:
        """One level for each pair of `stations` and `periods`, which have one length."""
        tails, grid = self.tails, self.grid
        log_count = log_events(tails.events_per_year[stations], periods)
        excess = tails.scale[stations] * growth(tails.shape[stations], log_count)
        log_count = np.where(np.isnan(log_count), 1, log_count)
        rate_error = np.sqrt(rate_variance(tails.exceedances, tails.valid_days))[stations]
        inflation, widening = self._inflations(stations, log_count, rate_error)
        radius = (ndtri((1 + confidence) / 2) * np.sqrt(widening))[:, None]

        place, deviate = _crossings(self.pivot.deviates, stations, radius * _SHAPE_SHARES)
        shape = np.interp(place, np.arange(len(SHAPES)), SHAPES)
        log_scale, log_information, skew = (
            _between(table, stations, place)
            for table in (grid.log_scale, grid.log_information, grid.skew)
        )
        rest = np.sqrt((radius**2 - deviate**2).clip(0) * inflation[:, None])
        log_count, rate_error = log_count[:, None], rate_error[:, None]
        # The rest is split between scale and rate in proportion to their effect on the level.
        by_scale = np.exp(-log_information / 2)
        by_rate = rate_error / growth(-shape, log_count)
        unit = rest / np.hypot(by_scale, by_rate)

        def excesses(sign: int) -> Floats:
            scale = np.exp(log_scale + _scale_step(sign * unit * by_scale**2, skew))
            reached: Floats = scale * growth(shape, log_count + sign * unit * by_rate * rate_error)
            return reached

        lower = np.minimum(excesses(-1).min(axis=1), excess)
        upper = np.maximum(excesses(+1).max(axis=1), excess)
        threshold = tails.threshold[stations]
        return Bounded(threshold + excess, threshold + lower, threshold + upper)

    def _inflations(
        self, stations: Ints, log_count: Floats, rate_error: Floats
    ) -> tuple[Floats, Floats]:
        """Variance ratios for this level: of scale and rate, and from their link to the shape."""
        shape, count = self.tails.shape[stations], self.tails.exceedances[stations]
        step = 1e-4
        by_shape = np.log(growth(shape + step, log_count) / growth(shape, log_count)) / step
        by_shape -= 1 / (1 + shape)
        by_scale = np.sqrt((1 + 2 * shape).clip(0.01) / count)
        effects = np.column_stack([by_scale, rate_error / growth(-shape, log_count)])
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


@compiled
def _between(table: Floats, stations: Ints, place: Floats) -> Floats:
    values = np.empty(place.shape)
    for row, station in enumerate(stations):
        for column in range(place.shape[1]):
            left = max(min(int(place[row, column]), table.shape[1] - 2), 0)
            low, high = table[station, left], table[station, left + 1]
            values[row, column] = low + (place[row, column] - left) * (high - low)
    return values


def _scale_step(normal_step: Floats, skew: Floats) -> Floats:
    """The change of log scale that raises the loss as much as `normal_step` would a parabola.

    The loss is taken to be of the gamma form, (exp(−kt) − 1 + kt) / k² times the information,
    which is exact at γ = 0. This is the series of its inverse.
    """
    bend = (skew * normal_step).clip(-1.5, 3)
    step: Floats = normal_step * (1 + bend / 6 + bend**2 / 36)
    return step
