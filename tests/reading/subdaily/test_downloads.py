import numpy as np
import pandas as pd
import pytest
import xarray

from gfl_core import InputError, Question, read_records
from gfl_core.reading.readers.cf import layouts, netcdf
from tests.reading.subdaily.rain import assert_windows, note_codes, rain

JMA = "ダウンロードした時刻：2020\n\n{0}金山,金山\n{1},降水量(mm),降水量(mm)\n{0},品質情報\n"
LCD = "STATION,DATE,REPORT_TYPE,HourlyAltimeterSetting,HourlyPrecipitation\n"
# The station, the step, the header, a row, and what a row holds in place of a missing depth.
DOWNLOADS = {
    "dwd": (
        *("00044", 60, "STATIONS_ID;MESS_DATUM;QN_8;  R1;RS_IND;WRTR;eor\n"),
        *("   44;{t:%Y%m%d%H};    3;{depth:>6};   0;-999;eor", "-999"),
    ),
    "dwd-10": (
        *("00044", 10, "STATIONS_ID;MESS_DATUM;  QN;RWS_DAU_10;RWS_10;RWS_IND_10;eor\n"),
        *("   44;{t:%Y%m%d%H%M};    3;  10;{depth:>6};   0;eor", "-999"),
    ),
    "knmi": (
        *("260", 60, "SOURCE: (KNMI)\n\n# STN,YYYYMMDD,   HH,   DR,   RH\n\n"),
        *("  260,{s:%Y%m%d},{hour:>5},    0,{tenths:>5}", ""),
    ),
    "meteofrance": (
        *("01014002", 60, "NUM_POSTE;NOM_USUEL;LAT;LON;ALTI;AAAAMMJJHH;RR1;QRR1\n"),
        *("1014002;ARBENT;46.2;5.6;534;{t:%Y%m%d%H};{depth};{flag}", "88"),
    ),
    "jma": (
        *("金山", 60, JMA.format(",", "年月日時")),
        *("{t.year}/{t.month}/{t.day} {t.hour}:00:00,{depth},{quality}", "88"),
    ),
    "jma-in-columns": (
        *("金山", 60, JMA.format(",,,,", "年,月,日,時")),
        *("{s.year},{s.month},{s.day},{hour},{depth},{quality}", "88"),
    ),
    "lcd": (
        *("USW00014939", 60, LCD),
        "USW00014939,{s:%Y-%m-%dT%H}:20:00,FM-16,1009.1,9\n"
        "USW00014939,{s:%Y-%m-%dT%H}:35:00,FM-15,1009.1,\n"
        "USW00014939,{s:%Y-%m-%dT%H}:54:00,FM-15,1009.1,{depth}",
        "M",
    ),
}


def download(name):
    _, minutes, header, row, missing = DOWNLOADS[name]
    depths, lines = rain(3, minutes), []
    depths.iloc[30] = np.nan
    for end, depth in depths.items():
        start, is_bad = end - pd.Timedelta(minutes=minutes), np.isnan(depth)
        cells = {"depth": missing, "tenths": missing}
        cells = cells if is_bad else {"depth": depth, "tenths": round(10 * depth) or -1}
        flags = {"flag": 2 if is_bad else 1, "quality": 2 if is_bad else 8}
        lines.append(row.format(t=end, s=start, hour=start.hour + 1, **cells, **flags))
    return depths, header + "\n".join(lines) + "\n"


@pytest.mark.parametrize("name", DOWNLOADS)
def test_hourly_and_finer_downloads(write, name):
    (station, minutes, *_), (depths, text) = DOWNLOADS[name], download(name)
    file = write("download", text.encode("cp932" if "jma" in name else "ascii"))
    records = read_records(file, stamps="start", cumulative="yes")
    assert records.unit == "mm"
    assert_windows(records, depths, minutes, station)
    assert ("dropped-peak" in note_codes(records)) == (DOWNLOADS[name][-1] == "88")


def test_the_pressure_shows_whether_an_lcd_is_in_inches(write):
    depths, text = download("lcd")
    records = read_records(write("a.csv", text.replace("1009.1", "29.8")))
    assert_windows(records, depths * 25.4, station="USW00014939")
    with pytest.raises(Question, match="inches or in mm.*--unit"):
        read_records(write("a.csv", text.replace("1009.1", "")))


