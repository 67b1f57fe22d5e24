from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from gfl_core import Settings
from gfl_core.fitting.pipeline import fit_network
from gfl_core.graphs.madogram import NEIGHBOURS, maxima_dependence
from gfl_core.results.result import result_of
from tests.networks import maxima_network, network

NOWHERE = np.full((2, 3), np.nan)


def chi(first, second):
    return maxima_dependence(np.array([first, second]), NOWHERE).rows(np.array([0]))[0, 1]


@pytest.mark.parametrize("shared", [0, 0.3, 0.8, 1])
def test_chi_is_the_share_of_the_storms_that_two_stations_have_in_common(shared):
    common, first, second = 1 / np.random.default_rng(0).exponential(size=(3, 20_000))
    pair = (np.maximum(shared * common, (1 - shared) * own) for own in (first, second))
    assert chi(*pair) == pytest.approx(shared, abs=0.02)


def test_ranks_are_those_of_the_common_years_and_ties_share_one():
    first, second = maxima_network(0, gaps=0.2).values[:2].round(-1)
    both = np.isfinite(first + second)
    gaps = np.abs(stats.rankdata(first[both]) - stats.rankdata(second[both]))
    madogram = gaps.sum() / 2 / (both.sum() ** 2 - 1)
    assert chi(first, second) == pytest.approx(2 - (1 + 2 * madogram) / (1 - 2 * madogram))
    assert chi(first[:9], first[:9]) == 0


def test_only_neighbours_are_linked_and_a_record_from_other_years_gets_its_nearest():
    records = maxima_network(0, stations=60, gaps=0)
    values = records.values.copy()
    values[59] = values[0]
    values[30, :25], values[np.arange(60) != 30, 25:] = np.nan, np.nan
    result = result_of(replace(records, values=values, lat=np.full(60, 48.0)), Settings(cutoff=0.2))
    first, second = result.links.in_use.T
    assert (second - first).max() <= NEIGHBOURS
    assert {(29, 30), (30, 31)} <= set(zip(first, second, strict=True))


def test_daily_records_keep_the_chi_of_their_days():
    records = network(0, stations=6, days=4200)
    models = (Settings(model=model, cutoff=0.5) for model in ("peaks", "maxima"))
    peaks, maxima = (fit_network(records, settings).fusion.edges for settings in models)
    assert peaks.tolist() == maxima.tolist()
