"""Stretches of time that hold whole storms, and so can be taken as independent."""

from dataclasses import dataclass

import numpy as np

from gfl_core.sampling.sample import Extremes, Sample
from gfl_core.support.arrays import Floats, Ints, sum_by

_USUAL_DAYS = 30
_STORMS_A_BLOCK = 10
# Variances need enough blocks to be estimated from; beyond the upper number they only cost memory.
_FEWEST_BLOCKS, _MOST_BLOCKS = 40, 400


@dataclass(frozen=True, eq=False)
class StormBlocks:
    """Attributes:
    cells: (events,) station × blocks + block.
    exposure: (stations, blocks) each block's share of the station's valid days.
    """

    cells: Ints
    exposure: Floats

    def sums(self, per_event: Floats) -> Floats:
        """(events,) to (stations, blocks)."""
        return sum_by(self.cells, per_event, self.exposure.size).reshape(self.exposure.shape)


def storm_blocks(sample: Sample) -> StormBlocks:
    extremes = sample.extremes
    cuts = np.arange(1, len(sample.dates)) if sample.annual else _quiet_days(sample)
    cells = extremes.stations * (len(cuts) + 1) + np.searchsorted(
        cuts, extremes.times, side="right"
    )
    edges = np.concatenate([[0], cuts, [len(sample.dates)]])
    # Gaps are fewer than days, as a rule.
    missed = np.flatnonzero(~sample.observed).searchsorted(
        sample.fitted[:, None] * len(sample.dates) + edges
    )
    observed = np.diff(edges) - np.diff(missed)
    return StormBlocks(cells, observed / observed.sum(axis=1, keepdims=True))


def _quiet_days(sample: Sample) -> Ints:
    """About a month apart, or more where floods are long, and where the network is quietest."""
    extremes, days = sample.extremes, len(sample.dates)
    wanted = max(_USUAL_DAYS, _STORMS_A_BLOCK * storm_length(extremes), days / _MOST_BLOCKS)
    length = max(int(min(wanted, days / _FEWEST_BLOCKS)), 1)
    activity = np.bincount(extremes.times, minlength=days + length)
    choices = np.arange(length, days - length // 2, length)[:, None] + np.arange(length // 2 or 1)
    cuts: Ints = choices[np.arange(len(choices)), activity[choices].argmin(axis=1)]
    return cuts


def storm_length(extremes: Extremes) -> float:
    """The mean length of the run of consecutive days above the threshold that an event is in."""
    times = np.sort(extremes.stations * (extremes.times.max() + 2) + extremes.times)
    runs = np.diff(np.flatnonzero(np.diff(times, prepend=-2, append=-2) != 1))
    return float((runs**2).sum() / runs.sum())
