"""How much a number truly differs between places, learnt from gauges whose errors are known."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.linalg import cholesky, null_space, solve_triangular
from scipy.spatial.distance import cdist
from scipy.special import softmax

from gfl_core.atlas.errors import Errors
from gfl_core.atlas.patches import clusters
from gfl_core.support.arrays import Floats, Ints

_REFERENCE_KM = 100
_LOCAL_KM = 1
# From rough to nearly smooth.
_POWERS = np.array([0.5, 1.0, 1.5, 1.9])
_LOCAL_SHARES = np.array([0, 0.02, 0.07, 0.2, 0.5, 0.85])
_SPREADS = np.geomspace(0.002, 3, 48)
_BLOCK_GAUGES, _MOST_BLOCKS = 90, 12


class Guide(NamedTuple):
    """Another number, with which this one may rise or fall. `usual_slope` is the prior's spread."""

    values: Floats
    usual_slope: float


class Slope(NamedTuple):
    mean: float
    variance: float


@dataclass(frozen=True, eq=False)
class Variogram:
    """Half the mean squared difference between two places: `sills` times their `terms`."""

    sills: Floats

    def __call__(self, terms: Floats) -> Floats:
        return np.tensordot(self.sills, terms, 1)


def terms_of(km: Floats) -> Floats:
    """(terms, ...) a site's own peculiarity, then each power of the distance."""
    logs = np.log(km.clip(1e-30) / _REFERENCE_KM)
    return np.stack([-np.expm1(-km / _LOCAL_KM), *(np.exp(power * logs) for power in _POWERS)])


def fit_variogram(
    values: Floats, errors: Errors, usual_spread: float, guide: Guide
) -> tuple[Variogram, Slope]:
    """The mean of all candidates, each by its posterior probability.

    So the intervals allow for the variogram's own uncertainty. The prior of the spread at 100 km
    is exponential with the mean `usual_spread`: differences must be shown to be believed.
    """
    alone = np.eye(len(_POWERS) + 1)
    forms = np.array([
        share * alone[0] + (1 - share) * power for share, power in product(_LOCAL_SHARES, alone[1:])
    ])  # fmt: skip
    blocks = clusters(errors.points, _BLOCK_GAUGES)
    chosen = np.unique(np.linspace(0, len(blocks) - 1, _MOST_BLOCKS).round().astype(int))
    deviance, product_with_guide, guide_square = np.sum(
        [_sums(values, guide.values, errors, blocks[block], forms) for block in chosen], axis=0
    )
    slope_precision = guide_square + guide.usual_slope**-2
    slopes = product_with_guide / slope_precision
    deviance += np.log(slope_precision) - slopes * product_with_guide
    log_posterior = np.log(_SPREADS) - _SPREADS / usual_spread - deviance / 2
    posterior = softmax(log_posterior)
    slope = float(np.vdot(posterior, slopes))
    slope_variance = float(np.vdot(posterior, 1 / slope_precision + (slopes - slope) ** 2))
    return Variogram(posterior @ _SPREADS**2 @ forms), Slope(slope, slope_variance)


def _sums(values: Floats, guide: Floats, errors: Errors, gauges: Ints, forms: Floats) -> Floats:
    """(3, forms, spreads) of the differences between these gauges, made independent.

    They are the values' deviance, the values times the guide, and the guide's squares.
    """
    root = cholesky(errors.covariance(gauges), lower=True)
    whitening = solve_triangular(root, np.eye(len(gauges)), lower=True)
    contrasts = null_space(whitening.sum(axis=1)[None]).T @ whitening
    terms = -contrasts @ terms_of(cdist(errors.points[gauges], errors.points[gauges])) @ contrasts.T
    sizes, directions = np.linalg.eigh(np.tensordot(forms, terms, 1))
    seen, guided = ((contrasts @ own[gauges] @ directions)[:, None] for own in (values, guide))
    variances = 1 + sizes.clip(0)[:, None] * _SPREADS[:, None] ** 2
    sums = np.log(variances) + seen**2 / variances, seen * guided / variances, guided**2 / variances
    return np.array([each.sum(axis=2) for each in sums])
