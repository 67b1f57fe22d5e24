"""The generalised Pareto distribution (GPD) of excesses, for many stations at once.

With θ = γ/s and m = mean(θy / (1 + θy)), the scale s is the best one for γ = m / (1 − m). So
each θ gives a point of the profile curve f(γ) with no search. docs/method.md derives the rest.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from gfl_core.families.family import Family, FamilyWords, Scores, Tails
from gfl_core.families.growth import growth, growth_by_shape, log_rarity
from gfl_core.families.shape_grid import GridPoints, on_grid
from gfl_core.fusion.curves import Curves
from gfl_core.sampling.lmoments import lmoment_ratios
from gfl_core.sampling.sample import Extremes, Sample
from gfl_core.sampling.storm_blocks import StormBlocks
from gfl_core.support.arrays import Floats, Ints
from gfl_core.support.compiled import compiled

SHAPE_BOUNDS = (-0.5, 1.0)
_NODE_SPACING = 0.2
# Of a number that does not overflow.
_LARGEST_LOG = 700
_WORDS = FamilyWords(
    name="GPD",
    model="Each station's peaks over its threshold follow a generalised Pareto distribution",
    formula=(
        "level = threshold + scale / shape × ((return_period × events_per_year)^shape − 1); at "
        "shape 0, threshold + scale × ln(return_period × events_per_year)"
    ),
    sign_convention=(
        "A positive shape is a heavy tail, as in SciPy's genpareto and Coles (2001); Hosking's k "
        "has the opposite sign. The scale is the classical one."
    ),
    period_meaning=(
        "A return period T is the mean time between events above the level, not a schedule. The "
        "annual exceedance probability (AEP) is the chance of one or more in a year, 1 − exp(−1/T)."
    ),
)


@dataclass(frozen=True, eq=False)
class GpdTails(Tails):
    """`scale` is the classical scale s. Errors hold the orthogonal one, s(1 + γ), fixed."""

    @property
    def parameters(self) -> dict[str, Floats]:
        return {
            "threshold": self.sample.base,
            "scale": self.scale,
            "shape": self.shape,
            "events_per_year": self.sample.events_per_year,
        }

    def quantiles(self, stations: Ints, hazards: Floats) -> Floats:
        return self.scale[stations] * growth(self.shape[stations], hazards)

    def hazards(self, stations: Ints, values: Floats) -> Floats:
        return log_rarity(self.shape[stations], values / self.scale[stations])

    def scores(self, blocks: StormBlocks) -> Scores:
        excesses, counts = self.sample.extremes, self.sample.extremes.counts
        shapes, relative = (
            excesses.spread(self.shape),
            excesses.values / excesses.spread(self.scale),
        )
        product = shapes * relative
        damped = relative / (1 + product)
        scale = (1 + shapes) * damped - 1
        shape = relative**2 * _log_remainder(product) - damped - scale / (1 + shapes)
        shape, scale = excesses.standardised(shape), excesses.standardised(scale)

        surplus = blocks.sums(np.ones(len(shape))) - blocks.exposure * counts[:, None]
        rate = surplus / np.sqrt(_rate_variance(self.sample) * counts**2 + 1e-9)[:, None]
        within_event = excesses.mean(shape * scale) * counts
        return Scores(blocks.sums(shape), blocks.sums(scale), rate, within_event)

    @property
    def shape_error(self) -> Floats:
        return 1 + self.shape

    # These two follow simulated single stations, with shapes of −0.15 to 0.3 and n of 20 to 320.
    @property
    def shape_variance(self) -> Floats:
        return (1 + 22 / (self.sample.extremes.counts + 20)) / self.information

    @property
    def shape_bias(self) -> Floats:
        return -2.9 / self.sample.extremes.counts

    def slope_bias(self, scale_inflation: Floats) -> Floats:
        bias: Floats = scale_inflation / (1 + 2 * self.shape.clip(-0.25))
        return bias

    def quantile_effects(self, stations: Ints, hazards: Floats) -> tuple[Floats, Floats]:
        shape, count, step = self.shape[stations], self.sample.extremes.counts[stations], 1e-4
        by_shape = np.log(growth(shape + step, hazards) / growth(shape, hazards)) / step
        by_scale = np.sqrt((1 + 2 * shape).clip(0.01) / count)
        by_rate = np.sqrt(_rate_variance(self.sample))[stations] / growth(-shape, hazards)
        return by_shape - 1 / (1 + shape), np.column_stack([by_scale, by_rate])

    def quantile_variance(self, stations: Ints, hazards: Floats, pooled_counts: Floats) -> Floats:
        shape, scale = self.shape[stations], self.scale[stations]
        count, excess = self.sample.extremes.counts[stations], self.quantiles(stations, hazards)
        by_shape = scale * growth_by_shape(shape, hazards) - excess / (1 + shape)
        by_log_rate = scale * np.exp(shape * hazards)
        variance: Floats = (
            (by_shape * (1 + shape)) ** 2 / pooled_counts
            + excess**2 * (2 * shape + 1) / count
            + by_log_rate**2 * (1 - count / self.sample.valid_steps[stations]) / count
        )
        return variance


@dataclass(frozen=True, eq=False)
class Gpd(Family):
    """Attributes:
    log_scales: (stations, nodes) the best scales at the curves' nodes.
    scale_information: (stations, nodes) the loss's second derivative in the log of the scale.
    scale_skew: (stations, nodes) minus its third derivative, over the second.
    """

    log_scales: Floats
    scale_information: Floats
    scale_skew: Floats

    words = _WORDS
    # Above this there is no variance.
    heavy_shape = 0.5
    # Simulation of single stations gives 5 to 11, for shapes of −0.15 to 0.3 and n of 25 to 120.
    bartlett = 7

    @classmethod
    def of(cls, sample: Sample) -> Self:
        excesses = sample.extremes
        largest, counts = excesses.largest, excesses.counts
        thetas = _theta_nodes(excesses)
        relative = excesses.values / excesses.spread(largest)
        mean_ratio, mean_square, mean_cube, mean_log = _node_means(relative, counts, thetas)

        shapes = mean_ratio / (1 - mean_ratio)
        log_scales = np.log(shapes / thetas * largest[:, None])
        log_rate = mean_ratio * (1 - mean_ratio) ** 2 / (mean_ratio - mean_square)
        n = counts[:, None]
        value = n * (log_scales + (1 + 1 / shapes) * mean_log)
        slope = n * (shapes - mean_log) / shapes**2
        curvature = n * (1 - log_rate) / shapes**2 - 2 * slope / shapes
        curves = Curves.through(
            shapes, value, slope, curvature, SHAPE_BOUNDS, counts, free_parameters=1
        )
        information = n * (1 + 1 / shapes) * (mean_ratio - mean_square)
        skew = (mean_ratio - 3 * mean_square + 2 * mean_cube) / (mean_ratio - mean_square)
        return cls(sample, curves, log_scales, information, skew)

    def tails(self, shapes: Floats) -> Tails:
        return GpdTails(self.sample, shapes, self._scales(shapes))

    def regional_tails(self) -> Tails:
        """The index is the mean excess. Excesses start at 0, so the L-CV fixes the shape."""
        excesses = self.sample.extremes
        shape = 2 - 1 / np.average(lmoment_ratios(excesses)[:, 0], weights=excesses.counts)
        scales = (1 - shape) * excesses.mean(excesses.values)
        return GpdTails(self.sample, np.full(len(scales), shape), scales)

    def quantile_range(
        self, points: GridPoints, hazards: Floats, radii: Floats
    ) -> tuple[Floats, Floats]:
        shape, hazards = points.shapes, hazards[:, None]
        log_scale, log_information, skew = map(points.read, self._scale_on_grid)
        rate_error = np.sqrt(_rate_variance(self.sample))[points.stations, None]
        # A radius is split between scale and rate in proportion to their effect on the level.
        by_scale = np.exp(-log_information / 2)
        by_rate = rate_error / growth(-shape, hazards)
        unit = radii / np.hypot(by_scale, by_rate)

        def excesses(sign: int) -> Floats:
            scale = np.exp(log_scale + _scale_step(sign * unit * by_scale**2, skew))
            reached: Floats = scale * growth(shape, hazards + sign * unit * by_rate * rate_error)
            return reached

        return excesses(-1), excesses(+1)

    @staticmethod
    def standard_quantiles(shape: float, hazards: Floats) -> Floats:
        return growth(np.array(shape), hazards)

    @staticmethod
    def annual_probability(periods: Floats) -> Floats:
        """Of one event or more in a year, if events come independently at this mean spacing."""
        probability: Floats = -np.expm1(-1 / periods)
        return probability

    @cached_property
    def _scale_on_grid(self) -> list[Floats]:
        tables = self.log_scales, np.log(self.scale_information), self.scale_skew
        return on_grid(self.grid.shapes, self.curves.nodes, *tables)

    def _scales(self, shapes: Floats) -> Floats:
        """(stations,) the best classical scale for these shapes.

        It solves mean(y / (s + γy)) = 1 / (1 + γ). The left side is convex and falling in s,
        so Newton's method from the table's value needs only to be kept inside the support.
        """
        excesses, nodes = self.sample.extremes, self.curves.nodes
        rows = np.arange(len(shapes))
        right = (nodes < shapes[:, None]).sum(axis=1)
        share = (shapes - nodes[rows, right - 1]) / (nodes[rows, right] - nodes[rows, right - 1])
        scales: Floats = np.exp(
            (1 - share) * self.log_scales[rows, right - 1] + share * self.log_scales[rows, right]
        )
        # Below this, the largest excess alone would outweigh the right side.
        floor = excesses.largest * ((1 + shapes) / excesses.counts - shapes)
        scales = np.maximum(scales, floor)
        stretched = excesses.spread(shapes) * excesses.values
        for _ in range(50):
            inverse = 1 / (excesses.spread(scales) + stretched)
            terms = excesses.values * inverse
            step = (excesses.mean(terms) - 1 / (1 + shapes)) / excesses.mean(terms * inverse)
            scales = np.maximum(scales + step, np.maximum(floor, scales / 2))
            if np.all(np.abs(step) <= 1e-8 * scales):
                break
        return scales


@compiled
def _node_means(relative: Floats, counts: Ints, thetas: Floats) -> Floats:
    """(4, stations, nodes) of θy / (1 + θy), its square and its cube, and of log(1 + θy).

    Logs are slow, so one is taken of a product of many factors. Those below 1 are inverted, and
    the product is held less 1, which keeps all digits at both ends.
    """
    stations, nodes = thetas.shape
    means, product, first = np.zeros((4, stations, nodes)), np.zeros(nodes), 0
    for station in range(stations):
        theta, count = thetas[station], counts[station]
        ratios, squares = means[0, station], means[1, station]
        cubes, logs = means[2, station], means[3, station]
        at_once = max(int(_LARGEST_LOG / max(np.log1p(theta[-1]), -np.log1p(theta[0]))), 1)
        for begin in range(first, first + count, at_once):
            for value in relative[begin : min(begin + at_once, first + count)]:
                for node in range(nodes):
                    stretched = theta[node] * value
                    ratio = stretched / (1 + stretched)
                    ratios[node] += ratio
                    squares[node] += ratio * ratio
                    cubes[node] += ratio * ratio * ratio
                    product[node] += max(stretched, -ratio) * (1 + product[node])
            for node in range(nodes):
                logs[node] += np.copysign(np.log1p(product[node]), theta[node])
                product[node] = 0
        for kind in range(4):
            for node in range(nodes):
                means[kind, station, node] /= count
        first += count
    return means


def _theta_nodes(excesses: Extremes) -> Floats:
    """(stations, nodes) θ × the largest excess, evenly spaced in log(1 + that).

    The spacing crowds the nodes just below γ = 0 at a station with one huge value, where its
    curve bends sharply. They straddle θ = 0, so no formula meets 0/0, and reach past both bounds.
    """
    lower_quartile = excesses.values[excesses.starts + excesses.counts // 4]
    lowest = -np.log(excesses.counts + 2)
    highest = np.log1p(2.1 * excesses.largest / lower_quartile)
    steps = int(np.ceil((highest - lowest).max() / _NODE_SPACING))
    spacing = (highest - lowest) / steps
    first = np.floor(lowest / spacing - 0.5) + 0.5
    thetas: Floats = np.expm1((first[:, None] + np.arange(steps + 2)) * spacing[:, None])
    return thetas


def _rate_variance(sample: Sample) -> Floats:
    """Of the log of the rate, if days were independent."""
    counts = sample.extremes.counts
    variance: Floats = (1 - counts / sample.valid_steps) / counts
    return variance


def _scale_step(normal_step: Floats, skew: Floats) -> Floats:
    """The change of log scale that raises the loss as much as `normal_step` would a parabola.

    The loss is taken to be of the gamma form, (exp(−kt) − 1 + kt) / k² times the information,
    which is exact at γ = 0. This is the series of its inverse.
    """
    bend = (skew * normal_step).clip(-1.5, 3)
    step: Floats = normal_step * (1 + bend / 6 + bend**2 / 36)
    return step


def _log_remainder(x: Floats) -> Floats:
    """(log(1 + x) − x / (1 + x)) / x², continuous at 0."""
    near_zero = np.abs(x) < 1e-4
    safe = np.where(near_zero, 1, x)
    return np.where(near_zero, 1 / 2 - 2 * x / 3, (np.log1p(safe) - safe / (1 + safe)) / safe**2)
