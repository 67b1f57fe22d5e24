import io

import numpy as np
import pandas as pd
import pytest
import xarray

from gfl_core import InputError, Question, read_records
from gfl_core.cli import main

NAN = np.nan
JMA = (
    "ダウンロードした時刻：2020/01/01 "
    "00:00:00\n\n,金山,金山,金山,金山\n{},{rain},{rain},{rain},{rain}\n,,,,平年値(mm)\n,,品質情報,均質番号,\n"
)
JMA_DAYS = "2001/3/1,12.5,8,1,4\n2001/3/2,90,4,1,4\n2001/3/3,0,5,1,4\n"
RAIN = "降水量の合計(mm)"
MASTER = """都府県振興局,観測所番号,観測所名,緯度(度),緯度(分),経度(度),経度(分),備考2
山形,1,金山,38,30,140,15,－
岐阜,2,金山,35,0,137,0,風
岐阜,2,金山,35,45,137,6,雨
"""
ECAD = "EUROPEAN CLIMATE ASSESSMENT & DATASET\nDATE : the day\nSeries of X (STAID: 42).\n\n"
GRDC = (
    "# GRDC-No.: 123\n# River: R\n# Station: S\n# Latitude (DD): 48.5\n# Longitude (DD): "
    "9.5\n# Unit: m³/s\n# Data Set Content: MEAN {} DISCHARGE\n# DATA\n"
)
BOM = (
    "Product code,Bureau of Meteorology station number,Year,Month,Day,Rainfall amount "
    "(millimetres),Period,Quality\n"
)
ACCESS = '"STATION","DATE","LATITUDE","LONGITUDE","ELEVATION","NAME","PRCP","PRCP_ATTRIBUTES"\n'


def lines(form, *rows):
    return "".join(form.format(day, *row) + "\n" for day, row in enumerate(rows, 1))


# Each holds 12.5 on 1 March 2001, a day not to be taken, and a dry day.
DOWNLOADS = {
    "jma": ("金山", (JMA.format("年月日", rain=RAIN) + JMA_DAYS).encode("cp932")),
    "dly": (
        "USC00000001",
        "USC00000001200103TMAX"
        + "  200  0" * 31
        + "\nUSC00000001200103PRCP  125  0  900 O0    0T 0"
        + "-9999   " * 28,
    ),
    "by station": (
        "USC00000001",
        lines(
            "USC00000001,2001030{},{},{},{},,0,",
            ("PRCP", 125, ""),
            ("PRCP", 0, "P"),
            ("PRCP", 0, "T"),
            ("TMAX", 9, ""),
        ),
    ),
    "access": (
        "USC00000001",
        ACCESS
        + lines(
            '"USC00000001","2001-03-0{}","40","-74","7","A, NJ","{:5}","{}"',
            (125, ",,7"),
            (900, ",S,7"),
            (0, "T,,S"),
        ),
    ),
    "ecad": (
        "42",
        ECAD
        + " SOUID,    DATE,   RR, Q_RR\n"
        + lines("7,2001030{},{:5},{:5}", (125, 0), (900, 1), (0, 0)),
    ),
    "dwd": (
        "00044",
        "STATIONS_ID;MESS_DATUM;QN_6;  RS;SH_TAG;eor\n"
        + lines("  44;2001030{};3;{:6};-999;eor", (12.5,), (-999,), (0,)),
    ),
    "meteofrance": (
        "01001001",
        "NUM_POSTE;NOM_USUEL;LAT;LON;ALTI;AAAAMMJJ;RR;QRR\n"
        + lines(" 1001001;A;46;5;9;2001030{};{};{}", (12.5, 9), (90, 2), (0, 1)),
    ),
    "knmi gauge": (
        "831",
        "(KNMI)\n\nSTN,YYYYMMDD,   RD,   SX,\n"
        + lines("831,2001030{},{:5},  997,", (125,), ("",), (0,)),
    ),
    "knmi station": (
        "260",
        "(KNMI)\n# STN,YYYYMMDD,   TG,   RH\n\n"
        + lines("  260,2001030{},   50,{:5}", (125,), ("",), (-1,)),
    ),
    "bom": (
        "009225",
        BOM + lines("IDCJAC0009,9225,2001,03,0{},{},{},N", (12.5, 1), (90, 2), (0, "")),
    ),
    "grdc": (
        "123",
        (
            GRDC.format("DAILY")
            + "YYYY-MM-DD;hh:mm; Value\n"
            + lines("2001-03-0{};--:--;{:10.3f}", (12.5,), (-999,), (0,))
        ).encode("latin-1"),
    ),
    "old grdc": (
        "123",
        GRDC.format("DAILY")
        + "YYYY-MM-DD;hh:mm; Original; Calculated; Flag\n"
        + lines("2001-03-0{};--:--;{};{};{}", (11, 12.5, 1), (90, 90, 99), (0, -999, -999)),
    ),
}


