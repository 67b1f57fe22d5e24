"""The symmetric delta-method interval of Yoshida, Momoki and Kawano.

It counts all of a group's exceedances as independent.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from gfl_core.families.family import Tails
from gfl_core.inference.levels import Bounded
from gfl_core.support.arrays import Floats, Ints, sum_by


@dataclass(frozen=True, eq=False)
class PaperInterval:
    """Stations with one label in `group` share their shape."""

    tails: Tails
    group: Ints

    def shapes(self, confidence: float) -> Bounded:
        tails = self.tails
        margin = ndtri((1 + confidence) / 2) * tails.shape_error / np.sqrt(self._pooled_counts)
        return Bounded(tails.shape, tails.shape - margin, tails.shape + margin)

    def levels(self, stations: Ints, periods: Floats, confidence: float) -> Bounded:
        """One level for each pair of `stations` and `periods`, which have one length."""
        tails = self.tails
        hazards, level = tails.period_hazards(stations, periods), tails.levels(stations, periods)
        variance = tails.quantile_variance(stations, hazards, self._pooled_counts[stations])
        margin = ndtri((1 + confidence) / 2) * np.sqrt(variance)
        return Bounded(level, level - margin, level + margin)

    @property
    def _pooled_counts(self) -> Floats:
        return sum_by(self.group, self.tails.sample.extremes.counts)[self.group]
