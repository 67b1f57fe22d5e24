"""How far the groups can be trusted: they were chosen from the data, and may hide differences."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from gfl_core.fusion.fit import Fusion
from gfl_core.inference.dependence import Dependence
from gfl_core.support.arrays import Floats


@dataclass(frozen=True)
class Borrowing:
    """Shares, from 0 to 1, of the variance that pooling seems to save but does not.

    Attributes:
        selection: Lost because stations whose errors agree are the ones that get fused.
        heterogeneity: Of the rest, lost because shapes truly differ inside groups.
    """

    selection: float = 0.0
    heterogeneity: float = 0.0


def assess_borrowing(fusion: Fusion, dependence: Dependence, bartlett: float) -> Borrowing:
    """Stein's unbiased estimate of the fused shapes' squared error, split into its two causes."""
    saving = float((1 - dependence.sample_share).sum())
    if saving < 1e-6:
        return Borrowing()
    selection = float(np.clip(_selection_covariance(fusion, dependence) / saving, 0, 1))
    curves, everyone = fusion.curves, np.arange(len(fusion.shapes))
    misfit = curves.value(everyone, fusion.shapes) - curves.value(everyone, curves.minimisers)
    deviance = 2 * misfit / dependence.sample_inflation / (1 + bartlett / curves.counts)
    dispersion = deviance.sum() / max(saving * (1 - selection), 1e-9)
    freedom = min(_degrees_of_freedom(dependence), len(everyone) - fusion.group_count)
    return Borrowing(selection, _real_share(dispersion, freedom))


def _selection_covariance(fusion: Fusion, dependence: Dependence) -> float:
    """Between fused and own shapes, through the weights of the links that part two groups."""
    first, second = fusion.edges.T
    own, shapes = fusion.curves.steady_shapes, fusion.shapes
    agreement = np.sign(shapes[first] - shapes[second]) * np.sign(own[first] - own[second])
    effect = fusion.loosening * agreement
    ends = np.concatenate([first, second])
    rows, columns = np.tile(ends, 2), np.concatenate([ends, second, first])
    entries = np.concatenate([effect, effect, -effect, -effect])
    laplacian = csr_array((entries, (rows, columns)), shape=(len(own), len(own)))
    return float(np.vdot(laplacian @ dependence.group_errors, dependence.own_errors))


def _degrees_of_freedom(dependence: Dependence) -> float:
    """How many independent differences the stations show (Satterthwaite's approximation)."""
    residuals = dependence.own_errors - dependence.group_errors
    residuals *= np.sqrt(dependence.information)[:, None]
    products = residuals.T @ residuals
    between_blocks = (products**2).sum() - (np.diag(products) ** 2).sum()
    return float(np.trace(products) ** 2 / max(between_blocks, 1e-300))


def _real_share(dispersion: float, freedom: float) -> float:
    """The posterior mean of 1 − 1 / E(dispersion), from a flat prior.

    Unlike the plain estimate it is not 0 merely because a few stations happen to agree.
    """
    noise = (np.arange(2000) + 0.5) / 2000
    log_likelihood: Floats = freedom / 2 * (np.log(noise) - dispersion * noise)
    return float(1 - np.average(noise, weights=np.exp(log_likelihood - log_likelihood.max())))