@pytest.mark.parametrize("name", DOWNLOADS)
def test_units_codes_and_flags_are_honoured(write, name):
    station, content = DOWNLOADS[name]
    records = read_records(write("download", content))
    assert (records.ids, str(records.dates[0])) == ((station,), "2001-03-01")
    assert records.unit == ("m3/s" if "grdc" in name else "mm")
    np.testing.assert_array_equal(records.values[0, :3], [12.5, NAN, 0])


def test_a_download_saved_again_keeps_its_unit_and_flags_or_is_refused(write):
    table = pd.read_csv(io.StringIO(DOWNLOADS["access"][1])).rename(columns=str.lower)
    records = read_records(write("a.csv", "My gauge\n\n" + table.to_csv(sep=";", index=False)))
    np.testing.assert_array_equal(records.values[0], [12.5, NAN, 0])
    with pytest.raises(InputError, match="layout has been changed"):
        read_records(write("b.csv", DOWNLOADS["meteofrance"][1].replace(";", ",")))


def test_a_dropped_peak_is_reported(write):
    records = read_records(write("bom.csv", DOWNLOADS["bom"][1]))
    assert records.dropped == (("009225", "total of several days", 1, 90, "2001-03-02", True),)
    assert "dropped-peak" in [note.code for note in records.notes]


def test_a_noaa_order_asks_for_its_unit(write):
    path = write("order.csv", "STATION,NAME,DATE,PRCP\nUSW00000001,A,2001-03-01,0.50\n")
    with pytest.raises(Question, match="inches or mm.*--unit in"):
        read_records(path)
    assert read_records(path, unit="in").values[0, 0] == 12.7


def test_each_usgs_site_has_its_own_columns_and_two_series_are_asked_about(write):
    head = "agency_cd\tsite_no\tdatetime\t{}\t{}\n5s\t15s\t20d\t14n\t10s\n"
    flow = head.format("1_00060_00003", "2_00060_00003") + "USGS\t01\t2001-03-01\tIce\t1000\n"
    path = write(
        "a.rdb",
        "# USGS\n" + flow + head.format("3_00010_00003", "x") + "USGS\t02\t2001-03-01\t9\tA\n",
    )
    with pytest.raises(Question, match="several series"):
        read_records(path)
    records = read_records(path, column="2_00060_00003")
    assert (records.ids, records.values[0, 0]) == (("01",), pytest.approx(28.316846592))


@pytest.mark.parametrize("number", ["9225", "9225.0", '"9,225"'])
def test_a_bom_number_that_a_spreadsheet_has_changed(write, number):
    content = f"{BOM}IDCJAC0009,{number},2001,03,01,5,1,Y\n"
    assert read_records(write("a.csv", content)).ids == ("009225",)


def test_a_bom_download_without_its_first_column_is_no_table_of_stations(write):
    table = pd.read_csv(io.StringIO(DOWNLOADS["bom"][1])).iloc[:, 1:]
    with pytest.raises(InputError, match="layout has been changed"):
        read_records(write("a.csv", table.to_csv(index=False)))


