"""How a tail of a given shape grows with the rarity of an event."""

import numpy as np
from scipy.special import exprel

from gfl_core.support.arrays import Floats


def growth(shape: Floats, log_count: Floats) -> Floats:
    """(countᵞ − 1) / γ, continuous at γ = 0: the level's excess in units of the scale."""
    factor: Floats = log_count * exprel(shape * log_count)
    return factor


def growth_by_shape(shape: Floats, log_count: Floats) -> Floats:
    """The derivative of `growth`."""
    x = shape * log_count
    near_zero = np.abs(x) < 1e-4
    safe = np.where(near_zero, 1, x)
    slope = np.where(near_zero, 1 / 2 + x / 3 + x**2 / 8, (np.exp(safe) - exprel(safe)) / safe)
    return log_count**2 * slope


def log_rarity(shape: Floats, excess: Floats) -> Floats:
    """The inverse of `growth`; infinite beyond the end of a bounded tail."""
    stretch = shape * excess
    with np.errstate(all="ignore"):
        return excess * np.where(stretch == 0, 1, np.log1p(stretch.clip(-1)) / stretch)
