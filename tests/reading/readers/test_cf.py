"""netCDF attributes that change what a stored number means."""

import numpy as np
import pytest
import xarray

from gfl_core import InputError, Question, read_records

NAN = np.nan
DEFAULT_FLOAT_FILL = 9.969209968386869e36


@pytest.fixture
def netcdf(tmp_path):
    """One gauge. The numbers are stored as given, with no attribute but those named."""

    def netcdf(values, dtype="f4", time=None, others=None, engine="h5netcdf", **attributes):
        days = {"units": "days since 2011-06-01"} | (time or {})
        series = {"pr": (np.array(values, dtype), {"units": "mm"} | attributes)} | (others or {})
        data = xarray.Dataset(
            {name: ("time", *parts) for name, parts in series.items()},
            {"time": ("time", np.arange(len(values), dtype="i4"), days)},
        )
        unfilled = {n: {"_FillValue": None} for n in data if "_FillValue" not in data[n].attrs}
        data.to_netcdf(tmp_path / "gauge.nc", engine=engine, encoding=unfilled)
        return tmp_path / "gauge.nc"

    return netcdf


def assert_values(records, expected, unit="mm"):
    np.testing.assert_allclose(records.values, [expected], rtol=1e-6)
    assert records.unit == unit


@pytest.mark.parametrize("engine", ["h5netcdf", "scipy"])
@pytest.mark.parametrize(
    ("dtype", "fill"),
    [("f4", DEFAULT_FLOAT_FILL), ("f8", DEFAULT_FLOAT_FILL), ("i2", -32767), ("i4", -2147483647)],
)
def test_the_default_fill_is_missing(netcdf, dtype, fill, engine):
    assert_values(read_records(netcdf([4, fill, 0, 31], dtype, engine=engine)), [4, NAN, 0, 31])


def test_the_default_fill_is_missing_beside_a_stated_missing_value(netcdf):
    path = netcdf([4, DEFAULT_FLOAT_FILL, 555, 31], missing_value=np.float32(555))
    assert_values(read_records(path), [4, NAN, NAN, 31])


def test_a_fill_is_told_before_unpacking(netcdf):
    path = netcdf([42, 5000, 0, 317], "i2", scale_factor=0.1, _FillValue=np.int16(5000))
    assert_values(read_records(path), [4.2, NAN, 0, 31.7])


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({"valid_min": 1.0}, [7, NAN, 1, 400, 650, 12]),
        ({"valid_max": 400.0}, [7, 0.5, 1, 400, NAN, 12]),
        ({"valid_min": 1.0, "valid_max": 400.0}, [7, NAN, 1, 400, NAN, 12]),
        ({"valid_range": [1.0, 400.0]}, [7, NAN, 1, 400, NAN, 12]),
    ],
)
def test_values_beyond_the_valid_limits_are_missing(netcdf, limits, expected):
    assert_values(read_records(netcdf([7, 0.5, 1, 400, 650, 12], **limits)), expected)


@pytest.mark.parametrize("limits", [np.array([0, 3000], "i2"), np.array([0, 300], "f4")])
def test_the_type_of_a_valid_range_says_whether_it_is_packed(netcdf, limits):
    path = netcdf([25, 2500, 3500, 0], "i2", scale_factor=0.1, valid_range=limits)
    assert_values(read_records(path), [2.5, 250, NAN, 0])


@pytest.mark.parametrize(
    "meanings",
    [
        "not_suspect suspect",
        "no_error error",
        "good not_good",
        "valid invalid",
        "notSuspect isSuspect",
        "passed_bad_value_check failed_bad_value_check",
    ],
)
def test_only_a_flag_that_means_bad_drops_a_value(netcdf, meanings):
    flags = {"flag_values": np.array([0, 1], "i1"), "flag_meanings": meanings}
    others = {"qc": (np.array([0, 1, 0, 0], "i1"), flags)}
    records = read_records(netcdf([3, 88, 0, 19], others=others, ancillary_variables="qc"))
    assert_values(records, [3, NAN, 0, 19])
    assert [(entry.reason, entry.days) for entry in records.dropped] == [("flagged in the file", 1)]


