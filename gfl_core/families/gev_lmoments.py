"""The generalised extreme-value distribution (GEV) by L-moments, after Hosking and Wallis."""

from typing import NamedTuple

import numpy as np
from scipy.special import gamma

from gfl_core.families.growth import growth
from gfl_core.support.arrays import Floats

# None is 0, where the mean needs another formula.
_SHAPES = np.linspace(-0.995, 0.945, 195)


class GevParameters(NamedTuple):
    location: Floats
    scale: Floats
    shape: Floats

    def levels(self, periods: Floats) -> Floats:
        """`periods` are mean times between exceedances."""
        return self.location + self.scale * growth(self.shape, np.log(periods))


def gev_matching(mean: Floats, l_scale: Floats, l_skewness: Floats) -> GevParameters:
    shape = np.interp(l_skewness, 2 * (3**_SHAPES - 1) / (2**_SHAPES - 1) - 3, _SHAPES)
    stretched = l_scale / growth(shape, np.log(np.array(2.0)))
    above_location = np.interp(shape, _SHAPES, (1 - 1 / gamma(1 - _SHAPES)) / _SHAPES)
    return GevParameters(mean - stretched * above_location, stretched / gamma(1 - shape), shape)


def gev_ratios() -> Floats:
    """(shapes, 2) the L-skewness and L-kurtosis, for shapes of about −0.5 to 0.7."""
    shapes = _SHAPES[(_SHAPES > -0.5) & (_SHAPES < 0.7)]
    two, three, four = (base**shapes - 1 for base in (2, 3, 4))
    return np.column_stack([2 * three / two - 3, (5 * four - 10 * three + 6 * two) / two])
