"""The usual methods for annual maxima, each fitted to the same sample as the fused GEV."""

import numpy as np
from scipy.spatial import KDTree

from gfl_core.families.gev_lmoments import GevParameters, gev_matching
from gfl_core.records.globe import in_space
from gfl_core.records.model import Records
from gfl_core.sampling.lmoments import lmoments
from gfl_core.sampling.sample import Sample
from gfl_core.support.arrays import Floats

OWN_LMOMENTS, GUMBEL = "station-wise L-moments", "Gumbel by moments"
NEAREST_FLOOD = "index flood of the nearest"
_NEAREST = 20


def maxima_rivals(records: Records, sample: Sample) -> dict[str, GevParameters]:
    """Index flood with the nearest gauges needs the coordinates of all."""
    maxima = sample.extremes
    mean, l_scale, l_third, _ = lmoments(maxima)
    squares = maxima.mean((maxima.values - maxima.spread(mean)) ** 2)
    scale = np.sqrt(6 * squares * maxima.counts / (maxima.counts - 1)) / np.pi
    rivals = {
        OWN_LMOMENTS: gev_matching(mean, l_scale, l_third / l_scale),
        GUMBEL: GevParameters(mean - np.euler_gamma * scale, scale, np.zeros(len(mean))),
    }
    if records.located[sample.fitted].all():
        points = in_space(records.lon, records.lat)[sample.fitted]
        region = KDTree(points).query(points, np.arange(min(_NEAREST, len(points))) + 1)[1]

        def regional(ratio: Floats) -> Floats:
            means: Floats = np.average(ratio[region], axis=1, weights=maxima.counts[region])
            return means

        spread, skewness = regional(l_scale / mean), regional(l_third / l_scale)
        rivals[NEAREST_FLOOD] = gev_matching(mean, mean * spread, skewness)
    return rivals


def rival_levels(rival: GevParameters, sample: Sample, periods: Floats) -> Floats:
    """(stations, periods), with the allowance for dry years that the fused fit makes."""
    chances = (1 / (sample.events_per_year * periods[:, None])).clip(max=1 - 1e-9)
    return rival.levels(-1 / np.log1p(-chances)).T
