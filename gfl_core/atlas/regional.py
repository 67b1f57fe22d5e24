"""One growth curve for the whole network, by L-moments of annual maxima.

The likelihood listens mostly to the many small peaks. This curve listens to the largest.
"""

import numpy as np
from scipy.special import comb

from gfl_core.families.gev_lmoments import gev_matching
from gfl_core.sampling.sample import Sample
from gfl_core.support.arrays import Floats, Ints

_FEWEST_YEARS = 5


def regional_curve(
    sample: Sample, stations: Ints, index: Floats, index_rate: float
) -> Floats | None:
    """(3,) a curve's parameters, for a place whose index is 1. None if all records are short."""
    years = sample.years[stations]
    weights = years * (years >= _FEWEST_YEARS)
    if not weights.any():
        return None
    largest = np.array([expected_largest(sample, span)[stations] for span in (1, 2, 3)])
    one, two, three = np.average(largest / index, axis=1, weights=weights)
    gev = gev_matching(one, two - one, 2 * (three - one) / (two - one) - 3)
    level = gev.levels(np.array(1 / index_rate))
    if not level > 0:
        return None
    return np.array([np.log(level), np.log(gev.scale * index_rate**-gev.shape / level), gev.shape])


def expected_largest(sample: Sample, years: int) -> Floats:
    """(stations,) of so many years, drawn from the record at random.

    Peaks are drawn day by day. That is the mean over all ways to cut the record into years,
    so broken years count too.
    """
    extremes = sample.extremes
    larger = extremes.counts.repeat(extremes.counts) - 1 - extremes.ranks
    if sample.annual:
        record = extremes.spread(sample.years)
        chances = comb(record - 1 - larger, years - 1) / comb(record, years)
    else:
        drawn = extremes.spread(np.minimum(years / sample.years, 1))
        chances = drawn * (1 - drawn) ** larger
    largest: Floats = sample.base + extremes.mean(chances * extremes.values) * extremes.counts
    return largest
