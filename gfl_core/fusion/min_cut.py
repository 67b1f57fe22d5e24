"""Which stations of a block gain by moving up together: one minimum cut for all blocks."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from gfl_core.support.arrays import Bools, Floats, Ints, sum_by

# SciPy's capacities are 32-bit integers, and an edge's residual can reach twice its capacity.
_LARGEST_CAPACITY = 2**29


def steepest_split(
    block: Ints, slopes: Floats, first: Ints, second: Ints, strengths: Floats
) -> tuple[Bools, Floats]:
    """In each block, the set S that minimises Σ_S slope + the strength of the edges leaving S.

    Args:
        block, slopes: (stations,) with blocks numbered from 0.
        first, second, strengths: (edges,) each inside one block.

    Returns:
        (stations,) membership of S, and (blocks,) that minimum, computed in floating point.
    """
    size = len(block)
    source, sink = size, size + 1
    total = sum_by(block, np.abs(slopes))
    # An edge stronger than all of its block's slopes together is never cut, however strong.
    capped = np.minimum(strengths, total[block[first]])
    largest = np.full(len(total), 1e-200)
    np.maximum.at(largest, block, np.abs(slopes))
    np.maximum.at(largest, block[first], capped)
    units = (_LARGEST_CAPACITY / largest)[block]
    along = np.ceil(capped * units[first])
    rising = slopes < 0
    stations = np.arange(size)
    tails = np.concatenate([first, second, np.where(rising, source, stations)], dtype=np.int32)
    heads = np.concatenate([second, first, np.where(rising, stations, sink)], dtype=np.int32)
    amounts = np.concatenate([along, along, np.rint(np.abs(slopes) * units)]).astype(np.int32)
    capacity = csr_array((amounts, (tails, heads)), shape=(size + 2, size + 2))

    residual = csr_array(capacity - maximum_flow(capacity, source, sink).flow)
    residual.eliminate_zeros()
    reached = np.zeros(size + 2, dtype=bool)
    reached[breadth_first_order(residual, source, return_predecessors=False)] = True
    upper = reached[:size]
    cut = upper[first] != upper[second]
    crossing = sum_by(block[first[cut]], strengths[cut], len(total))
    return upper, sum_by(block, slopes * upper) + crossing
