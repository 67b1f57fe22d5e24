import numpy as np
import pandas as pd
import pytest

from gfl_core import Settings, analyse, read_edges, read_records
from gfl_core.simulation.demo import demo_network
from gfl_core.simulation.examples import EXAMPLE_FILES, example_table


def test_the_demo_is_seeded_and_plausible():
    records = demo_network().records
    np.testing.assert_array_equal(records.values, demo_network.__wrapped__().records.values)
    assert 950 < len(records.ids) < 1050
    assert len(records.dates) == 23 * 184
    assert 0.005 < np.isnan(records.values).mean() < 0.1
    assert 600 < 184 * np.nanmean(records.values) < 1500
    assert 300 < np.nanmax(records.values) < 925  # Japan's record is 922.5 mm.


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "quantile"), [(2000, None), (1, None), (1, 0.98), (2, 0.98)])
def test_auto_recovers_the_regions(seed, quantile):
    demo = demo_network(seed)
    table = (
        analyse(demo.records, Settings(quantile=quantile))
        .to_frame()
        .assign(region=demo.regions, truth=demo.true_shapes)
    )
    overlap = pd.crosstab(table["group"], table["region"])
    assert overlap.idxmax().is_unique
    assert overlap.max().sum() > 0.75 * len(table)
    assert overlap.max(axis=1).sum() > 0.95 * len(table)
    grouped, single = (((table[c] - table["truth"]) ** 2).mean() for c in ("shape", "single_shape"))
    assert grouped < single / 3


def test_the_example_files_read_back(write):
    paths = [write(name, example_table(name).to_csv(index=False)) for name in EXAMPLE_FILES]
    wide, long = (read_records(path, paths[2]) for path in paths[:2])
    np.testing.assert_array_equal(wide.values, long.values)
    assert wide.located.all()
    assert len(read_edges(paths[3], wide)) > len(wide.ids)
