"""The four-parameter kappa distribution, from which homogeneous regions are simulated."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaln, boxcox

from gfl_core.support.arrays import Floats

_ORDERS = np.arange(1, 5)


@dataclass(frozen=True)
class Kappa:
    """h = 1 is the GPD, with k = −γ; h = −1 is the generalised logistic."""

    location: float
    scale: float
    k: float
    h: float

    def quantiles(self, shares: Floats) -> Floats:
        values: Floats = self.location - self.scale * boxcox(-boxcox(shares, self.h), self.k)
        return values


def kappa_matching(lcv: float, skewness: float, kurtosis: float) -> Kappa:
    """The kappa of mean 1 with these L-moment ratios, or the nearest one there is."""
    from scipy.optimize import least_squares  # Slow to import, and only validation needs it.

    k, h = -skewness, -1.0
    if kurtosis < (1 + 5 * skewness**2) / 6:
        start = np.clip([(1 - 3 * skewness) / (1 + skewness), 1], [-0.9, -0.9], [9, 9])

        def miss(shapes: Floats) -> Floats:
            _, l2, l3, l4 = _lmoments(*shapes)
            return np.array([l3 / l2 - skewness, l4 / l2 - kurtosis])

        k, h = least_squares(miss, start, bounds=([-0.99, -1], [10, 10]), diff_step=[1e-5] * 2).x
    l1, l2, _, _ = _lmoments(k, h)
    return Kappa(1 - lcv * l1 / l2, lcv / l2, k, h)


def _lmoments(k: float, h: float) -> tuple[float, float, float, float]:
    """For location 0 and scale 1. The formulas are 0/0 at k = 0 and at h = 0."""
    k, h = (value if abs(value) > 1e-6 else 1e-6 for value in (k, h))
    other = _ORDERS / h if h > 0 else -k - _ORDERS / h
    if other.min() <= 0:
        return np.nan, np.nan, np.nan, np.nan
    g1, g2, g3, g4 = _ORDERS * np.exp(betaln(1 + k, other) - (1 + k) * np.log(abs(h)))
    return (
        (1 - g1) / k,
        (g1 - g2) / k,
        (3 * g2 - g1 - 2 * g3) / k,
        (g1 - 6 * g2 + 10 * g3 - 5 * g4) / k,
    )
