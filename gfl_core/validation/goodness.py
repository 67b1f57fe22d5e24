"""Whether each station's excesses look like its fitted GPD: the Anderson-Darling test."""

import numpy as np

from gfl_core.families.gpd import profile_likelihood
from gfl_core.inference.return_levels import growth, log_rarity
from gfl_core.sampling.peaks import Excesses
from gfl_core.support.arrays import Bools, Floats

# The null distribution depends on the shape, but hardly on the size of the sample.
_NULL_SAMPLES, _NULL_SIZE = 1999, 100


def anderson_darling(excesses: Excesses, shapes: Floats, scales: Floats) -> Floats:
    """(stations,) A²."""
    hazard = log_rarity(excesses.spread(shapes), excesses.values / excesses.spread(scales))
    rising, sizes = 2.0 * excesses.ranks + 1, excesses.spread(excesses.counts.astype(float))
    terms = np.log(-np.expm1(-hazard)) * rising - hazard * (2 * sizes - rising)
    statistic: Floats = -excesses.counts - excesses.mean(np.asarray(terms, dtype=float))
    return statistic


def fit_p_values(
    excesses: Excesses, shapes: Floats, scales: Floats, alone: Bools, rng: np.random.Generator
) -> Floats:
    """(stations,) by simulation, with the shape estimated for lone stations and else given."""
    observed = anderson_darling(excesses, shapes, scales)
    nearest = shapes.round(1)
    p_values = np.empty(len(shapes))
    for shape in np.unique(nearest):
        hazards = np.sort(rng.exponential(size=(_NULL_SAMPLES, _NULL_SIZE))).ravel()
        counts = np.full(_NULL_SAMPLES, _NULL_SIZE)
        samples = Excesses(growth(shape, hazards), np.arange(len(hazards)), counts)
        profile = profile_likelihood(samples)
        given = np.full(_NULL_SAMPLES, shape)
        for stations, fitted in ((alone, profile.curves.minimisers), (~alone, given)):
            null = np.sort(anderson_darling(samples, fitted, profile.scales(fitted)))
            here = stations & (nearest == shape)
            p_values[here] = 1 - null.searchsorted(observed[here]) / (_NULL_SAMPLES + 1)
    return p_values