def test_a_damaged_element_is_not_passed_over_as_another_element(write):
    content = DOWNLOADS["by station"][1].replace("20010303,PRCP", "20010303,ＰＲＣＰ")
    with pytest.raises(InputError, match="row 3: .* is no element"):
        read_records(write("download", content))


def test_impossible_coordinates_in_an_agencys_list_are_not_used(write):
    master = MASTER.replace("38,30", "3830,0").encode("cp932")
    files = write("jma.csv", DOWNLOADS["jma"][1]), write("master.csv", master)
    records = read_records(*files, match=["金山=1"])
    assert not records.located[0]
    assert "impossible-place" in [note.code for note in records.notes]
    assert read_records(*files, match=["金山=2"]).located[0]


def test_two_stations_of_one_name_are_asked_about(write):
    files = write("jma.csv", DOWNLOADS["jma"][1]), write("master.csv", MASTER.encode("cp932"))
    with pytest.raises(Question, match="--match 金山=1 .*山形"):
        read_records(*files)
    records = read_records(*files, match=["金山=2"])
    assert (records.lon[0], records.lat[0]) == (137.1, 35.75)


@pytest.mark.parametrize(
    ("name", "content", "lon"),
    [
        (
            "ecad",
            ECAD + "STAID,STANAME,CN,LAT,LON,HGHT\n\n 42,A, B,FR,+44:30:00,-000:45:00,4\n",
            -0.75,
        ),
        ("dly", "USC00000001  44.5000  -74.2500   10.1    A\n", -74.25),
        (
            "dwd",
            "Stations_id von_datum\n00044 19690101 20240101 44 44.5 8.25 Groß  Bayern\n".encode(
                "latin-1"
            ),
            8.25,
        ),
        (
            "bom",
            "Bureau of Meteorology station number: 9225\nStation name: A\nLatitude "
            "(decimal degrees, south negative): 44.5\nLongitude (decimal degrees, east "
            "positive): 115.87\n",
            115.87,
        ),
    ],
)
def test_station_lists(write, name, content, lon):
    records = read_records([write("data", DOWNLOADS[name][1]), write("list", content)])
    assert (records.lon[0], records.lat[0]) == (lon, 44.5)


@pytest.mark.parametrize(
    ("content", "product"),
    [
        (JMA.format("年月日時", rain=RAIN) + JMA_DAYS, "lacks hourly rain"),
        (JMA.format("年月", rain=RAIN) + JMA_DAYS, "JMA download of monthly"),
        ((JMA.format("年月日", rain=RAIN) + JMA_DAYS).replace(",", ";"), "has lost its commas"),
        ("STATION,DATE,PRCP,EMXP\nUSC00000001,1900-01,1,1\n", "monthly or yearly summary"),
        ("STATION,DATE,PRCP,FRSHTT\n01001099999,2001-01-01,99.99,0\n", "Summary of the Day"),
        ("STATION,DATE,HPCP\nCOOP:1,20010101 01:00,1\n", "hourly precipitation"),
        (GRDC.format("MONTHLY"), "GRDC file of monthly"),
        ("STATIONS_ID;MESS_DATUM;TT_TU;eor\n44;2001030101;0;eor\n", "without R1 or RWS_10"),
        ("NUM_POSTE;NOM_USUEL;AAAAMM;RR\n1;A;200103;5\n", "Météo-France file of monthly"),
        (ECAD + "SOUID,DATE,TX,Q_TX\n1,20010301,5,0\n", "another element"),
        (BOM + "IDCJAC0001,9225,2001,03,1,5,1,Y\n", "BoM's monthly"),
    ],
)
def test_look_alikes_are_refused_by_name(write, content, product):
    with pytest.raises(InputError, match=product):
        read_records(write("download", content))


