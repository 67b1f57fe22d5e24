from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

from benchmarks.atlas_coverage import coverage, over_truth
from benchmarks.rain_fields import Design, rain_field
from gfl_core import InputError, Settings
from gfl_core.atlas.surface import surface_of
from gfl_core.records.places import Places
from gfl_core.records.raster import Raster
from gfl_core.results.atlas import atlas_obstacle, atlas_of
from gfl_core.results.atlas_table import atlas_table
from gfl_core.results.result import result_of
from gfl_core.simulation.demo import demo_network, true_levels

SMALL = Design(gauges=40, side_km=200, years=20, storm_km=60)
SETTINGS = Settings(events_per_year=6, cutoff=0.3, penalty=1)


def atlas(records, covariate=None, **changes):
    return atlas_of(result_of(records, replace(SETTINGS, **changes)), covariate)


def levels(found, lon, lat, period=50):
    own = found.levels(np.atleast_1d(lon), np.atleast_1d(lat), [period])
    return np.array([own.estimate, own.lower, own.upper])[..., 0]


def changed(records, gauge, change):
    values = records.values.copy()
    values[gauge] = change(values[gauge])
    return replace(records, values=values)


@pytest.fixture(scope="module")
def field():
    return rain_field(SMALL, 0)


def test_it_beats_the_grouped_fit_at_gauges_and_the_nearest_gauge_elsewhere():
    errors = []
    for seed in range(6):
        field = rain_field(SMALL, seed)
        records, found = field.records, atlas(field.records)
        grouped = found.result.stations["return_level"].to_numpy()
        nearest = found.reach.nearest(field.lon, field.lat)[1]
        at_gauges = levels(found, records.lon, records.lat)[0], grouped
        elsewhere = levels(found, field.lon, field.lat)[0], grouped[nearest]
        ratios = at_gauges / field.true_levels_at_gauges(50), elsewhere / field.true_levels(50)
        errors.append([np.mean(np.log(each) ** 2, axis=1) for each in ratios])
    own, rival = np.mean(errors, axis=0).T
    assert (own < 0.9 * rival).all()


@pytest.mark.slow
def test_the_intervals_cover_the_truth_at_ungauged_places():
    ratios = np.stack([over_truth(SMALL, seed) for seed in range(50)], axis=1)[..., 1]
    covered = coverage(ratios)
    assert abs(covered.mean() - 0.95) < 3 * covered.std(ddof=1) / np.sqrt(50) < 0.06


def test_intervals_widen_at_a_step_and_not_far_from_it():
    def usual_width(**design):
        field = rain_field(replace(SMALL, gauges=60, variation=0, step=True, **design), 0)
        _, lower, upper = levels(atlas(field.records), field.lon, field.lat)
        return np.median(np.log(upper / lower))

    assert usual_width(strip_km=10) > 1.25 * usual_width()


@pytest.mark.slow
def test_the_demos_true_surface_is_that_of_its_rain():
    records = demo_network().records
    above = records.values > true_levels(records.lon, records.lat, 10)[:, None]
    assert above.sum() / (np.isfinite(records.values).sum() / 184 / 10) == pytest.approx(
        1, abs=0.15
    )


def test_levels_and_bounds_rise_with_the_period(field):
    found = atlas(field.records).levels(field.lon, field.lat, np.geomspace(1.1, 1e4, 25))
    all_three = np.array([found.lower, found.estimate, found.upper])
    assert (np.diff(all_three, axis=2) > 0).all()
    assert (np.diff(all_three, axis=0) > 0).all()


def test_a_weight_is_the_response_to_more_rain_at_that_gauge(field):
    records, place = field.records, (field.lon[0], field.lat[0])
    leans = atlas(records).leans_on(*place)
    assert leans["weight"].sum() == pytest.approx(1, abs=0.05)
    wetter = changed(records, records.ids.index(leans["station"][0]), lambda rain: 1.02 * rain)
    before, after = (levels(atlas(each), *place, 2)[0, 0] for each in (records, wetter))
    assert np.log(after / before) / np.log(1.02) == pytest.approx(leans["weight"][0], abs=0.05)


