import numpy as np
import pandas as pd
import pytest

from gfl_core import Question, read_records
from tests.reading.dialects import random_table


@pytest.mark.parametrize("first_seed", [0, 50, 100])
def test_a_random_network_in_a_random_dialect_reads_back_equal_or_is_asked_about(first_seed, write):
    asked = []
    for seed in range(first_seed, first_seed + 50):
        text, truth = random_table(np.random.default_rng(seed))
        try:
            records = read_records([write("table.csv", text)])
        except Question as question:
            asked.append((seed, question.problem))
            continue
        assert sorted(records.ids) == sorted(truth), f"seed {seed}"
        found = pd.DataFrame(records.values.T, pd.DatetimeIndex(records.dates), list(records.ids))
        assert found.index.isin(truth.index).all(), f"seed {seed}"
        np.testing.assert_array_equal(found.reindex_like(truth), truth, f"seed {seed}")
    assert len(asked) <= 10, "a reader that always asks would pass"
