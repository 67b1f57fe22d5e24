import numpy as np
import pytest
from scipy import stats

from gfl_core import InputError, Settings, analyse, read_records
from gfl_core.families.gpd import Gpd
from tests.networks import network


@pytest.fixture(scope="module", params=["adjusted", "paper"])
def result(request):
    return analyse(network(0), Settings(quantile=0.97, interval=request.param))


def test_design_levels_are_scipys_quantiles_with_the_station_tables_intervals(result):
    table = result.design_table()
    assert (
        table.groupby("station")["return_period"].agg(list).tolist()
        == [[2, 5, 10, 20, 50, 100, 200]] * 24
    )
    chance = 1 / (table["return_period"] * table["events_per_year"])
    expected = stats.genpareto.isf(chance, table["shape"], table["threshold"], table["scale"])
    np.testing.assert_allclose(table["return_level"], expected, rtol=1e-12)
    bounds = ["lower", "upper"]
    np.testing.assert_array_equal(
        table.query("return_period == 200")[bounds], result.to_frame(200)[bounds]
    )


def test_the_annual_probability_is_the_share_of_simulated_years_with_an_event():
    times = np.random.default_rng(0).exponential(2, 200_000).cumsum()
    assert Gpd.annual_probability(np.array([2.0])) == pytest.approx(
        len(set(times // 1)) / times[-1], abs=0.003
    )


def test_rarity_is_scipys_tail_probability_and_counts_the_record(result):
    table = result.how_rare(60).dropna(subset="return_period")
    tail = stats.genpareto.sf(60, table["shape"], table["threshold"], table["scale"])
    period = 1 / (tail * table["events_per_year"])
    np.testing.assert_allclose(table["return_period"], period.mask(period > 1e5, np.inf), rtol=1e-9)
    assert table["times_observed"].tolist() == (network(0).values >= 60).sum(axis=1).tolist()
    assert result.how_rare(np.nanmax(network(0).values[3]))["times_observed"][3] == 1


def test_at_the_ends_of_a_periods_interval_the_levels_interval_touches_the_value(result):
    rows = result.how_rare(70)
    checked = 0
    for position in (0, 14, 20):
        for end, bound in (("period_lower", "upper"), ("period_upper", "lower")):
            if np.isfinite(period := rows[end][position]):
                assert result.to_frame(period)[bound][position] == pytest.approx(70, rel=1e-5)
                checked += 1
    assert checked >= 4


def test_a_value_below_the_threshold_has_no_period_and_one_past_the_end_an_infinite_one(result):
    assert (
        result.how_rare(1)[["return_period", "period_lower", "times_observed"]]
        .isna()
        .all(axis=None)
    )
    huge = result.how_rare(1e7)
    assert np.isinf(huge["return_period"]).all()
    assert (huge["annual_probability"] == 0).all()
    with pytest.raises(InputError, match="must be a number"):
        result.how_rare(float("nan"))


def test_the_textbooks_100_year_level_is_100_years_rare(reference_data):
    records = read_records(reference_data / "coles_rain/observations.csv.gz")
    period = analyse(records, Settings(threshold=30)).how_rare(106.3)["return_period"][0]
    assert period == pytest.approx(100, rel=0.005)
