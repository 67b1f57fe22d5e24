"""The fused lasso, solved exactly by recursive minimum cuts.

Give a block of stations its pooled shape; cut it into those that pull up and those that pull
down; turn the cut edges into linear terms; repeat on the parts. The scheme is that of Hochbaum
(2001) and Chambolle and Darbon (2009).
"""

import numpy as np

from gfl_core.arrays import Floats, Ints, sum_by
from gfl_core.fusion.curves import Curves
from gfl_core.fusion.min_cut import steepest_split
from gfl_core.graphs.components import components

# A cut must gain more than rounding error: this much slope for each observation in its block.
_LEAST_GAIN = 1e-10


def solve_by_cuts(curves: Curves, edges: Ints, strengths: Floats) -> Floats:
    """(stations,) shapes that minimise Σ curve(shape) + Σ strength × |difference of shapes|.

    `edges` is (edges, 2), ordered by its first column, and `strengths` are positive.
    """
    shapes = curves.minimisers.copy()
    stations = np.arange(len(curves))
    first, second = edges.T
    tilt = np.zeros(len(stations))
    # Each part stays on its side of the shape at which it was cut. That keeps the linear terms
    # true, so the end is a stationary point even where a curve is not convex.
    low, high = (np.full(len(stations), bound) for bound in curves.bounds)
    while len(stations):
        block = components(len(stations), first, second)
        sizes = np.bincount(block)
        member = np.empty(len(sizes), dtype=np.int64)
        member[block] = np.arange(len(block))
        start = sum_by(block, shapes[stations]) / sizes
        block_tilt = sum_by(block, tilt)
        pooled = curves.pooled(stations, block, block_tilt, start, low[member], high[member])[block]
        shapes[stations] = pooled
        if not len(first):
            break

        slopes = curves.derivatives(stations, pooled)[0] + tilt
        upper, cut_slope = steepest_split(block, slopes, first, second, strengths)
        gain = np.minimum(sum_by(block, slopes), 0) - cut_slope
        splits = (gain > _LEAST_GAIN * sum_by(block, curves.counts[stations]))[block]

        cut = upper[first] != upper[second]
        pull = np.where(upper[first], strengths, -strengths) * cut
        tilt += sum_by(first, pull, len(tilt)) - sum_by(second, pull, len(tilt))
        low, high = np.where(upper, pooled, low), np.where(upper, high, pooled)

        inside = splits[first] & ~cut
        renumbered = np.cumsum(splits) - 1
        first, second = renumbered[first[inside]], renumbered[second[inside]]
        strengths = strengths[inside]
        stations, tilt, low, high = stations[splits], tilt[splits], low[splits], high[splits]
    return shapes
