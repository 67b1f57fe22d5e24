"""The level that is exceeded once in a given number of years, on average."""

from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from gfl_core.support.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Tails:
    """A fitted GPD tail for each station. Every array is (stations,).

    Attributes:
        scale: The classical scale s, not the orthogonal one.
        group: Stations with one label share their shape.
    """

    threshold: Floats
    shape: Floats
    scale: Floats
    events_per_year: Floats
    exceedances: Ints
    valid_days: Ints
    group: Ints


@dataclass(frozen=True, eq=False)
class Bounded:
    """Estimates with their intervals. NaN where a level is undefined."""

    estimate: Floats
    lower: Floats
    upper: Floats


def log_events(events_per_year: Floats, periods: Floats) -> Floats:
    """log of the events expected in a period; NaN where the level would be below the threshold."""
    events = events_per_year * periods
    return np.log(np.where(events > 1, events, np.nan))


def growth(shape: Floats, log_count: Floats) -> Floats:
    """(countᵞ − 1) / γ, continuous at γ = 0: the level's excess in units of the scale."""
    factor: Floats = log_count * exprel(shape * log_count)
    return factor


def log_rarity(shape: Floats, excess: Floats) -> Floats:
    """The inverse of `growth`; infinite beyond the end of a bounded tail."""
    stretch = shape * excess
    with np.errstate(all="ignore"):
        return excess * np.where(stretch == 0, 1, np.log1p(stretch.clip(-1)) / stretch)
