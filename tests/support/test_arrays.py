import numpy as np
import pytest

from gfl_core.support.arrays import order_within


@pytest.mark.parametrize("counts", [[0, 0], [30, 0, 41, 25], [200, 1, 0, 2, 1, 3]])
def test_each_run_is_sorted_and_ties_keep_their_order(counts):
    values = np.random.default_rng(0).integers(0, 9, sum(counts)).astype(float)
    runs = np.arange(len(counts)).repeat(counts)
    expected = sorted(range(len(values)), key=lambda at: (runs[at], values[at]))
    assert order_within(values, np.array(counts)).tolist() == expected
