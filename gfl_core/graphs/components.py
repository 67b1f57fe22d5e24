"""Connected components of an edge list."""

import numpy as np

from gfl_core.support.arrays import Ints
from gfl_core.support.compiled import compiled


def components(size: int, first: Ints, second: Ints) -> Ints:
    """(size,) labels from 0, in order of first appearance."""
    return _label(size, np.ascontiguousarray(first), np.ascontiguousarray(second))


@compiled
def _label(size: int, first: Ints, second: Ints) -> Ints:
    """Union-find, with the lowest station as each root. BIC asks too often for SciPy's overhead."""
    parent = np.arange(size)
    for edge in range(len(first)):
        one, other = first[edge], second[edge]
        while parent[one] != parent[other]:
            if parent[one] < parent[other]:
                one, other = other, one
            above, parent[one] = parent[one], parent[other]
            one = above
    count = 0
    for station in range(size):
        if parent[station] == station:
            parent[station], count = count, count + 1
        else:
            parent[station] = parent[parent[station]]
    return parent
