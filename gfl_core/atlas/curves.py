"""Level against period at many places, each curve given by three numbers."""

from dataclasses import dataclass
from functools import cached_property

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
# Levels, so many that the work on them stays in the processor's cache.
_AT_ONCE = 4_000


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

    def estimates(self, period: float | Floats) -> Floats:
        return levels_of(self.parameters, _hazard(period, self.index_rate))

    def log_variance(self, period: float | Floats) -> Floats:
        gradient = _gradient(self.parameters, _hazard(period, self.index_rate))
        variance: Floats = (np.einsum("ckp,kp->cp", self.doubts, gradient) ** 2).sum(axis=0)
        return variance

    def levels(self, period: float | Floats, confidence: float) -> Bounded:
        return Bounded(*self.bands.levels(_hazard(period, self.index_rate), confidence))

    @cached_property
    def bands(self) -> "CurveBands":
        covariance = np.einsum("cjp,ckp->jkp", self.doubts, self.doubts)
        return CurveBands(self.parameters, covariance, self.index_rate)


@dataclass(frozen=True, eq=False)
class CurveBands:
    """All that levels and bounds need. `covariance` is (3, 3, places), of all causes together."""

    parameters: Floats
    covariance: Floats
    index_rate: float

    @property
    def shapes(self) -> Floats:
        shapes: Floats = self.parameters[2]
        return shapes

    def table(self, periods: Floats, confidence: float) -> Floats:
        """(3, places, periods) the estimates and their bounds."""
        hazards, places = _hazard(periods, self.index_rate)[:, None], self.parameters.shape[1]
        table, at_once = np.empty((3, places, len(periods))), 1 + _AT_ONCE // max(len(periods), 1)
        for first in range(0, places, at_once):
            run = slice(first, first + at_once)
            own = self.parameters[:, None, run], self.covariance[:, :, None, run]
            levels = CurveBands(*own, self.index_rate).levels(hazards, confidence)
            table[:, run] = levels.swapaxes(1, 2)
        return table

    def levels(self, hazard: Floats, confidence: float) -> Floats:
        """The bounds are the extremes over an ellipsoid of curves, so they rise with the period."""
        radius, first = float(ndtri((1 + confidence) / 2)), self._steepest(self.parameters, hazard)
        reached = [self.parameters]
        for signed in (-radius, radius):
            refined = self._steepest(self.parameters + signed * first, hazard)
            reached.append(self.parameters + signed * refined)
        return np.array([levels_of(each, hazard) for each in reached])

    def _steepest(self, parameters: Floats, hazard: Floats) -> Floats:
        """The move of one standard error that most raises the level, as seen from these curves."""
        gradient = _gradient(parameters, hazard)
        move = np.einsum("jk...,k...->j...", self.covariance, gradient)
        variance = np.einsum("k...,k...->...", move, gradient)
        steepest: Floats = move / np.sqrt(np.where(variance > 0, variance, np.inf))
        return steepest


def _gradient(parameters: Floats, hazard: Floats) -> Floats:
    """Of the log of the level, by the three parameters."""
    slope, shape = np.exp(parameters[1]), parameters[2]
    rise = slope * growth(shape, hazard)
    by_shape = (slope * growth(shape + _STEP, hazard) - rise) / _STEP
    gradient: Floats = np.array([1 + rise, rise, by_shape]) / (1 + rise).clip(1e-3)
    return gradient


def _hazard(period: float | Floats, index_rate: float) -> Floats:
    """Above the index. Undefined where the level would lie below the common threshold."""
    hazard = np.log(period * index_rate)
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
