from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from gfl_core import InputError, Settings, analyse
from tests.networks import maxima_network, maxima_of, network, records_of, with_durations

MAXIMA = Settings(model="maxima", penalty=0)


def rain(years, seed=0):
    days = round(365.25 * years)
    return records_of(np.random.default_rng(seed).exponential(5, days).round(2), "1900-01-01")


@pytest.mark.parametrize(("start", "rule"), [(None, "YS-JAN"), (10, "YS-OCT")])
def test_years_follow_the_calendar_and_never_drift(start, rule):
    records = rain(130)
    table = analyse(records, replace(MAXIMA, year_start=start)).annual_maxima()
    years = pd.Series(records.values[0], pd.DatetimeIndex(records.dates)).resample(rule)
    assert table["maximum"].tolist() == years.max().tolist()
    assert table["year_start"].tolist() == years.max().index.strftime("%Y-%m-%d").tolist()
    assert table["date"].tolist() == years.apply(lambda own: own.idxmax()).astype(str).tolist()
    assert table["counted"].tolist() == (years.count() > 328).tolist()


def test_a_winter_is_one_year_and_cannot_be_split():
    winter = replace(MAXIMA, months=(11, 12, 1, 2))
    table = analyse(rain(20), winter).annual_maxima()
    assert set(table["year_start"].str[5:]) == {"11-01"}
    assert table["counted"].tolist() == [False, *[True] * 19, False]
    with pytest.raises(InputError, match="starts in January would split the season"):
        analyse(rain(20), replace(winter, year_start=1))


def test_maxima_that_crowd_the_turn_of_the_year_bring_advice():
    records = rain(40)
    day = np.arange(len(records.dates)) / 365.25
    records = replace(records, values=records.values * (2 + np.cos(2 * np.pi * day)))
    assert "split-season" in [note.code for note in analyse(records, MAXIMA).notes]
    from_july = analyse(records, replace(MAXIMA, year_start=7))
    assert "split-season" not in [note.code for note in from_july.notes]


def test_an_incomplete_year_is_dropped_and_its_large_value_pointed_out():
    records = rain(20)
    values = records.values.copy()
    values[0, :36] = values[0, 365:402] = np.nan
    values[0, 500] = 300
    result = analyse(replace(records, values=values), MAXIMA)
    assert result.annual_maxima()["counted"][:3].tolist() == [True, False, True]
    row = result.to_frame().iloc[0]
    assert (row["years"], row["flags"]) == (19, "largest value in an incomplete year")
    assert row["upper"] < 300
    assert {"record-dropped", "incomplete-years"} <= {note.code for note in result.notes}


def test_dry_years_lower_the_levels_by_their_share_but_a_sea_level_of_0_is_a_value():
    wet = stats.genextreme.rvs(-0.1, 40, 12, size=30, random_state=0)
    records = maxima_of(np.append(wet, np.zeros(10)))
    result, without = analyse(records), analyse(maxima_of(wet))
    columns = ["return_level", "lower", "upper"]
    np.testing.assert_allclose(result.to_frame(40)[columns], without.to_frame(30)[columns])
    assert result.to_frame(1.3)["return_level"].isna().all()
    assert result.how_rare(80)["return_period"][0] * 0.75 == pytest.approx(
        without.how_rare(80)["return_period"][0]
    )
    assert "dry-years" in [note.code for note in result.notes]
    assert analyse(replace(records, unit="m")).to_frame()["wet_share"][0] == 1


def test_each_station_that_cannot_be_fitted_has_its_reason():
    good, none = np.arange(12.0) ** 1.5 + 20, [np.nan] * 7
    rows = [good, [*good[:5], *none], [0] * 8 + [*good[:4]], [20, 30] * 6, [20] * 5 + [*good[5:]]]
    assert analyse(maxima_of([*rows, [np.nan] * 12])).to_frame()["status"].tolist() == [
        "fitted",
        "short: 5 years, 10 needed",
        "dry: 4 of 12 maxima are above 0, 10 needed",
        "stuck: 2 distinct maxima, 5 needed",
        "stuck: 5 of 12 maxima are 20",
        "empty: no values in the season",
    ]
    with pytest.raises(InputError, match="lower the fewest years to 5"):
        analyse(maxima_of(good[:5]))
    five = analyse(maxima_of(good[:5]), Settings(min_years=5)).to_frame().iloc[0]
    assert five["lower"] < five["return_level"] < five["upper"] < np.inf
    assert "short lone record" in five["flags"]


@pytest.mark.parametrize(
    ("records", "settings", "message"),
    [
        (maxima_network(0), {"model": "peaks"}, "are annual maxima"),
        (maxima_network(0), {"quantile": 0.9}, "--quantile is for peaks"),
        (maxima_network(0), {"months": (6, 7)}, "cannot be cut to a season"),
        (maxima_network(0), {"chi_level": 0.9}, "is for daily values"),
        (maxima_network(0), {"duration": "1h"}, "states no duration"),
        (with_durations(maxima_network(0)), {"duration": "2h"}, "It has 1h, 24h"),
        (rain(12), {"model": "maxima", "decluster": 3}, "--decluster is for peaks"),
        (rain(12), {"year_start": 10}, "or choose the model maxima"),
        (rain(12), {"duration": "12h"}, "give whole days"),
    ],
)
def test_a_setting_that_would_be_ignored_is_refused(records, settings, message):
    with pytest.raises(InputError, match=message):
        analyse(records, Settings(**settings))


def listed(records, threshold):
    values = np.where(records.values > threshold, records.values, np.nan)
    days, years = np.isfinite(values).any(axis=0), np.isfinite(records.values).sum(axis=1) / 365.25
    peaks = {"dates": records.dates[days], "values": values[:, days]}
    return replace(records, **peaks, kind="peaks", record_years=years)


def test_a_list_of_peaks_gives_the_fit_of_its_daily_records():
    records, settings = network(0, stations=6), Settings(threshold=15, graph="nearest", penalty=0.1)
    daily, found = (analyse(own, settings).to_frame() for own in (records, listed(records, 15)))
    same = ["years", "threshold", "exceedances", "shape", "return_level"]
    pd.testing.assert_frame_equal(found[same], daily[same])
    np.testing.assert_allclose(found[["lower", "upper"]], daily[["lower", "upper"]], rtol=0.03)


@pytest.mark.parametrize("settings", [{}, {"threshold": 5}, {"events_per_year": 100}])
def test_no_threshold_reaches_below_the_list(settings):
    records = listed(network(0, stations=6), 15)
    result = analyse(records, Settings(**settings))
    assert result.to_frame()["threshold"].tolist() == np.nanmin(records.values, axis=1).tolist()
    assert any(note.code.startswith("list-") for note in result.notes)
    assert result.link_count > 0
    with pytest.raises(InputError, match="are peaks over a threshold"):
        analyse(records, MAXIMA)
