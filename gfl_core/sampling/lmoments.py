"""Sample L-moments."""

import numpy as np

from gfl_core.sampling.sample import Extremes
from gfl_core.support.arrays import Floats


def lmoment_ratios(extremes: Extremes) -> Floats:
    """(stations, 3) the unbiased sample L-CV, L-skewness and L-kurtosis."""
    ranks, sizes = extremes.ranks, extremes.counts.repeat(extremes.counts)
    weighted = [extremes.values]
    for order in (1, 2, 3):
        weighted.append(weighted[-1] * (ranks - order + 1) / (sizes - order))
    b0, b1, b2, b3 = (extremes.mean(values) for values in weighted)
    l2, l3, l4 = 2 * b1 - b0, 6 * b2 - 6 * b1 + b0, 20 * b3 - 30 * b2 + 12 * b1 - b0
    return np.column_stack([l2 / b0, l3 / l2, l4 / l2])
