"""The errors of a number measured at each gauge. Gauges that saw the same storms err alike."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist, pdist, squareform
from scipy.special import ndtri, stdtrit

from gfl_core.support.arrays import Floats, Ints

_STORM_KM = np.array([10.0, 30, 90, 270, 810])
# Even two gauges at one spot do not catch quite the same rain.
_MOST_SHARED = 0.95
_LEAST_FREEDOM = 3
_MOST_COMPARED = 100
_NEIGHBOURS_COMPARED = 200


@dataclass(frozen=True, eq=False)
class Errors:
    """Attributes:
    points: (gauges, 3) in km.
    variance: (gauges,)
    influence: (gauges, blocks) each storm block's part in the gauge's error.
    exposure: (gauges, blocks) each block's share of the gauge's record.
    shared: Of the variance, what storms of each size in _STORM_KM cause.
    """

    points: Floats
    variance: Floats
    influence: Floats
    exposure: Floats
    shared: Floats

    def covariance(self, gauges: Ints) -> Floats:
        """It falls with distance, and with the time that only one of two gauges observed."""
        points, spread = self.points[gauges], np.sqrt(self.variance[gauges])
        when = np.sqrt(self.exposure[gauges])
        sizes = self.shared > 0
        by_distance = _decay(pdist(points), _STORM_KM[sizes]) @ self.shared[sizes]
        correlation = squareform(by_distance) * (when @ when.T)
        np.fill_diagonal(correlation, 1)
        covariance: Floats = correlation * spread * spread[:, None]
        return covariance


def storm_errors(points: Floats, variance: Floats, influence: Floats, exposure: Floats) -> Errors:
    """`influence` may have any scale at each gauge."""
    from scipy.optimize import nnls  # Slow to import.

    standard = influence / np.linalg.norm(influence, axis=1, keepdims=True).clip(1e-300)
    some = np.unique(np.linspace(0, len(points) - 1, _MOST_COMPARED).astype(int))
    km = cdist(points[some], points)
    km[np.arange(len(some)), some] = np.inf
    others = np.argsort(km, axis=1)[:, : min(_NEIGHBOURS_COMPARED, len(points) - 1)]

    def of_pairs(matrix: Floats) -> Floats:
        return np.take_along_axis(matrix, others, axis=1).ravel()

    when = np.sqrt(exposure)
    design = _decay(of_pairs(km), _STORM_KM) * of_pairs(when[some] @ when.T)[:, None]
    shared = np.zeros(len(_STORM_KM))
    if len(design):
        shared = nnls(design, of_pairs(standard[some] @ standard.T))[0]
    shared /= max(shared.sum() / _MOST_SHARED, 1)
    return Errors(points, variance, standard * np.sqrt(variance)[:, None], exposure, shared)


def student_widening(freedom: float) -> float:
    """Of an error whose variance is itself known with only so many degrees of freedom."""
    return float(stdtrit(max(freedom, _LEAST_FREEDOM), 0.975) / ndtri(0.975))


def _decay(km: Floats, storm_km: Floats) -> Floats:
    decay: Floats = np.exp(-km / storm_km[:, None]).T
    return decay