def test_a_gauge_counts_by_the_length_of_its_record(field):
    def own_weight(years):
        records = changed(
            field.records,
            1,
            lambda rain: np.where(np.arange(len(rain)) < 184 * years, rain, np.nan),
        )
        leans = atlas(records).leans_on(records.lon[1], records.lat[1])
        return leans.set_index("station")["weight"]["G1"]

    assert 0 < own_weight(4) < own_weight(10) < own_weight(20) < 1


def test_it_follows_the_fused_shapes_but_not_a_wild_one(field):
    surface = surface_of(result_of(field.records, SETTINGS).fit)
    kriged = surface.fields.at_gauges

    def shapes(gaps):
        return replace(surface, fused_shapes=kriged.means[2] + gaps).curves(kriged).bands.shapes

    assert shapes(0.02) - shapes(0) == pytest.approx(0.02 / 2 * (1 - surface.regional_weight))
    assert 0 < (shapes(np.eye(40)[0]) - shapes(0))[0] < kriged.shape_errors[0]
    apart = atlas_table(atlas(field.records, penalty=0), None, [50])["return_level"]
    assert (apart != atlas_table(atlas(field.records), None, [50])["return_level"]).all()


def test_the_unit_and_the_date_line_change_nothing(field):
    records = field.records
    expected = levels(atlas(records), field.lon, field.lat)
    scaled = atlas(replace(records, values=records.values * 8))
    assert levels(scaled, field.lon, field.lat) == pytest.approx(8 * expected, rel=1e-6)
    across = atlas(replace(records, lon=(records.lon + 330) % 360 - 180))
    assert np.ptp(across.result.records.lon) > 350
    assert levels(across, field.lon + 150, field.lat) == pytest.approx(expected, rel=1e-6)
    west, _, east, _ = across.reach.box
    assert 177 < west < 180 < east < 183


def test_a_copy_of_a_gauge_on_its_spot_adds_next_to_nothing(field):
    records, twice = field.records, [*range(40), 1]
    ids = (*records.ids, "copy")
    copied = replace(
        records,
        values=records.values[twice],
        lon=records.lon[twice],
        lat=records.lat[twice],
        ids=ids,
        names=ids,
    )
    table = atlas_table(atlas(copied), None, [50]).set_index("point")
    columns = ["return_level", "lower", "upper"]
    assert table.loc["copy", columns].tolist() == pytest.approx(table.loc["G1", columns].tolist())
    assert table.loc["copy", "nearest_gauge"] == "copy"
    alone = levels(atlas(records), records.lon[1], records.lat[1])[:, 0]
    assert table.loc["G1", columns].tolist() == pytest.approx(alone, rel=0.05)


def test_far_and_swapped_places_are_flagged_and_the_farthest_get_no_number(field):
    found, records = atlas(field.records), field.records
    top, reach = records.lat.argmax(), found.reach
    north = records.lat[top] + np.array([0, reach.flagged_km + 1, reach.limit_km + 1]) / 111.2
    places = Places(tuple("abcd"), np.append([records.lon[top]] * 3, 0), np.append(north, 30))
    table = atlas_table(found, places, [50])
    assert table["return_level"].notna().tolist() == [True, True, False, False]
    too_far = f"too far from any gauge (over {reach.limit_km:g} km)"
    far = f"far from any gauge (over {reach.flagged_km:g} km)"
    assert table["flags"].tolist() == ["", far, too_far, f"{too_far}; lon and lat seem swapped"]
    assert np.diff((table["upper"] / table["lower"])[:2]) > 0
    assert found.leans_on(0, 30).empty


def test_unfitted_and_unlocated_gauges_are_named(field):
    lon = field.records.lon.copy()
    lon[5] = np.nan
    found = atlas(replace(field.records, lon=lon), leave_out=("G2",))
    table = atlas_table(found, None, [50]).set_index("point")
    assert "G5" not in table.index
    assert "its record is not used" in table["flags"]["G2"]
    assert table["return_level"].notna().all()
    assert [note.code for note in found.notes] == ["not-in-atlas"]


