"""Whether each station's extremes look like its fitted tail: the Anderson-Darling test."""

import numpy as np

from gfl_core.families.family import Family, Tails
from gfl_core.sampling.sample import simulated_sample
from gfl_core.support.arrays import Bools, Floats

# The null distribution depends on the shape, but hardly on the size of the sample.
_NULL_SAMPLES, _NULL_SIZE = 1999, 100


def anderson_darling(tails: Tails) -> Floats:
    """(stations,) A²."""
    extremes = tails.sample.extremes
    hazard = tails.hazards(extremes.stations, extremes.values)
    rising, sizes = 2.0 * extremes.ranks + 1, extremes.spread(extremes.counts.astype(float))
    terms = np.log(-np.expm1(-hazard)) * rising - hazard * (2 * sizes - rising)
    statistic: Floats = -extremes.counts - extremes.mean(np.asarray(terms, dtype=float))
    return statistic


def fit_p_values(
    family: type[Family], tails: Tails, alone: Bools, rng: np.random.Generator
) -> Floats:
    """(stations,) by simulation, with the shape estimated for lone stations and else given."""
    observed, nearest = anderson_darling(tails), tails.shape.round(1)
    p_values = np.empty(len(nearest))
    for shape in np.unique(nearest):
        hazards = np.sort(rng.exponential(size=(_NULL_SAMPLES, _NULL_SIZE)))
        simulated = family.of(simulated_sample(family.standard_quantiles(shape, hazards)))
        given = simulated.tails(np.full(_NULL_SAMPLES, shape))
        for stations, fitted in ((alone, simulated.own_tails), (~alone, given)):
            null = np.sort(anderson_darling(fitted))
            here = stations & (nearest == shape)
            p_values[here] = 1 - null.searchsorted(observed[here]) / (_NULL_SAMPLES + 1)
    return p_values
