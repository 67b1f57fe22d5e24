"""Heterogeneity and discordancy by L-moments, after Hosking and Wallis."""

import numpy as np
from scipy.special import fdtri

from gfl_core.support.arrays import Floats, Ints
from gfl_core.validation.kappa import kappa_matching

# With fewer stations, D is the same for all or undefined.
FEWEST_FOR_DISCORDANCY = 5
_SIMULATED_REGIONS = 500


def heterogeneity(ratios: Floats, counts: Ints, rng: np.random.Generator) -> float:
    """H: the spread of the stations' L-CV, in standard deviations above a homogeneous region's."""
    distribution = kappa_matching(*np.average(ratios, axis=0, weights=counts))
    simulated = np.empty((len(counts), _SIMULATED_REGIONS))
    for station, count in enumerate(counts):
        samples = distribution.quantiles(np.sort(rng.random((_SIMULATED_REGIONS, count))))
        simulated[station] = samples @ np.linspace(-1, 1, count) / samples.sum(axis=1)
    spreads = _spread(simulated, counts)
    return float((_spread(ratios[:, :1], counts)[0] - spreads.mean()) / spreads.std(ddof=1))


def _spread(lcv: Floats, counts: Ints) -> Floats:
    deviations = lcv - np.average(lcv, axis=0, weights=counts)
    spread: Floats = np.sqrt(np.average(deviations**2, axis=0, weights=counts))
    return spread


def discordancy(ratios: Floats) -> Floats:
    """(stations,) D: how far each station's three ratios lie from the cloud of all."""
    deviations = ratios - ratios.mean(axis=0)
    inverse = np.linalg.pinv(deviations.T @ deviations)
    distance: Floats = len(ratios) / 3 * np.einsum("ja,ab,jb->j", deviations, inverse, deviations)
    return distance


def critical_discordancy(stations: int) -> float:
    """Hosking and Wallis's 10 % point for the largest D of a region, at most 3."""
    point = fdtri(3, stations - 4, 1 - 0.1 / stations)
    return min(float((stations - 1) * point / (stations - 4 + 3 * point)), 3.0)
