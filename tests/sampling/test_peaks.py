import numpy as np
import pytest

from gfl_core.sampling import thresholds
from gfl_core.sampling.peaks import find_peaks, undated_sample
from gfl_core.sampling.season import select_season
from gfl_core.sampling.storms import largest_storms
from tests.networks import network, records_of


@pytest.mark.parametrize("quantile", [0.001, 0.5, 0.95, 0.97, 0.98, 0.985, 0.9999])
def test_quantile_is_numpys_inverted_cdf(quantile):
    values = np.random.default_rng(0).random((400, 400))
    values[np.triu_indices(400, 1)] = np.nan
    expected = np.nanquantile(values, quantile, axis=1, method="inverted_cdf")
    found = thresholds.by_quantile(select_season(records_of(values), None), quantile)
    np.testing.assert_array_equal(found, expected)


def test_count_is_the_next_largest_value():
    nan = np.nan
    season = select_season(records_of([[5, 9, nan, 7, 1], [3, nan, nan, 2, nan], [nan] * 5]), None)
    np.testing.assert_array_equal(thresholds.by_count(season, 2), [5, nan, nan])


@pytest.mark.parametrize("run", [0, 1, 2, 7, 60])
def test_declustering_matches_a_day_by_day_walk(run):
    records = network(1, stations=3, gaps=0.2)
    months = (1, 2, 3, 4, 5, 6, 8, 9, 10, 11, 12)
    peaks = find_peaks(select_season(records, months), np.full(3, 12.0), run, 5)
    for station, series in enumerate(records.values):
        events, quiet = [], np.inf
        for date, value in zip(records.dates.tolist(), series, strict=True):
            if date.month not in months:
                quiet = np.inf
            elif value > 12:
                events.append(value if quiet >= run else max(events.pop(), value))
                quiet = 0
            else:
                quiet += 1
        found = peaks.sample.extremes.values[peaks.sample.extremes.of(station)]
        np.testing.assert_array_equal(found, np.sort(events) - 12)


def test_each_useless_gauge_has_its_reason():
    good = np.random.default_rng(0).exponential(5, 3000)
    short = np.where(np.arange(3000) < 300, good, np.nan)
    coarse = np.where(good > 22, 30 + good.round() % 3, 1)
    constant = np.ones(3000)
    gauges = [good, constant * np.nan, constant * 0, constant * 4.2, short, coarse, good.clip(0, 9)]
    season = select_season(records_of(gauges), None)
    peaks = find_peaks(season, thresholds.by_quantile(season, 0.98), 0, 20)
    assert peaks.status == (
        "fitted",
        "empty: no values in the season",
        "dry: every value is 0",
        "stuck: every value is 4.2",
        "short: 6 exceedances, 20 needed",
        "stuck: 3 distinct excesses, 5 needed",
        f"stuck: the largest value, 9, occurs {np.sum(good >= 9)} times",
    )
    assert peaks.sample.fitted.tolist() == [0]


@pytest.mark.parametrize(("decluster", "spans"), [(0, [(2, 5), (5, 7)]), (2, [(2, 7), (10, 11)])])
def test_a_flood_of_several_days_is_one_storm(decluster, spans):
    season = select_season(records_of([0, 0, 8, 9, 0, 7, 0, 0, 0, 0, 6]), None)
    peaks = find_peaks(season, np.array([5.0]), decluster, 1)
    storms = largest_storms(season, peaks, 0, decluster, 2)
    assert storms[0][:2] == (9, "2000-01-04")
    assert [(int(s.dates[0][-2:]), int(s.dates[-1][-2:])) for s in storms] == spans


def test_the_undated_sample_has_the_same_excesses():
    values = network(2, stations=5, gaps=0.2).values.round()
    values[1], values[3, 200:] = np.nan, np.nan
    season = select_season(records_of(values), None)
    levels = thresholds.by_quantile(season, 0.98)
    dated = find_peaks(season, levels, 0, 15).sample
    undated = undated_sample(season, levels, dated.extremes.counts.max(), 15)
    assert undated.fitted.tolist() == dated.fitted.tolist() == [0, 2, 4]
    np.testing.assert_array_equal(undated.extremes.counts, dated.extremes.counts)
    np.testing.assert_array_equal(undated.extremes.values, dated.extremes.values)