def test_flag_masks_are_bits(netcdf):
    flags = {"flag_masks": np.array([1, 2], "i1"), "flag_meanings": "not_suspect sensor_failed"}
    others = {"qc": (np.array([1, 2, 3, 0], "i1"), flags)}
    path = netcdf([3, 88, 70, 19], others=others, ancillary_variables="qc")
    assert_values(read_records(path), [3, NAN, NAN, 19])


@pytest.mark.parametrize(
    "methods", ["time: sum", "time: mean", "area: maximum time: sum", "time: sum (interval: 1 hr)"]
)
def test_totals_and_means_of_the_day_are_read(netcdf, methods):
    assert_values(read_records(netcdf([3, 0, 19], cell_methods=methods)), [3, 0, 19])


@pytest.mark.parametrize(
    ("methods", "units", "cause"),
    [
        ("time: maximum", "mm", "the maximum"),
        ("area: mean time: minimum", "mm", "the minimum"),
        ("time: sum time: maximum", "mm", "the maximum"),
        ("time: point", "mm h-1", "the rate at one instant"),
    ],
)
def test_other_statistics_do_not_pass_for_totals(netcdf, methods, units, cause):
    with pytest.raises(InputError, match=f"'pr' holds {cause} .*cell_methods"):
        read_records(netcdf([3, 0, 19], cell_methods=methods, units=units))


def test_the_total_is_chosen_over_the_maximum(netcdf):
    total = {"units": "mm", "cell_methods": "time: sum"}
    path = netcdf(
        [2, 0, 11],
        others={"rain_day": (np.array([5.0, 0, 42]), total)},
        standard_name="lwe_thickness_of_precipitation_amount",
        cell_methods="time: maximum",
    )
    assert_values(read_records(path), [5, 0, 42])


def test_daily_peak_flows_are_read_with_a_note(netcdf):
    records = read_records(netcdf([8, 9, 61], units="m3 s-1", cell_methods="time: maximum"))
    assert_values(records, [8, 9, 61], "m3/s")
    assert any("maximum, not its mean" in note.text for note in records.notes)


@pytest.mark.parametrize(
    ("units", "stored", "in_mm"),
    [
        ("mm h-1", 1.5, 36),
        ("mm/hr", 1.5, 36),
        ("m s-1", 5e-7, 43.2),
        ("mm s-1", 5e-4, 43.2),
        ("kg m-2 s-1", 5e-4, 43.2),
        ("mm day-1", 17, 17),
        ("m", 0.017, 17),
    ],
)
def test_rates_become_the_total_of_the_day(netcdf, units, stored, in_mm):
    assert_values(read_records(netcdf([stored, 0, 2 * stored], units=units)), [in_mm, 0, 2 * in_mm])


def test_a_unit_of_neither_rain_nor_flow_is_asked_about(netcdf):
    with pytest.raises(Question, match="'buckets'") as asked:
        read_records(netcdf([3, 0, 19], units="buckets"))
    assert asked.value.option == "unit"


def test_a_julian_calendar_keeps_its_leap_day_of_1900(netcdf):
    time = {"units": "days since 1900-02-27", "calendar": "julian"}
    records = read_records(netcdf([1, 2, 29, 4], time=time))
    # The Julian 29 February 1900 was the Gregorian 13 March.
    assert records.dates.astype(str).tolist() == [f"1900-03-{day}" for day in (11, 12, 13, 14)]
    assert_values(records, [1, 2, 29, 4])
    assert any("Julian" in note.text for note in records.notes)


@pytest.mark.parametrize(("calendar", "year"), [("standard", 1900), ("noleap", 2004)])
def test_a_calendar_without_the_leap_day_goes_on_to_march(netcdf, calendar, year):
    time = {"units": f"days since {year}-02-27", "calendar": calendar}
    records = read_records(netcdf([1, 2, 29, 4], time=time))
    assert str(records.dates[records.values[0] == 29][0]) == f"{year}-03-01"
