"""The symmetric delta-method interval of Yoshida, Momoki and Kawano.

It counts all of a group's exceedances as independent.
"""

import numpy as np
from scipy.special import exprel, ndtri

from gfl_core.inference.return_levels import Bounded, Tails, growth, log_events
from gfl_core.support.arrays import Floats, Ints, sum_by


def paper_levels(tails: Tails, stations: Ints, periods: Floats, confidence: float) -> Bounded:
    """One level for each pair of `stations` and `periods`, which have one length."""
    shape, scale, count = tails.shape[stations], tails.scale[stations], tails.exceedances[stations]
    group_count = sum_by(tails.group, tails.exceedances)[tails.group[stations]]
    log_count = log_events(tails.events_per_year[stations], periods)
    excess = scale * growth(shape, log_count)

    # The derivative holds the orthogonal scale s(1 + γ) fixed.
    by_shape = scale * log_count**2 * _exprel_slope(shape * log_count) - excess / (1 + shape)
    by_log_rate = scale * np.exp(shape * log_count)
    variance = (
        (by_shape * (1 + shape)) ** 2 / group_count
        + excess**2 * (2 * shape + 1) / count
        + by_log_rate**2 * (1 - count / tails.valid_days[stations]) / count
    )
    level = tails.threshold[stations] + excess
    margin = ndtri((1 + confidence) / 2) * np.sqrt(variance)
    return Bounded(level, level - margin, level + margin)


def paper_shapes(tails: Tails, confidence: float) -> Bounded:
    group_count = sum_by(tails.group, tails.exceedances)[tails.group]
    margin = ndtri((1 + confidence) / 2) * (1 + tails.shape) / np.sqrt(group_count)
    return Bounded(tails.shape, tails.shape - margin, tails.shape + margin)


def _exprel_slope(x: Floats) -> Floats:
    near_zero = np.abs(x) < 1e-4
    safe = np.where(near_zero, 1, x)
    return np.where(near_zero, 1 / 2 + x / 3 + x**2 / 8, (np.exp(safe) - exprel(safe)) / safe)
