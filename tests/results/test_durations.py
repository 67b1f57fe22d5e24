"""The atlas at every duration, and how rare a depth or a storm is by it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks.rain_series import Network, rain_series
from gfl_core import InputError, Settings, analyse, read_records
from gfl_core.atlas.curves import CurveBands
from gfl_core.atlas.durations.tied_curves import TiedCurves
from gfl_core.atlas.kriging import Field
from gfl_core.records.durations import parse_duration
from gfl_core.results import atlas as atlases
from gfl_core.results.result import result_of
from tests.networks import hourly_rain, maxima_network, network, save_hourly

SERIES = rain_series(Network(5, 7, side_km=100, years=15), 0, places=6)
PLACES = list(zip(SERIES.lon, SERIES.lat, strict=True))
FIXED = Settings(events_per_year=4, cutoff=0.3, penalty=0.1)
BOUNDED = ["return_level", "lower", "upper"]


def atlas_of(records=SERIES.records, **settings):
    return analyse(records, replace(FIXED, **settings)).atlas()


def assert_never_crosses(table):
    """Of one kind of duration: whole days, or any windows."""
    sizes = [table[name].nunique() for name in ("point", "duration_min", "return_period")]
    depths = table[BOUNDED].to_numpy().reshape(*sizes, 3)
    minutes = table["duration_min"].unique()[:, None, None]
    assert np.isfinite(depths).all()
    assert (np.diff(depths, axis=1) > 0).all()
    assert (np.diff(depths / minutes, axis=1) < 0).all()
    assert (np.diff(depths, axis=2) >= 0).all()
    assert (np.diff(depths[..., [1, 0, 2]]) >= 0).all()


@pytest.mark.parametrize("kind", ["h", "d"])
def test_curves_never_cross(kind):
    durations = [f"{count}{kind}" for count in range(1, 241 if kind == "h" else 11)]
    assert_never_crosses(atlas_of().at(PLACES, [2, 5, 100, 10_000], durations=durations))


@pytest.mark.parametrize("stations", [1, 8])
def test_nor_do_they_where_the_maxima_themselves_cross(stations):
    tables = [maxima_network(seed, stations, years=12, gaps=0) for seed in range(4)]
    sizes = {10: 1, 60: 0.9, 120: 3, 1440: 1}
    layers = tuple((m, sizes[m] * own.values) for m, own in zip(sizes, tables, strict=True))
    records = replace(tables[-1], duration=1440, by_duration=layers)
    assert_never_crosses(analyse(records).atlas().at(None, [1.5, 2, 20, 1000]))


def test_a_duration_does_not_depend_on_which_others_are_asked_for():
    whole = atlas_of().at(PLACES[:2], 50)
    assert whole["duration"].unique().tolist() == [*atlas_of().durations]
    for duration in ("2h", "24h", "168h"):
        alone = atlas_of().at(PLACES[:2], 50, durations=duration)
        np.testing.assert_allclose(alone[BOUNDED], whole[whole["duration"] == duration][BOUNDED])


def test_daily_records_keep_their_day_and_any_window_has_its_factor():
    atlas = atlas_of(network(0, stations=8))
    usual = atlas.at((8.4, 48), 50)
    table = atlas.at((8.4, 48), 50, durations="1d,24h,2d,48h,10d,240h").set_index("duration")
    np.testing.assert_allclose(table.loc[["1d"], BOUNDED], usual[BOUNDED])
    assert table["factor"].tolist() == [1, 1.14, 1, 1.07, 1, 1]
    windows, days = table[BOUNDED][1::2].to_numpy(), table[BOUNDED][::2].to_numpy()
    np.testing.assert_allclose((windows / days).T, [[1.14, 1.07, 1]] * 3)
    own = atlas_of(network(0, stations=8), sliding_factors=[1.1]).at((8.4, 48), 50, durations="24h")
    np.testing.assert_allclose(own[BOUNDED], 1.1 * usual[BOUNDED])


def test_in_a_mixed_network_the_factor_is_that_of_the_nearest_gauge_with_the_duration():
    table = atlas_of().at(None, 50, durations="1h,24h").set_index(["point", "duration"])["factor"]
    assert table["G0"].tolist() == [1.14, 1]
    assert table["G11"].tolist() == [1.14, 1.14]


def test_depths_are_near_the_truth_and_the_intervals_hold_it():
    found = []
    for seed in range(4):
        series = rain_series(Network(12, side_km=150), seed, places=12)
        atlas = atlas_of(series.records, sliding_factors=[1])
        for hours in (1, 6, 72):
            table = atlas.at(np.column_stack([series.lon, series.lat]), 10, durations=f"{hours}h")
            truth = series.true_depths(hours, table["annual_probability"][0], years=2000)
            found.append(table[BOUNDED].to_numpy() / truth[:, None])
    estimate, lower, upper = np.concatenate(found).T
    assert abs(np.log(estimate).mean()) < 0.04
    assert np.mean((lower < 1) & (upper > 1)) > 0.9
    assert np.median(upper - lower) < 0.45


def test_copies_of_a_duration_are_no_new_evidence():
    table = maxima_network(0, stations=8)
    layers = tuple((minutes, table.values * (minutes / 1440) ** 0.4) for minutes in (60, 180, 1440))
    found = analyse(replace(table, duration=1440, by_duration=layers)).atlas().at((8.4, 48), 50)
    widths = np.log(found["upper"] / found["lower"]).to_numpy()
    assert (widths[:2] >= 0.99 * widths[2]).all()
    assert (widths[:2] < 1.15 * widths[2]).all()
    growth = found["return_level"] / found["return_level"].iloc[-1]
    np.testing.assert_allclose(growth, (found["duration_min"] / 1440) ** 0.4, rtol=0.005)


def test_daily_and_hourly_gauges_lend_to_each_other():
    records, at_daily, at_hourly = SERIES.records, PLACES[11], PLACES[0]

    def level(records, place, duration):
        return atlas_of(records).at(place, 10, durations=duration)["return_level"][0]

    def wetter(row):
        more = np.where(np.arange(12) == row, 1.4, 1)[:, None]
        sums = {minutes: own * more for minutes, own in records.windows.sums.items()}
        return replace(
            records, values=records.values * more, windows=replace(records.windows, sums=sums)
        )

    assert level(wetter(11), at_daily, "1h") > 1.05 * level(records, at_daily, "1h")
    assert level(wetter(0), at_hourly, "1d") > 1.1 * level(records, at_hourly, "1d")


def test_the_fused_shapes_reach_the_other_durations():
    fused, apart = (
        atlas_of(network(0, stations=8), penalty=penalty).at(None, 200, durations="3d")
        for penalty in (5, 0)
    )
    assert (fused["shape"] - apart["shape"]).abs().max() > 0.002


def test_nothing_shorter_than_the_step_is_made_up_but_by_the_users_ratios():
    with pytest.raises(InputError, match=r"no duration under 1h.*10min/1h=SHARE"):
        atlas_of().at(PLACES[0], durations="10min")
    atlas = atlas_of(ratios={"30min/1h": 0.8, "10min/30min": 0.5})
    table = atlas.at(PLACES[0], 50, durations="10min,30min,45min,1h")
    shares = table[BOUNDED] / table[BOUNDED].iloc[-1]
    np.testing.assert_allclose(shares.iloc[:2].T, [[0.4, 0.8]] * 3)
    assert table["method"].tolist() == ["ratio", "ratio", "ratio", "atlas"]
    assert table["flags"].str.contains("your own ratio").tolist() == [True, True, True, False]


@pytest.mark.parametrize(
    ("ratios", "cause"),
    [
        ("30min/1h=0.4", "the curves would cross"),
        ("30min/1h=1.1", "the curves would cross"),
        ("2h/24h=0.5", "give 2h themselves"),
        ("30min/24h=0.3", "must rest on 1h"),
    ],
)
def test_ratios_that_cannot_hold_are_refused(ratios, cause):
    with pytest.raises(InputError, match=cause):
        atlas_of(ratios=ratios).at(PLACES[0])


def test_far_from_the_only_hourly_gauge_there_is_a_flag_and_then_no_number():
    records = rain_series(Network(1, 7, years=10), 0).records
    records = replace(records, lon=30 + 0.7 * np.arange(8), lat=np.zeros(8))
    table = atlas_of(records).at(None, 10, durations="1h,24h").set_index(["duration", "point"])
    assert table.loc["24h", "return_level"].notna().all()
    assert table.loc["1h", "return_level"].notna().tolist() == [True] * 4 + [False] * 4
    assert table.loc["1h", "flags"].str.contains("gives this duration").tolist()[1:3] == [
        False,
        True,
    ]


def test_a_duration_without_complete_years_says_so():
    with pytest.raises(InputError, match="5 or more complete years"):
        atlas_of(network(0, stations=6, days=1500), events_per_year=8).at(None, durations="2d")
    short = atlas_of(rain_series(Network(1, years=4), 0).records, events_per_year=8)
    assert short.durations == ("24h",)
    assert any("for 1h, 2h, 3h" in note.text for note in short.notes)


def test_a_single_gauge_without_coordinates_has_its_own_table_and_no_surface():
    alone = rain_series(Network(1, years=15), 0).records
    atlas = atlas_of(replace(alone, lon=alone.lon * np.nan))
    table = atlas.at(None, [2, 100])
    assert set(table["point"]) == {"G0"}
    assert table["lon"].isna().all()
    assert_never_crosses(table)
    own = np.nanmax(alone.windows.sums[360][0].reshape(15, -1), axis=1)
    two_years = table[table["duration"] == "6h"]["return_level"].iloc[0]
    assert np.quantile(own, 0.35) < two_years < np.quantile(own, 0.85)
    for refused in (lambda: atlas.at((30, 0)), atlas.grid):
        with pytest.raises(InputError, match="5 or more places"):
            refused()


@pytest.mark.parametrize("model", ["peaks", "maxima"])
def test_rarity_is_the_inverse_of_the_levels(model):
    atlas = analyse(
        SERIES.records, Settings(model=model, min_years=5 if model == "maxima" else None)
    ).atlas()
    levels = atlas.at(PLACES[-1], 37, durations="90min").iloc[0]
    for bound, period in zip(
        BOUNDED, ["return_period", "period_upper", "period_lower"], strict=True
    ):
        found = atlas.how_rare(levels[bound], PLACES[-1], durations="90min").iloc[0]
        assert found[period] == pytest.approx(37, rel=0.002)
    ends = [
        atlas.how_rare(depth, PLACES[-1], durations="1h")["return_period"][0] for depth in (0, 9000)
    ]
    assert ends == [0, np.inf]


def test_a_storm_is_each_gauges_wettest_window_that_touches_the_day(tmp_path):
    rain = hourly_rain()[0]
    atlas = atlas_of(read_records(*save_hourly(tmp_path), unit="mm", stamps="start"))
    day = rain["G2"].idxmax().normalize()
    table = atlas.how_rare(date=day.date()).set_index(["duration", "point"])
    for hours, factor, days in ((1, 1.14, 2), (72, 1, 4)):
        windows = rain.rolling(hours).sum()[day : day + pd.Timedelta(days=days, hours=-1)]
        np.testing.assert_allclose(table.loc[f"{hours}h", "depth"], factor * windows.max())
        np.testing.assert_allclose(table.loc[f"{hours}h", "measured"], windows.max())
    row = table.loc["1h", "G2"]
    same = atlas.how_rare(row["depth"], (row["lon"], row["lat"]), durations="1h")
    assert row["return_period"] == pytest.approx(same["return_period"][0])
    for date, cause in (("2003-07-145", "as 2021-07-14"), ("1990-01-01", "run from 2001-01-01")):
        with pytest.raises(InputError, match=cause):
            atlas.how_rare(date=date)


def test_intensities_and_inches():
    depths, rates = (atlas_of().at(PLACES[0], 10, unit=unit) for unit in (None, "in/h"))
    hours = [parse_duration(text).minutes / 60 for text in depths["duration"]]
    np.testing.assert_allclose(rates["upper"] * 25.4 * hours, depths["upper"])
    assert set(rates["unit"]) == {"in/h"}


def test_goerlitz_is_near_the_published_table(reference_data):
    folder = reference_data / "goerlitz_5min"
    records = read_records(folder / "maxima.csv", folder / "stations.csv")
    published = pd.read_csv(folder / "published.csv")
    # Their periods are mean times between events.
    periods = -1 / np.expm1(-1 / published["return_period"].unique())
    ours = analyse(records, Settings(read_every="5min")).atlas().at(None, periods)
    theirs = published.sort_values(["duration_min", "return_period"])["depth_mm"].to_numpy()
    assert ((ours["lower"] < theirs) & (theirs < ours["upper"])).all()
    assert np.median(ours["return_level"] / theirs) == pytest.approx(1, abs=0.05)


def test_a_map_redoes_only_what_a_duration_a_period_or_warming_changes(monkeypatch):
    lon, lat = SERIES.records.lon + 0.01, SERIES.records.lat

    def shown(duration, period, places=slice(None), **settings):
        result = result_of(SERIES.records, replace(FIXED, return_period=period, **settings))
        atlas = atlases.atlas_of(result)
        return atlas.levels(lon[places], lat[places], [period], parse_duration(duration)).upper

    asked = ("2h", 20, {}), ("3h", 50, {}), ("3h", 50, {"warming": 2})
    # So few places are never kept.
    expected = [shown(duration, period, slice(3), **more) for duration, period, more in asked]
    shown("1h", 50)
    monkeypatch.delattr(Field, "predictor")
    monkeypatch.delattr(TiedCurves, "_tied")
    for (duration, period, more), own in zip(asked, expected, strict=True):
        if period == 50:
            monkeypatch.setattr(CurveBands, "table", None)
        np.testing.assert_allclose(shown(duration, period, **more)[:3], own, rtol=1e-8)
