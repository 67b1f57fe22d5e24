"""The lowest curve over the depths of several durations that flattens as the duration grows."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gfl_core.support.arrays import Floats
from gfl_core.support.compiled import compiled


@dataclass(frozen=True, eq=False)
class Envelope:
    """Straight between its corners. `minutes` rise, and `depths` has an array for each."""

    minutes: Floats
    depths: list[Floats]

    def at(self, minutes: int) -> Floats:
        after = int(self.minutes.searchsorted(minutes))
        if self.minutes[after] == minutes:
            return self.depths[after]
        shorter, longer = self.minutes[after - 1 : after + 1]
        share = float((minutes - shorter) / (longer - shorter))
        return (1 - share) * self.depths[after - 1] + share * self.depths[after]


def envelope_of(minutes: Sequence[int], depths: Sequence[Floats]) -> Envelope:
    """From the first duration outward, up or down; the depths may end in NaN.

    Halfway between two durations it passes over their power law. It keeps both ends, and of two
    sets of depths the higher has the higher envelope, so periods and bounds keep their order.
    """
    corners, heights = [float(minutes[0])], [depths[0]]
    for (before, lower), (after, higher) in pairwise(zip(minutes, depths, strict=True)):
        corners += [(before * after) ** 0.5, after]
        heights += [np.sqrt(lower * higher), higher]
    lifted, order = np.array(heights), np.argsort(corners)
    _lift(np.array(corners), lifted.reshape(len(corners), -1))
    return Envelope(np.array(corners)[order], [lifted[at] for at in order])


@compiled
def _lift(corners: Floats, heights: Floats) -> None:
    """Raise each of the (corners, n) heights to every chord from the one before it."""
    for at in range(1, len(corners) - 1):
        start, own = heights[at - 1], heights[at]
        for later in range(at + 1, len(corners)):
            share = (corners[at] - corners[at - 1]) / (corners[later] - corners[at - 1])
            end = heights[later]
            for n in range(len(own)):
                chord = start[n] + (end[n] - start[n]) * share
                own[n] = chord if (chord > own[n]) | np.isnan(own[n]) else own[n]