def series(layout, units="mm", factor=1):
    """Two gauges at ten minutes, stamped in the middle of their bounds."""
    depths = np.array([rain(4, 10), rain(4, 10, seed=2)]) * factor
    ends = np.arange(1, depths.shape[1] + 1) / 6
    bounds = np.column_stack([ends - 1 / 6, ends])
    data = {"id": ("station", ["A", "B"], {"cf_role": "timeseries_id"})}
    dims = along = ("obs",)
    if layout == "orthogonal":
        dims, along = ("station", "time"), ("time",)
    elif layout == "time first":
        dims, along, depths = ("time", "station"), ("time",), depths.T
    elif layout == "incomplete":
        dims = along = ("station", "obs")
        bounds = np.stack([bounds] * 2)
    elif layout == "contiguous":
        data["count"] = ("station", [len(ends)] * 2, {"sample_dimension": "obs"})
        depths, bounds = depths.ravel(), np.tile(bounds, (2, 1))
    else:
        data["index"] = ("obs", [0, 1] * len(ends), {"instance_dimension": "station"})
        depths, bounds = depths.T.ravel(), bounds.repeat(2, axis=0)
    time = {"units": "hours since 2001-03-01", "bounds": "bounds"}
    data |= {"time": (along, bounds.mean(axis=-1), time), "bounds": ((*along, "ends"), bounds)}
    return xarray.Dataset(data | {"pr": (dims, depths.astype("f4"), {"units": units})})


@pytest.mark.parametrize(
    "layout", ["orthogonal", "time first", "incomplete", "contiguous", "indexed"]
)
def test_netcdf_in_every_layout_is_read_from_the_disk_in_blocks(tmp_path, monkeypatch, layout):
    monkeypatch.setattr(layouts, "BLOCK_VALUES", 250)
    monkeypatch.setattr(netcdf, "LARGE_BYTES", 0)
    series(layout).to_netcdf(tmp_path / "a.nc", engine="scipy" if layout == "indexed" else None)
    records = read_records(tmp_path / "a.nc")
    assert_windows(records, rain(4, 10), 10)
    assert_windows(records, rain(4, 10, seed=2), 10, "B")


@pytest.mark.parametrize(
    ("units", "factor"), [("mm h-1", 6), ("kg m-2 s-1", 1 / 600), ("mm/day", 144)]
)
def test_netcdf_rates_without_bounds(tmp_path, units, factor):
    data = series("orthogonal", units, factor).drop_vars("bounds")
    data["time"] = (
        "time",
        np.arange(data.sizes["time"]) * 600,
        {"units": "seconds since 2001-3-1"},
    )
    data.to_netcdf(tmp_path / "a.nc")
    assert_windows(read_records(tmp_path / "a.nc"), rain(4, 10), 10)


def test_netcdf_flow_finer_than_a_day_is_refused(tmp_path):
    series("orthogonal", "m3 s-1").to_netcdf(tmp_path / "a.nc")
    with pytest.raises(InputError, match="only rain is summed"):
        read_records(tmp_path / "a.nc")


def test_real_downloads_give_what_pandas_found_in_them(reference_data):
    folder = reference_data.parent / "formats" / "subdaily"
    for wanted in pd.read_csv(folder / "expected.csv").itertuples():
        records = read_records(folder / wanted.file)
        assert round(24 * records.windows.shares.sum()) == wanted.valid_hours
        assert round(np.nansum(records.values), 1) == wanted.total_mm
        for minutes, depth, end in (
            (60, wanted.max_1h_mm, wanted.max_1h_ends),
            (1440, wanted.max_24h_mm, wanted.max_24h_ends),
        ):
            sums = records.windows.sums[minutes][0]
            assert round(np.nanmax(sums), 2) == depth
            assert str(records.dates[np.nanargmax(sums)]) == end[:10]


@pytest.mark.parametrize(("name", "count"), [("goerlitz_5min", 360), ("germany_nrw_hourly", 11552)])
def test_real_series_give_their_published_maxima(reference_data, name, count):
    folder = reference_data / name
    records = read_records(folder / "observations.csv.gz", folder / "stations.csv")
    years, starts = np.unique(pd.DatetimeIndex(records.dates).year, return_index=True)
    found = {m: np.fmax.reduceat(own, starts, axis=1) for m, own in records.windows.sums.items()}
    published = pd.read_csv(folder / "maxima.csv")
    depths = [
        found[row.duration_min][records.ids.index(row.station), years.searchsorted(row.year)]
        for row in published.itertuples()
    ]
    assert len(depths) == count
    np.testing.assert_allclose(depths, published["depth_mm"], rtol=0, atol=1e-6)