def test_a_gauge_in_the_wrong_unit_is_left_out_and_an_odd_one_pointed_out(field):
    found = atlas(changed(field.records, 7, lambda rain: rain / 25.4))
    assert [(note.code, "(G7)" in note.text) for note in found.notes] == [
        ("implausible-gauges", True)
    ]
    tenths = levels(atlas(changed(field.records, 7, lambda rain: 10 * rain)), field.lon, field.lat)
    np.testing.assert_allclose(levels(found, field.lon, field.lat), tenths, rtol=1e-6)
    assert "its record is not used" in atlas_table(found, None, [50])["flags"][7]

    found = atlas(changed(field.records, 7, lambda rain: 3 * rain))
    assert [(note.code, "(G7)" in note.text) for note in found.notes] == [
        ("unlike-neighbours", True)
    ]
    flags = atlas_table(found, None, [0.1])["flags"]
    assert flags.str.contains("nearest gauge is unlike").tolist() == [at == 7 for at in range(40)]
    assert flags.str.contains("too short for a level").all()


@pytest.mark.parametrize("unit", ["m3/s", "mm", None])
def test_river_flow_has_levels_at_its_gauges_only(field, unit):
    flow = lfilter([1], [1, -0.95], np.nan_to_num(field.records.values)) + 1
    found = atlas(replace(field.records, values=flow, unit=unit))
    assert "does not interpolate" in atlas_obstacle(found.result)
    table = atlas_table(found, None, [50])
    assert table["upper"].tolist() == found.result.stations["upper"].tolist()
    assert set(table["method"]) == {"grouped"}
    with pytest.raises(InputError, match="'site' is not at a fitted gauge. River flow"):
        atlas_table(found, Places(("site",), field.lon[:1], field.lat[:1]), [50])
    with pytest.raises(InputError, match="River flow"):
        levels(found, field.lon, field.lat)


def test_five_places_are_the_fewest(field):
    records = field.records
    five = atlas(records, leave_out=records.ids[5:])
    assert np.isfinite(levels(five, records.lon[0] + 0.1, records.lat[0])).all()
    with pytest.raises(InputError, match="5 or more places.* has 4 such places"):
        atlas(records, leave_out=records.ids[4:])
    with pytest.raises(InputError, match="has 1 such place"):
        atlas(replace(records, lon=np.full(40, 30.0), lat=np.zeros(40)))


def hills(seed):
    heights = np.random.default_rng(seed).uniform(0, 1000, (60, 60))
    return Raster("hills.tif", heights, 28.5, 1.5, 0.05, 0.05)


def test_a_covariate_is_used_only_if_it_predicts_hidden_gauges(field):
    def wetness(lon, lat):
        return np.exp(hills(0).sample(lon, lat) / 2000)

    records, place = field.records, (field.lon, field.lat)
    records = replace(records, values=records.values * wetness(records.lon, records.lat)[:, None])
    plain, helped, misled = (atlas(records, raster) for raster in (None, hills(0), hills(1)))
    assert "hills.tif is used" in helped.description["Covariate"]
    assert "hills.tif is not used" in misled.notes[0].text
    assert (levels(misled, *place) == levels(plain, *place)).all()
    truth = field.true_levels(50) * wetness(*place)
    with_it, without = (np.log(levels(own, *place)[0] / truth).std() for own in (helped, plain))
    assert with_it < 0.7 * without

    beyond = atlas_table(
        helped, Places(("off the raster",), np.array([31.51]), np.array([0.0])), [50]
    )
    assert "covariate has no value" in beyond["flags"][0]
    assert np.isfinite(beyond["upper"][0])


def test_a_raster_that_says_nothing_is_refused(field):
    with pytest.raises(InputError, match="one value at all gauges"):
        atlas_table(atlas(field.records, replace(hills(0), values=np.ones((60, 60)))), None, [50])
    with pytest.raises(InputError, match=r"no value at \d+ gauges of 40"):
        atlas_table(atlas(field.records, replace(hills(0), west=30)), None, [50])
