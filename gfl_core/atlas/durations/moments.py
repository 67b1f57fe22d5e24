"""Three numbers by which durations are compared: log mean, L-CV and L-skewness of annual maxima."""

from typing import NamedTuple

import numpy as np
from scipy.special import gamma

from gfl_core.families.gev_lmoments import gev_matching
from gfl_core.families.growth import growth
from gfl_core.support.arrays import Floats

# The mean of a GEV needs a shape below 1.
_SHAPES = (-0.9, 0.9)
_LEAST_CV = 0.02
_TINY = 1e-9


class Moments(NamedTuple):
    """Attributes:
    values: (3, gauges) without the bias of short records.
    influence: (3, gauges, years) each year's part in their errors; the squares sum to a variance.
    """

    values: Floats
    influence: Floats


def measured_moments(maxima: Floats) -> Moments:
    """By the jackknife. `maxima` is (gauges, years), with NaN for none and 5 or more a gauge."""
    order = np.argsort(maxima, axis=1, kind="stable")
    rising = np.take_along_axis(maxima, order, axis=1)
    known, rank = ~np.isnan(rising), np.arange(maxima.shape[1], dtype=np.float64)
    counts, rising = known.sum(axis=1, keepdims=True), np.nan_to_num(rising)

    def terms(ranks: Floats, count: Floats) -> Floats:
        first = ranks / (count - 1)
        return (
            np.array([rising, rising * first, rising * first * (ranks - 1) / (count - 2)]) / count
        )

    whole = _from_weighted(terms(rank, counts * 1.0).sum(axis=2))
    # Without one year, the smaller maxima keep their ranks and the larger ones move down.
    below, above = (terms(rank - shift, counts - 1.0) for shift in (0.0, 1.0))
    without = _from_weighted(
        below.cumsum(axis=2) - below + above.sum(axis=2, keepdims=True) - above.cumsum(axis=2)
    )
    usual = (without * known).sum(axis=2, keepdims=True) / counts
    influence = np.zeros(without.shape)
    by_rank = (usual - without) * known * np.sqrt(1 - 1 / counts)
    np.put_along_axis(influence, order[None].repeat(3, axis=0), by_rank, axis=2)
    # One gauge tells its own bias poorly, so all share one that falls with the years.
    years = counts[:, 0]
    bias = np.average(years * (years - 1) * (usual[..., 0] - whole), axis=1, weights=years)
    return Moments(whole - bias[:, None] / years, influence)


def moments_of(parameters: Floats, index_rate: float) -> Floats:
    """(3, places) of the annual maxima under these curves, which are those of a GEV."""
    index, slope = np.exp(parameters[:2])
    shape = parameters[2].clip(*_SHAPES)
    shape = np.where(np.abs(shape) < _TINY, _TINY, shape)
    location = index * (1 + slope * growth(shape, np.log(np.array(index_rate))))
    scale, two = index * slope * index_rate**shape, growth(shape, np.log(np.array(2.0)))
    mean = np.maximum(location + scale * (gamma(1 - shape) - 1) / shape, _TINY * scale)
    skewness = 2 * growth(shape, np.log(np.array(3.0))) / two - 3
    return np.array([np.log(mean), scale * gamma(1 - shape) * two / mean, skewness])


def parameters_of(moments: Floats, index_rate: float) -> Floats:
    """The inverse of `moments_of`."""
    mean = np.exp(moments[0])
    gev = gev_matching(mean, mean * moments[1].clip(_LEAST_CV), moments[2])
    scale = gev.scale * index_rate**-gev.shape
    # In a desert the level of about one year may be next to nothing.
    index = np.maximum(gev.levels(np.array(1 / index_rate)), 1e-3 * scale)
    return np.array([np.log(index), np.log(scale / index), gev.shape])


def _from_weighted(weighted: Floats) -> Floats:
    """From the first three probability-weighted moments."""
    mean, first, second = weighted[0].clip(_TINY), weighted[1], weighted[2]
    l_scale = np.maximum(2 * first - mean, _TINY * mean)
    skewness = (6 * second - 6 * first + mean) / l_scale
    return np.array([np.log(mean), l_scale / mean, skewness.clip(-1, 1)])
