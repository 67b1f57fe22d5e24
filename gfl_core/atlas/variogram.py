"""How much a number truly differs between places, learnt from gauges whose errors are known."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.linalg import cholesky, lapack, null_space, solve_triangular
from scipy.spatial.distance import cdist
from scipy.special import softmax

from gfl_core.atlas.errors import Errors
from gfl_core.atlas.patches import clusters
from gfl_core.support.arrays import Floats, Ints

_REFERENCE_KM = 100
_LOCAL_KM = 1
# From here on, 1 − exp(−x) is 1 to the last digit.
_BEYOND_LOCAL = 38
# From rough to nearly smooth. `terms_of` takes the first three by roots.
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
        return (self.sills @ terms.reshape(len(terms), -1)).reshape(terms.shape[1:])


def terms_of(km: Floats) -> Floats:
    """(terms, ...) a site's own peculiarity, then each power of the distance."""
    terms = np.empty((len(_POWERS) + 1, *km.shape))
    own, root, plain, steep, steepest = terms
    np.maximum(km, 1e-30, out=plain)
    plain /= _REFERENCE_KM
    # These fill most of a grid's time, and roots are far quicker than powers.
    np.sqrt(plain, out=root)
    np.multiply(plain, root, out=steep)
    np.log(plain, out=steepest)
    steepest *= _POWERS[-1]
    np.exp(steepest, out=steepest)
    own[...], close = 1, km < _BEYOND_LOCAL * _LOCAL_KM
    own[close] = -np.expm1(-km[close] / _LOCAL_KM)
    return terms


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
    data = contrasts @ np.column_stack([values[gauges], guide[gauges]])
    if not len(data):
        return np.zeros((3, len(forms), len(_SPREADS)))
    banded = np.array([_tridiagonal(each, data) for each in np.tensordot(forms, terms, 1)])
    # The covariance is 1 + spread² × form. Each step of its elimination frees one more difference.
    diagonal, beside, seen, guided = banded.transpose(1, 2, 0)[..., None]
    variances, beside = 1 + diagonal * _SPREADS**2, beside * _SPREADS**2
    freed = np.stack([seen, guided], axis=1).repeat(len(_SPREADS), axis=-1)
    for step in range(1, len(data)):
        share = beside[step] / variances[step - 1]
        variances[step] -= share * beside[step]
        freed[step] -= share * freed[step - 1]
    products = np.einsum("nafs,nbfs->abfs", freed / variances[:, None], freed)
    return np.array([np.log(variances).sum(axis=0) + products[0, 0], *products[1]])


def _tridiagonal(matrix: Floats, data: Floats) -> Floats:
    """(4, n) once turned to that form: its diagonal, the entries before it, and the two data.

    That takes a fraction of the time that its eigenvectors would.
    """
    turns, diagonal, beside, scales, _ = lapack.dsytrd(matrix, lower=1)
    banded = np.zeros((4, len(data)))
    banded[0], banded[2:] = diagonal, data.T
    if len(data) > 1:
        banded[1, 1:] = beside
        banded[2:, 1:] = lapack.dormqr("L", "T", turns[1:, :-1], scales, data[1:], 2)[0].T
    return banded
