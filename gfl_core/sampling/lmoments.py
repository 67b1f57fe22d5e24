"""Sample L-moments."""

import numpy as np

from gfl_core.sampling.sample import Extremes
from gfl_core.support.arrays import Floats


def lmoments(extremes: Extremes) -> Floats:
    """(4, stations) the first four, unbiased."""
    ranks, sizes = extremes.ranks, extremes.counts.repeat(extremes.counts)
    weighted = [extremes.values]
    for order in (1, 2, 3):
        weighted.append(weighted[-1] * (ranks - order + 1) / (sizes - order))
    b0, b1, b2, b3 = (extremes.mean(values) for values in weighted)
    return np.array([b0, 2 * b1 - b0, 6 * b2 - 6 * b1 + b0, 20 * b3 - 30 * b2 + 12 * b1 - b0])


def lmoment_ratios(extremes: Extremes) -> Floats:
    """(stations, 3) the L-CV, L-skewness and L-kurtosis."""
    l1, l2, l3, l4 = lmoments(extremes)
    return np.column_stack([l2 / l1, l3 / l2, l4 / l2])
