"""The generalised extreme-value distribution (GEV) of annual maxima, for many stations at once.

F(x) = exp(−exp(−Y)), where x = location + scale × growth(shape, Y) and Y is the reduced variate.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from gfl_core.families.family import Family, FamilyWords, Scores, Tails
from gfl_core.families.gev_information import gev_scores, whitening
from gfl_core.families.gev_lmoments import gev_matching
from gfl_core.families.gev_profile import Profile, best_at, loss_at, parameters, profile_on
from gfl_core.families.growth import growth, growth_by_shape, log_rarity
from gfl_core.families.shape_grid import GridPoints, on_grid
from gfl_core.fusion.curves import Curves
from gfl_core.sampling.lmoments import lmoments
from gfl_core.sampling.sample import Sample
from gfl_core.sampling.storm_blocks import StormBlocks
from gfl_core.support.arrays import Floats, Ints

SHAPE_BOUNDS = (-0.5, 1.0)
# Weights are made from shapes that a prior of this spread has drawn toward the network's.
STEADYING_SPREAD = 0.1
# Shapes, and the mean slope of a curve there in simulated records of 15 to 60 years.
_SLOPE_BIAS = (-0.2, 0, 0.1, 0.2, 0.4), (0.55, -0.2, -0.45, -0.55, -0.8)
# Likewise, times the years: of the location, in scales, and of the log of the scale.
_LOCATION_BIAS, _SCALE_BIAS = 0.4, -1.2
# The levels at the reduced variates −0.83 and 1.17 hardly depend on the shape.
_LOW_RATE = 2.3
_WORDS = FamilyWords(
    name="GEV",
    model="Each station's annual maxima follow a generalised extreme-value distribution",
    formula=(
        "level = location + scale / shape × (y^−shape − 1), with y = −ln(1 − 1 / (return_period × "
        "wet_share)); at shape 0, location − scale × ln(y). wet_share is the share of the years "
        "whose maximum is not 0"
    ),
    sign_convention=(
        "A positive shape is a heavy tail, as in Coles (2001); SciPy's genextreme and Hosking's k "
        "have the opposite sign."
    ),
    period_meaning=(
        "For annual maxima, a return period T means an annual exceedance probability (AEP) of 1/T. "
        "It is not a schedule."
    ),
)


def _side(bound: float, count: int) -> Floats:
    """Crowded near 0, where the curve of a station with one huge value bends sharply."""
    steps = np.sinh((np.arange(count) + 0.5) / (count - 0.5) * np.arcsinh(10 * bound))
    nodes: Floats = bound * (steps / steps[-1])
    return nodes


_NODES = np.concatenate([_side(SHAPE_BOUNDS[0], 14)[::-1], _side(SHAPE_BOUNDS[1], 16)])


@dataclass(frozen=True, eq=False)
class GevTails(Tails):
    """Years with a maximum of 0 are not among the extremes; they lower `events_per_year`."""

    location: Floats

    @property
    def parameters(self) -> dict[str, Floats]:
        own = {"location": self.location, "scale": self.scale, "shape": self.shape}
        return own | {"wet_share": self.sample.events_per_year}

    def quantiles(self, stations: Ints, hazards: Floats) -> Floats:
        rise = growth(self.shape[stations], _variates(hazards))
        return self.location[stations] + self.scale[stations] * rise

    def hazards(self, stations: Ints, values: Floats) -> Floats:
        with np.errstate(over="ignore", divide="ignore"):
            hazards: Floats = -np.log(-np.expm1(-np.exp(-self._variates_of(stations, values))))
        return hazards

    def scores(self, blocks: StormBlocks) -> Scores:
        """Each is rid of what it shares with those before it, station by station."""
        maxima, apart = self.sample.extremes, list[Floats]()
        variates = self._variates_of(maxima.stations, maxima.values)
        for score in gev_scores(maxima.spread(self.shape), variates):
            for other in apart:
                score = score - other * maxima.spread(maxima.mean(score * other) * maxima.counts)
            apart.append(maxima.standardised(score))
        location, scale, shape = map(blocks.sums, apart)
        return Scores(shape, scale, location, np.zeros(len(self.shape)))

    @cached_property
    def shape_error(self) -> Floats:
        return self._whitening[:, 2, 2]

    @property
    def information(self) -> Floats:
        return _information(self._counts, self.shape_error)

    # These two follow the L-moments of simulated records of 8 to 60 years.
    @property
    def shape_variance(self) -> Floats:
        variance: Floats = (0.55 + 1.5 * self.shape.clip(0)) * (1 + 2.5 / self._counts)
        return variance / self._counts

    @property
    def shape_bias(self) -> Floats:
        bias: Floats = -(0.5 + 2.2 * self.shape.clip(-0.15))
        return bias / self._counts

    def quantile_bias(self, stations: Ints, hazards: Floats) -> Floats:
        rise = growth(self.shape[stations], _variates(hazards))
        return (_LOCATION_BIAS + _SCALE_BIAS * rise) * (self.scale / self._counts)[stations]

    def rate_hazards(self, stations: Ints, rate: float) -> Floats:
        chances = -np.expm1(-rate) / self.sample.events_per_year[stations]
        hazards: Floats = -np.log(chances.clip(max=0.99))
        return hazards

    def slope_bias(self, scale_inflation: Floats) -> Floats:
        """A year holds one maximum, so storms inflate nothing."""
        return np.interp(self.shape, *_SLOPE_BIAS)

    def quantile_effects(self, stations: Ints, hazards: Floats) -> tuple[Floats, Floats]:
        effects = self._effects(stations, hazards) / self.quantiles(stations, hazards)[:, None]
        others = effects[:, [1, 0]] / np.sqrt(self._counts[stations, None])
        return effects[:, 2] / self.shape_error[stations], others

    def quantile_variance(self, stations: Ints, hazards: Floats, pooled_counts: Floats) -> Floats:
        location, scale, shape = self._effects(stations, hazards).T ** 2
        variance: Floats = shape / pooled_counts + (location + scale) / self._counts[stations]
        return variance

    def _effects(self, stations: Ints, hazards: Floats) -> Floats:
        """(n, 3) on a quantile, of the independent errors that a single maximum would leave."""
        shape, variates = self.shape[stations], _variates(hazards)
        moves = np.exp(shape * variates), growth(shape, variates), growth_by_shape(shape, variates)
        gradient = self.scale[stations] * np.array(moves)
        effects: Floats = np.einsum("nab,bn->na", self._whitening[stations], gradient)
        return effects

    def _variates_of(self, stations: Ints, values: Floats) -> Floats:
        reduced = (values - self.location[stations]) / self.scale[stations]
        return log_rarity(self.shape[stations], reduced)

    @property
    def _counts(self) -> Ints:
        return self.sample.extremes.counts

    @cached_property
    def _whitening(self) -> Floats:
        return whitening(self.shape)


@dataclass(frozen=True, eq=False)
class Gev(Family):
    profile: Profile

    words = _WORDS
    heavy_shape = 0.5
    # Simulation of single stations gives 2 to 3, for shapes of −0.2 to 0.4 and 15 to 60 years.
    bartlett = 3

    @classmethod
    def of(cls, sample: Sample) -> Self:
        maxima, profile = sample.extremes, profile_on(sample.extremes, _NODES)
        nodes = np.tile(_NODES, (len(sample), 1))
        tables = profile.loss, profile.slope, profile.curvature
        curves = Curves.through(nodes, *tables, SHAPE_BOUNDS, maxima.counts, free_parameters=2)
        precision = _information(maxima.counts, whitening(np.array(curves.common_shape))[2, 2])
        trust = precision / (precision + STEADYING_SPREAD**-2)
        return cls(sample, replace(curves, trust=trust), profile)

    def tails(self, shapes: Floats) -> GevTails:
        nearest = np.abs(_NODES - shapes[:, None]).argmin(axis=1)
        start = self.profile.u[np.arange(len(shapes)), nearest]
        location, scale = best_at(self.sample.extremes, shapes, start)
        return GevTails(self.sample, shapes, scale, location)

    def regional_tails(self) -> GevTails:
        """The index is the mean."""
        maxima = self.sample.extremes
        mean, l_scale, l_third = lmoments(maxima)[:3]
        ratios = np.average([l_scale / mean, l_third / l_scale], axis=1, weights=maxima.counts)
        return self.matching(mean, mean * ratios[0], np.full(len(mean), ratios[1]))

    def matching(self, mean: Floats, l_scale: Floats, l_skewness: Floats) -> GevTails:
        location, scale, shape = gev_matching(mean, l_scale, l_skewness)
        return GevTails(self.sample, shape, scale, location)

    def quantile_range(
        self, points: GridPoints, hazards: Floats, radii: Floats
    ) -> tuple[Floats, Floats]:
        shape, variates = points.shapes, _variates(hazards)[:, None]
        location, log_scale, shift, shift_bend, widen, widen_bend = map(points.read, self._ridge)
        error = self.sample.extremes.counts[points.stations, None] ** -0.5
        rise = growth(shape, variates)

        def levels(radius: Floats) -> Floats:
            """The radius is split between the ridge and the variate, by their effects there."""
            by_ridge, by_variate = shift + widen * rise, (1 + shape * rise) * error
            for _ in range(2):
                unit = radius / np.hypot(by_ridge, by_variate)
                root, step = unit * by_ridge, unit * by_variate * error
                # The variate's loss is n(eˢ − 1 − s), and this is the series of its inverse.
                risen = growth(shape, variates + step * (1 - step / 6 + step**2 / 36))
                wider = np.exp(root * (widen + root * widen_bend))
                by_ridge = shift + 2 * root * shift_bend
                by_ridge += (widen + 2 * root * widen_bend) * wider * risen
                by_variate = wider * (1 + shape * risen) * error * (1 - step / 3)
            moved = root * (shift + root * shift_bend)
            reached: Floats = location + np.exp(log_scale) * (moved + wider * risen)
            return reached

        return levels(-radii), levels(radii)

    @staticmethod
    def standard_quantiles(shape: float, hazards: Floats) -> Floats:
        return growth(np.array(shape), _variates(hazards))

    @staticmethod
    def annual_probability(periods: Floats) -> Floats:
        return 1 / periods

    @staticmethod
    def mean_times(periods: Floats) -> Floats:
        times: Floats = -1 / np.log1p(-1 / np.where(periods > 1, periods, np.nan))
        return times

    @cached_property
    def plain_shapes(self) -> Floats:
        """By L-moments, which scatter half as much as the likelihood's on short records."""
        mean, l_scale, l_third, _ = lmoments(self.sample.extremes)
        return gev_matching(mean, l_scale, l_third / l_scale).shape

    def unbiased_tails(self, shapes: Floats) -> GevTails:
        best, counts = self.tails(shapes), self.sample.extremes.counts
        location = best.location - _LOCATION_BIAS * best.scale / counts
        return replace(best, location=location, scale=best.scale * np.exp(-_SCALE_BIAS / counts))

    def low_rate(self, stations: Ints) -> float:
        return _LOW_RATE

    @cached_property
    def _ridge(self) -> list[Floats]:
        """On the grid: the best location and log scale, and how they follow the end point.

        Each follows as a parabola in the signed root of the deviance, through a point either side.
        """
        maxima, best, sides = self.sample.extremes, self.profile, []
        location, scale = parameters(maxima, _NODES, best.u, best.a)
        for sign in (-1, 1):
            u = best.u - sign * 1.7 * best.u_error
            loss, a = loss_at(maxima, _NODES, u)
            there, wider = parameters(maxima, _NODES, u, a)
            root = sign * np.sqrt(2 * (loss - best.loss))
            sides.append(
                (root, np.array([(there - location) / scale, np.log(wider / scale)]) / root)
            )
        (low_root, low), (high_root, high) = sides
        bends = (high - low) / (high_root - low_root)
        slopes = high - bends * high_root
        tables = location, np.log(scale), slopes[0], bends[0], slopes[1], bends[1]
        return on_grid(self.grid.shapes, self.curves.nodes, *tables)


def _information(counts: Ints, shape_error: Floats) -> Floats:
    """Simulated short records bend their curves less than the theory of long ones says."""
    information: Floats = counts**2 / (counts + 7) / shape_error**2
    return information


def _variates(hazards: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        variates: Floats = -np.log(-np.log1p(-np.exp(-hazards)))
    return variates
