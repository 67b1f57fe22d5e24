"""Names for the kinds of array in use, and sums and sorting by label."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
# For kernels: an index that cannot be negative is quicker.
Positions: TypeAlias = NDArray[np.uint32]
Codes: TypeAlias = NDArray[np.signedinteger[Any]]
Bools: TypeAlias = NDArray[np.bool_]
Dates: TypeAlias = NDArray[np.datetime64]

_MOST_PADDED = 4


def sum_by(labels: Ints, values: Floats | Ints, size: int = 0) -> Floats:
    """The sum of the values under each label from 0, for at least `size` labels."""
    return np.bincount(labels, values, size).astype(np.float64, copy=False)


def sum_rows_by(labels: Ints, rows: Floats) -> Floats:
    """The sum of the rows under each label from 0."""
    membership = csr_array((np.ones(len(labels)), (labels, np.arange(len(labels)))))
    return np.asarray(membership @ rows, dtype=np.float64)


def order_within(values: Floats, counts: Ints) -> Ints:
    """The stable order that sorts each run of so many finite values, which lie end to end."""
    longest = counts.max(initial=0)
    if longest * len(counts) > _MOST_PADDED * len(values):
        return np.lexsort((values, np.arange(len(counts)).repeat(counts)))
    # Many short sorts are several times quicker than that one by two keys.
    filled = np.arange(longest) < counts[:, None]
    rows = np.full(filled.shape, np.inf)
    rows[filled] = values
    order: Ints = rows.argsort(axis=1, kind="stable") + (counts.cumsum() - counts)[:, None]
    return order[filled]
