"""Estimates with their intervals. Whoever reads them need not know which model made them."""

from dataclasses import dataclass
from typing import NamedTuple

from gfl_core.support.arrays import Floats, Ints


class IntervalMethod(NamedTuple):
    interval: str
    confidence: float


@dataclass(frozen=True, eq=False)
class Bounded:
    """Estimates with their intervals. NaN where one is undefined."""

    estimate: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class Levels(Bounded):
    """One return level for each pair of place and period. All arrays have one length.

    Attributes:
        places: Positions among the fitted stations.
        periods: In years.
        annual_probability: That the level is exceeded in a given year.
    """

    places: Ints
    periods: Floats
    annual_probability: Floats
