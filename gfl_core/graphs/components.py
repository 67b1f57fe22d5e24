"""Connected components of an edge list."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from gfl_core.arrays import Ints


def components(size: int, first: Ints, second: Ints) -> Ints:
    """(size,) labels from 0, in order of first appearance. `first` must be in rising order."""
    row_starts = np.zeros(size + 1, dtype=np.int32)
    np.cumsum(np.bincount(first, minlength=size), out=row_starts[1:])
    links = csr_array((np.ones(len(first)), second.astype(np.int32), row_starts), (size, size))
    return connected_components(links, directed=False)[1].astype(np.int64)
