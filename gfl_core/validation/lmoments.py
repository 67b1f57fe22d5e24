"""Regional frequency analysis of the excesses by L-moments, after Hosking and Wallis."""

import numpy as np
from scipy.special import fdtri

from gfl_core.sampling.peaks import Excesses
from gfl_core.support.arrays import Floats, Ints
from gfl_core.validation.kappa import kappa_matching

# With fewer stations, D is the same for all or undefined.
FEWEST_FOR_DISCORDANCY = 5
_SIMULATED_REGIONS = 500


def lmoment_ratios(excesses: Excesses) -> Floats:
    """(stations, 3) the unbiased sample L-CV, L-skewness and L-kurtosis."""
    ranks, sizes = excesses.ranks, excesses.counts.repeat(excesses.counts)
    weighted = [excesses.values]
    for order in (1, 2, 3):
        weighted.append(weighted[-1] * (ranks - order + 1) / (sizes - order))
    b0, b1, b2, b3 = (excesses.mean(values) for values in weighted)
    l2, l3, l4 = 2 * b1 - b0, 6 * b2 - 6 * b1 + b0, 20 * b3 - 30 * b2 + 12 * b1 - b0
    return np.column_stack([l2 / b0, l3 / l2, l4 / l2])


def regional_gpd(excesses: Excesses) -> tuple[Floats, Floats]:
    """Shapes and scales by the index-flood method, with all stations as one region.

    The index is the mean excess. Excesses start at 0, so the regional L-CV fixes the shape.
    """
    shape = 2 - 1 / np.average(lmoment_ratios(excesses)[:, 0], weights=excesses.counts)
    return np.full(len(excesses.counts), shape), (1 - shape) * excesses.mean(excesses.values)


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
