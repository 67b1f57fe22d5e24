"""Level against period at many places, each curve given by three numbers."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from gfl_core.families.growth import growth
from gfl_core.inference.levels import Bounded
from gfl_core.support.arrays import Floats

# In hazard, from the common threshold up to the index level. Neither level depends on the shape
# that a gauge is fitted with, to first order, so their errors are apart from the shape's.
INDEX_HAZARD = 2.0
# From the index level up to one of about 50 years, where curves are compared.
RARE_HAZARD = 4.0
_STEP = 1e-5
_REFINEMENTS = 2
_AT_ONCE = 20_000


@dataclass(frozen=True, eq=False)
class PlaceCurves:
    """level = index × (1 + slope × growth(shape, log(period × index_rate)))

    Attributes:
        parameters: (3, places) the log of the index, the log of the slope, and the shape.
        doubts: (causes, 3, places) how one standard error of each independent cause moves them.
        index_rate: Events a year above the index level.
    """

    parameters: Floats
    doubts: Floats
    index_rate: float

    @property
    def shapes(self) -> Floats:
        shapes: Floats = self.parameters[2]
        return shapes

    def estimates(self, period: float | Floats) -> Floats:
        return levels_of(self.parameters, self._hazard(period))

    def log_variance(self, period: float | Floats) -> Floats:
        variance: Floats = (self._effects(self.parameters, period) ** 2).sum(axis=0)
        return variance

    def levels(self, period: float | Floats, confidence: float) -> Bounded:
        """The bounds are the extremes over an ellipsoid of curves, so they rise with the period."""
        radius = float(ndtri((1 + confidence) / 2))
        return Bounded(
            self.estimates(period), self._extreme(period, -radius), self._extreme(period, radius)
        )

    def table(self, periods: Floats, confidence: float) -> Floats:
        """(3, places, periods) the estimates and their bounds."""
        places, parts = self.parameters.shape[1], []
        # Few places take many periods at once, and many places few, to spare time and memory.
        for some in np.array_split(
            periods, min(len(periods), 1 + places * len(periods) // _AT_ONCE)
        ):
            repeated = (each.repeat(len(some), -1) for each in (self.parameters, self.doubts))
            curves = PlaceCurves(next(repeated), next(repeated), self.index_rate)
            found = curves.levels(np.tile(some, places), confidence)
            parts.append(np.reshape([found.estimate, found.lower, found.upper], (3, places, -1)))
        return np.concatenate(parts, axis=2)

    def _extreme(self, period: float | Floats, radius: float) -> Floats:
        reached = self.parameters
        for _ in range(_REFINEMENTS):
            effects = self._effects(reached, period)
            direction = effects / np.linalg.norm(effects, axis=0).clip(1e-300)
            reached = self.parameters + radius * np.einsum("cp,ckp->kp", direction, self.doubts)
        return levels_of(reached, self._hazard(period))

    def _effects(self, parameters: Floats, period: float | Floats) -> Floats:
        """(causes, places) on the log of the level."""
        slope, shape, hazard = np.exp(parameters[1]), parameters[2], self._hazard(period)
        rise = slope * growth(shape, hazard)
        by_shape = (slope * growth(shape + _STEP, hazard) - rise) / _STEP
        gradient = np.array([1 + rise, rise, by_shape]) / (1 + rise).clip(1e-3)
        effects: Floats = np.einsum("ckp,kp->cp", self.doubts, gradient)
        return effects

    def _hazard(self, period: float | Floats) -> Floats:
        """Above the index. Undefined where the level would lie below the common threshold."""
        hazard = np.log(period * self.index_rate)
        return np.where(hazard > -INDEX_HAZARD, hazard, np.nan)


def levels_of(parameters: Floats, hazard: Floats) -> Floats:
    """So far above the index."""
    index, slope = np.exp(parameters[:2])
    levels: Floats = index * (1 + slope * growth(parameters[2], hazard)).clip(0)
    return levels


def curve_parameters(log_index: Floats, log_spread: Floats, shape: Floats) -> Floats:
    """The spread is the share of the index level that lies above the common threshold."""
    log_slope = log_spread - np.log(-growth(shape, np.array(-INDEX_HAZARD)))
    return np.array([log_index, log_slope, shape])
