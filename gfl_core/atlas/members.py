"""Which gauges the atlas rests on."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from gfl_core.records.globe import in_space
from gfl_core.records.model import Records
from gfl_core.sampling.sample import Sample
from gfl_core.support.arrays import Ints
from gfl_core.support.caching import cached

# No climate does this between neighbours, but inches or tenths of a millimetre do.
IMPLAUSIBLE_RATIO = 6
_NEIGHBOURS = 5


class Members(NamedTuple):
    """Positions among the fitted stations. Those without coordinates are in neither."""

    used: Ints
    implausible: Ints


@cached
def members_of(records: Records, sample: Sample) -> Members:
    """A single gauge in the wrong unit would make the whole network seem rough."""
    located, extremes = np.flatnonzero(records.located[sample.fitted]), sample.extremes
    if len(located) <= _NEIGHBOURS:
        return Members(located, located[:0])
    sizes = (sample.base + extremes.values[extremes.starts + extremes.counts // 2])[located]
    points = in_space(records.lon, records.lat)[sample.fitted[located]]
    neighbours = np.asarray(KDTree(points).query(points, _NEIGHBOURS + 1)[1])[:, 1:]
    around = np.median(sizes[neighbours], axis=1)
    odd = (sizes > IMPLAUSIBLE_RATIO * around) | (around > IMPLAUSIBLE_RATIO * sizes)
    return Members(located[~odd], located[odd])
