"""A second family, written against the seam alone: Weibull excesses, scale × hazard^shape."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gamma

from gfl_core.families.family import Family, FamilyWords, Scores, Tails
from gfl_core.families.shape_grid import on_grid, shape_grid
from gfl_core.fusion.curves import Curves
from gfl_core.sampling.lmoments import lmoment_ratios

BOUNDS = (0.4, 2.2)
# With log(scale) + this × shape as the other parameter, the two scores are uncorrelated.
_CENTRE = 1 - np.euler_gamma


@dataclass(frozen=True, eq=False)
class WeibullTails(Tails):
    @property
    def parameters(self):
        rate = self.sample.events_per_year
        own = {"scale": self.scale, "shape": self.shape}
        return {"threshold": self.sample.base, **own, "events_per_year": rate}

    def quantiles(self, stations, hazards):
        return self.scale[stations] * hazards ** self.shape[stations]

    def hazards(self, stations, values):
        return (np.maximum(values, 0) / self.scale[stations]) ** (1 / self.shape[stations])

    def scores(self, blocks):
        extremes, counts = self.sample.extremes, self.sample.extremes.counts
        hazards = self.hazards(extremes.stations, extremes.values)
        shape = extremes.standardised((hazards - 1) * (np.log(hazards) - _CENTRE))
        scale = extremes.standardised(hazards)
        surplus = blocks.sums(np.ones(len(shape))) - blocks.exposure * counts[:, None]
        rate, within_event = (
            surplus / np.sqrt(counts)[:, None],
            extremes.mean(shape * scale) * counts,
        )
        return Scores(blocks.sums(shape), blocks.sums(scale), rate, within_event)

    @property
    def shape_error(self):
        return self.shape * np.sqrt(6) / np.pi

    def slope_bias(self, scale_inflation):
        return scale_inflation / (2 * self.shape)

    def quantile_effects(self, stations, hazards):
        by_scale = (self.shape / np.sqrt(self.sample.extremes.counts))[stations]
        return np.log(hazards) - _CENTRE, np.column_stack([by_scale, by_scale / hazards])

    def quantile_variance(self, stations, hazards, pooled_counts):
        by_shape, others = self.quantile_effects(stations, hazards)
        of_shape = (by_shape * self.shape_error[stations]) ** 2 / pooled_counts
        return self.quantiles(stations, hazards) ** 2 * (of_shape + (others**2).sum(axis=1))


@dataclass(frozen=True, eq=False)
class Weibull(Family):
    log_scales: np.ndarray

    words = FamilyWords("Weibull", "Peaks follow a Weibull law", "scale × hazard^shape", "", "")
    heavy_shape, bartlett = 2, 1

    @classmethod
    def of(cls, sample):
        extremes, shapes = sample.extremes, np.linspace(0.3, 2.3, 21)
        mean_log = extremes.mean(np.log(extremes.values))[:, None]

        def log_scales(shapes):
            powers = [extremes.mean(extremes.values ** (1 / shape)) for shape in shapes]
            return np.log(powers).T * shapes

        def loss(shapes):
            each = np.log(shapes) + (log_scales(shapes) - mean_log) / shapes + mean_log + 1
            return extremes.counts[:, None] * each

        left, middle, right = (loss(shapes + step) for step in (-1e-4, 0, 1e-4))
        slope, curvature = (right - left) / 2e-4, (right - 2 * middle + left) / 1e-8
        nodes = np.tile(shapes, (len(sample), 1))
        curves = Curves.through(nodes, middle, slope, curvature, BOUNDS, extremes.counts, 1)
        (on_shapes,) = on_grid(shape_grid(curves).shapes, nodes, log_scales(shapes))
        return cls(sample, curves, on_shapes)

    def tails(self, shapes):
        extremes = self.sample.extremes
        scales = extremes.mean(extremes.values ** extremes.spread(1 / shapes)) ** shapes
        return WeibullTails(self.sample, shapes, scales)

    def regional_tails(self):
        extremes = self.sample.extremes
        shape = -np.log2(1 - np.average(lmoment_ratios(extremes)[:, 0], weights=extremes.counts))
        scales = extremes.mean(extremes.values) / gamma(1 + shape)
        return WeibullTails(self.sample, np.full(len(scales), shape), scales)

    def quantile_range(self, points, hazards, radii):
        shapes, hazards = points.shapes, hazards[:, None]
        error = shapes * np.hypot(1, 1 / hazards)
        error /= np.sqrt(self.sample.extremes.counts)[points.stations, None]
        best = points.read(self.log_scales) + shapes * np.log(hazards)
        return np.exp(best - radii * error), np.exp(best + radii * error)

    @staticmethod
    def standard_quantiles(shape, hazards):
        return hazards**shape

    @staticmethod
    def annual_probability(periods):
        return 1 / periods
