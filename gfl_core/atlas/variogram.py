"""How much a number truly differs between places, learnt from gauges whose errors are known."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.linalg import cholesky, null_space, solve_triangular
from scipy.spatial.distance import cdist

from gfl_core.atlas.errors import Errors
from gfl_core.atlas.patches import clusters
from gfl_core.support.arrays import Floats, Ints

_REFERENCE_KM = 100
_LOCAL_KM = 1
# From rough to nearly smooth.
_POWERS = np.array([0.5, 1.0, 1.4, 1.8])
_LOCAL_SHARES = np.array([0, 0.02, 0.07, 0.2, 0.5, 0.85])
_SPREADS = np.geomspace(0.002, 3, 48)
_BLOCK_GAUGES, _MOST_BLOCKS = 90, 12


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


def fit_variogram(values: Floats, errors: Errors, usual_spread: float) -> Variogram:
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
    log_posterior = np.log(_SPREADS) - _SPREADS / usual_spread
    for block in chosen:
        log_posterior = log_posterior + _log_likelihood(values, errors, blocks[block], forms)
    posterior = np.exp(log_posterior - log_posterior.max())
    return Variogram(posterior @ _SPREADS**2 @ forms / posterior.sum())


def _log_likelihood(values: Floats, errors: Errors, gauges: Ints, forms: Floats) -> Floats:
    """(forms, spreads) of the differences between these gauges."""
    root = cholesky(errors.covariance(gauges), lower=True)
    whitening = solve_triangular(root, np.eye(len(gauges)), lower=True)
    contrasts = null_space(whitening.sum(axis=1)[None]).T @ whitening
    terms = -contrasts @ terms_of(cdist(errors.points[gauges], errors.points[gauges])) @ contrasts.T
    sizes, directions = np.linalg.eigh(np.tensordot(forms, terms, 1))
    seen = (contrasts @ values[gauges] @ directions)[:, None, :]
    variances = 1 + sizes.clip(0)[:, None, :] * _SPREADS[:, None] ** 2
    log_likelihood: Floats = -(np.log(variances) + seen**2 / variances).sum(axis=2) / 2
    return log_likelihood
