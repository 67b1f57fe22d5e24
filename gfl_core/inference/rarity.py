"""The reverse of a return level: the mean time between events above a given value."""

from collections.abc import Callable

import numpy as np

from gfl_core.inference.return_levels import Bounded, Tails, log_rarity
from gfl_core.support.arrays import Floats, Ints

LONGEST_PERIOD = 100_000
_BISECTIONS = 24


def annual_probability(periods: Floats) -> Floats:
    """Of one event or more in a year, if events come independently at this mean spacing."""
    probability: Floats = -np.expm1(-1 / periods)
    return probability


def return_periods(
    tails: Tails, stations: Ints, value: float, levels: Callable[[Ints, Floats], Bounded]
) -> Bounded:
    """NaN where the value is not above the threshold; infinite beyond LONGEST_PERIOD.

    The interval holds the periods whose own interval, from `levels`, holds the value.
    """
    shape, rate = tails.shape[stations], tails.events_per_year[stations]
    excess = (value - tails.threshold[stations]) / tails.scale[stations]
    with np.errstate(over="ignore"):
        estimate = np.exp(log_rarity(shape, excess)) / rate
    estimate[estimate > LONGEST_PERIOD] = np.inf

    def period_at_which(bound: str) -> Floats:
        low, high = -np.log(rate), np.full(len(stations), np.log(LONGEST_PERIOD))
        reached = getattr(levels(stations, np.exp(high)), bound) >= value
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            above = getattr(levels(stations, np.exp(middle)), bound) >= value
            low, high = np.where(above, low, middle), np.where(above, middle, high)
        return np.where(reached, np.exp((low + high) / 2), np.inf)

    shortest = np.minimum(period_at_which("upper"), estimate)
    longest = np.maximum(period_at_which("lower"), estimate)
    return Bounded(*(np.where(excess > 0, p, np.nan) for p in (estimate, shortest, longest)))
