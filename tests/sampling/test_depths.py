from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from gfl_core import InputError, Settings, analyse, read_records
from gfl_core.fitting.pipeline import fit_network
from gfl_core.records.durations import Sliding
from gfl_core.records.exclusions import on_days
from gfl_core.sampling.depths import at_duration
from tests.networks import hourly_rain, maxima_network, network, save_hourly, with_durations

DAILY = network(0, stations=3, days=2200)


@pytest.fixture(scope="module")
def hourly(tmp_path_factory):
    files = save_hourly(tmp_path_factory.mktemp("hours"), stations=2)
    return read_records(*files, unit="mm", stamps="start")


@pytest.mark.parametrize(
    ("text", "days", "factor"), [("3d", 3, 1), ("48h", 2, 1.07), ("144h", 6, 1)]
)
def test_sums_of_days_are_those_of_pandas_also_across_absent_dates(text, days, factor):
    records = on_days(DAILY, np.arange(2200) % 50 != 7)
    table = pd.DataFrame(records.values.T, pd.DatetimeIndex(records.dates))
    expected = table.fillna(0).rolling(f"{days}D").sum().mask(table.isna()) * factor
    found = at_duration(records, text, Sliding()).values
    np.testing.assert_allclose(found.T, expected, atol=1e-7)


def test_any_24_hours_are_the_gauges_day_times_the_factor():
    day, *windows = (
        analyse(DAILY, Settings(quantile=0.97, **more)).to_frame()["return_level"]
        for more in ({}, {"duration": "24h"}, {"duration": "24h", "sliding_factors": "1.2"})
    )
    np.testing.assert_allclose(np.divide(windows, day.to_numpy()).T, [[1.14, 1.2]] * 3, rtol=1e-6)


def test_a_table_counts_as_sliding_until_its_step_is_given():
    table = with_durations(maxima_network(0, stations=3))
    for text, step, factor in [("1h", None, 1), ("1h", "30min", 1.07), ("1d", "1d", 1)]:
        found = at_duration(table, text, Sliding(read_every=step)).values
        np.testing.assert_allclose(found, table.layers[60 if text == "1h" else 1440] * factor)


@pytest.mark.parametrize("hours", [1, 24, 72])
def test_annual_maxima_of_hours_are_those_of_pandas_with_the_factor(hourly, hours):
    rain = hourly_rain(stations=2)[0]
    expected = rain.rolling(hours, min_periods=1).sum().resample("YS").max().T.to_numpy()
    settings = Settings(model="maxima", min_years=5, duration=f"{hours}h")
    found = analyse(hourly, settings).annual_maxima()["maximum"]
    np.testing.assert_allclose(found, expected.ravel() * (1.14 if hours == 1 else 1))


@pytest.mark.parametrize(("text", "days"), [("24h", 1), ("72h", 3)])
def test_overlapping_windows_are_one_event(hourly, text, days):
    fit = fit_network(hourly, Settings(duration=text, quantile=0.9))
    assert np.diff(np.sort(fit.sample.extremes.times[fit.sample.extremes.of(0)])).min() > days
    assert (fit.season.values[0] > fit.sample.base[0]).sum() > 1.3 * fit.sample.extremes.counts[0]


def test_a_day_that_is_left_out_is_in_no_window(hourly):
    day = int(hourly.values[0].argmax())
    settings = Settings(duration="72h", leave_out_values=[("G0", str(hourly.dates[day]))])
    assert np.flatnonzero(np.isnan(fit_network(hourly, settings).records.values)).tolist() == [
        *range(day, day + 4)
    ]
    wrong = DAILY.values.copy()
    wrong[0, 100] = 5000
    settings = Settings(duration="5d", leave_out_values=[("G0", str(DAILY.dates[100]))])
    assert np.nanmax(fit_network(replace(DAILY, values=wrong), settings).records.values) < 1000


def test_a_year_counts_by_its_hours_and_the_share_can_be_lowered(hourly):
    shares = hourly.windows.shares.copy()
    shares[0, :365] = 0.6
    patchy = replace(hourly, windows=replace(hourly.windows, shares=shares))
    usual, lowered = (
        analyse(patchy, Settings(model="maxima", min_years=5, complete_share=share)).to_frame()
        for share in (None, 0.5)
    )
    assert (usual["years"].tolist(), lowered["years"].tolist()) == ([7, 8], [8, 8])


@pytest.mark.parametrize(
    ("records", "settings", "cause"),
    [
        (DAILY, {"duration": "6h"}, "Daily records give whole days"),
        (DAILY, {"duration": "11d"}, "from 1d to 10d"),
        (replace(DAILY, unit="m3/s"), {"duration": "2d"}, "flow is not summed"),
        (DAILY, {"read_every": "1d"}, "is for tables of maxima"),
        (DAILY, {"sliding_factors": "1.1,1.2"}, "none may rise"),
        (DAILY, {"sliding_factors": "0.9"}, "from 1 to 1.5"),
        (DAILY, {"sliding_factors": "1;2"}, "one to four numbers"),
        (DAILY, {"ratios": "1h=0.4"}, "written as 1h/24h=0.45"),
        (DAILY, {"ratios": "24h/1h=2"}, "a shorter window must come first"),
    ],
)
def test_refusals(records, settings, cause):
    with pytest.raises(InputError, match=cause):
        analyse(records, Settings(**settings))
