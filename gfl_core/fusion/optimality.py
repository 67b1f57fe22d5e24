"""The optimality conditions of the fused lasso, checked from the answer alone."""

import numpy as np

from gfl_core.fusion.curves import Curves
from gfl_core.fusion.min_cut import steepest_split
from gfl_core.graphs.components import components
from gfl_core.support.arrays import Floats, Ints, sum_by

OPTIMALITY_TOLERANCE = 1e-6


def optimality_gap(curves: Curves, edges: Ints, strengths: Floats, shapes: Floats) -> float:
    """The steepest descent open to any part of any group, per observation of the group.

    It is 0 exactly where the Karush-Kuhn-Tucker conditions hold.
    """
    first, second = edges.T
    size = len(curves)
    pull = strengths * np.sign(shapes[first] - shapes[second])
    slopes = curves.derivatives(np.arange(size), shapes)[0]
    slopes += sum_by(first, pull, size) - sum_by(second, pull, size)
    fused = shapes[first] == shapes[second]
    group = components(size, first[fused], second[fused])
    _, upward = steepest_split(group, slopes, first[fused], second[fused], strengths[fused])
    # Moving a set down costs what moving the rest up does, less the whole group's slope.
    downward = upward - sum_by(group, slopes)
    upward[group[shapes >= curves.bounds[1]]] = 0
    downward[group[shapes <= curves.bounds[0]]] = 0
    descent = -np.minimum(upward, downward) / sum_by(group, curves.counts)
    return max(float(descent.max()), 0.0)
