"""The generalised extreme-value distribution (GEV) by L-moments, after Hosking and Wallis."""

from typing import NamedTuple

import numpy as np
from scipy.special import gamma

from gfl_core.families.growth import growth
from gfl_core.support.arrays import Floats

# None is 0, where the mean needs another formula.
_SHAPES = np.linspace(-0.995, 0.945, 195)


class Gev(NamedTuple):
    location: Floats
    scale: Floats
    shape: Floats

    def levels(self, periods: Floats) -> Floats:
        """`periods` are mean times between exceedances."""
        return self.location + self.scale * growth(self.shape, np.log(periods))


def gev_matching(mean: Floats, l_scale: Floats, l_skewness: Floats) -> Gev:
    shape = np.interp(l_skewness, 2 * (3**_SHAPES - 1) / (2**_SHAPES - 1) - 3, _SHAPES)
    stretched = l_scale / growth(shape, np.log(np.array(2.0)))
    above_location = np.interp(shape, _SHAPES, (1 - 1 / gamma(1 - _SHAPES)) / _SHAPES)
    return Gev(mean - stretched * above_location, stretched / gamma(1 - shape), shape)