def station_series(layout, **time_attributes):
    """Station a has 12.5, a flagged day and 0; station b has 3 on the first day."""
    values, flags = np.array([[12.5, 90, 0], [3, NAN, NAN]]), np.array([[0, 1, 0], [0, 0, 0]])
    days, extra = np.array([0.0, 1, 2]), {}
    dims, time = ("station", "time"), ("time", days)
    if layout == "transposed":
        dims, values, flags = dims[::-1], values.T, flags.T
    elif layout == "incomplete":
        dims = "station", "obs"
        time = dims, np.where(np.isnan(values), NAN, days)
    elif layout.endswith("ragged"):
        known = np.isfinite(values)
        dims, time, values, flags = (
            "obs",
            ("obs", days[np.nonzero(known)[1]]),
            values[known],
            flags[known],
        )
        counts, index = (
            ("station", [3, 1], {"sample_dimension": "obs"}),
            ("obs", [0, 0, 0, 1], {"instance_dimension": "station"}),
        )
        extra = {"helper": counts if layout == "contiguous ragged" else index}
    rain = {
        "units": "kg m-2 s-1",
        "standard_name": "precipitation_flux",
        "ancillary_variables": "qc",
    }
    return xarray.Dataset(
        {
            "p": (dims, np.float32(values / 86400), rain),
            "qc": (
                dims,
                np.int32(flags),
                {"flag_values": np.int32([0, 1]), "flag_meanings": "good suspect"},
            ),
            "t": (*time, {"units": "days since 2001-03-01 12:00", **time_attributes}),
            "label": ("station", ["a", "b"], {"cf_role": "timeseries_id"}),
            "east": ("station", [8.0, 9], {"standard_name": "longitude"}),
            "lat": ("station", [48.0, 49]),
            **extra,
        }
    )


@pytest.mark.parametrize("engine", ["h5netcdf", "scipy"])
@pytest.mark.parametrize(
    "layout",
    ["orthogonal", "transposed", "incomplete", "contiguous ragged", "indexed ragged", "one"],
)
def test_netcdf_layouts(tmp_path, layout, engine):
    data = station_series(layout)
    (data.isel(station=0) if layout == "one" else data).to_netcdf(tmp_path / "a.nc", engine=engine)
    records = read_records(tmp_path / "a.nc")
    count = 1 if layout == "one" else 2
    assert (records.ids, records.lon.tolist(), records.unit) == (
        ("a", "b")[:count],
        [8, 9][:count],
        "mm",
    )
    assert str(records.dates[0]) == "2001-03-01"
    np.testing.assert_array_equal(records.values, [[12.5, NAN, 0], [3, NAN, NAN]][:count])


@pytest.mark.parametrize(
    ("attributes", "message"),
    [({"calendar": "360_day"}, "not real dates"), ({"units": "months since 2001-03"}, "monthly")],
)
def test_netcdf_that_is_not_of_real_days_is_refused(tmp_path, attributes, message):
    station_series("orthogonal", **attributes).to_netcdf(tmp_path / "a.nc")
    with pytest.raises(InputError, match=message):
        read_records(tmp_path / "a.nc")


def test_netcdf_may_not_refer_to_another_file(tmp_path, write):
    import h5py

    station_series("orthogonal").to_netcdf(tmp_path / "a.nc", engine="h5netcdf")
    with h5py.File(tmp_path / "a.nc", "a") as file:
        file.create_dataset("other", (4,), "u1", external=[(write("other", "abcd"), 0, 4)])
    with pytest.raises(InputError, match="refers to other files"):
        read_records(tmp_path / "a.nc")


def test_inspect_gives_the_expected_values_of_real_downloads(reference_data, capsys):
    folder = reference_data.parent / "formats"
    if not folder.is_dir():
        pytest.skip("there is no folder of real downloads beside the real networks")
    expected = pd.read_csv(folder / "expected.csv", dtype={"station": str})
    for name, rows in expected.groupby("file"):
        unit = ["--unit", "in" if "standard" in name else "mm"] if "cdo" in name else []
        assert main(["inspect", str(folder / name), *unit]) == 0
        found = pd.read_csv(io.StringIO(capsys.readouterr().out), dtype={"station": str}).iloc[
            :, :7
        ]
        assert (
            found.astype(object).fillna("").values.tolist()
            == rows[found.columns].astype(object).fillna("").values.tolist()
        ), name
