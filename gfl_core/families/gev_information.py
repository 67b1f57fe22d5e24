"""What one annual maximum tells of the GEV's parameters.

They are moved here in three ways: along the reduced variate, which shifts the location and keeps
the end point; in the log of the scale; and in the shape.
"""

from functools import cache

import numpy as np

from gfl_core.families.growth import growth, growth_by_shape
from gfl_core.support.arrays import Floats

# At −0.5 the information is infinite, which no real record bears out.
_SHAPES = np.linspace(-0.35, 1, 55)
_VARIATES = np.linspace(-4, 80, 1700)


def gev_scores(shapes: Floats, variates: Floats) -> Floats:
    """(3, ...) of values with these reduced variates, −log(−log F)."""
    rate = np.exp(-variates)
    pull = 1 + shapes - rate
    by_scale = pull * growth(-shapes, variates) - 1
    by_shape = pull * growth_by_shape(shapes, variates) * np.exp(-shapes * variates) - variates
    return np.array([1 - rate, by_scale, by_shape])


def whitening(shapes: Floats) -> Floats:
    """(..., 3, 3) lower triangles that make the scores independent, with a variance of 1."""
    entries = [np.interp(shapes, _SHAPES, entry) for entry in _whitenings().reshape(-1, 9).T]
    return np.stack(entries, axis=-1).reshape(*np.shape(shapes), 3, 3)


@cache
def _whitenings() -> Floats:
    scores = gev_scores(*np.broadcast_arrays(_SHAPES[:, None], _VARIATES))
    density = np.exp(-_VARIATES - np.exp(-_VARIATES))
    information = np.einsum("asv,bsv,v->sab", scores, scores, density / density.sum())
    return np.asarray(np.linalg.inv(np.linalg.cholesky(information)), dtype=np.float64)
