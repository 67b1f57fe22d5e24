import numpy as np
import pytest

from gfl_core import InputError, read_records

PEAKS = """#  USGS 00123 MILL CREEK
agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd
5s\t15s\t10d\t8s\t33s
USGS\t00123\t1889-06-00\t9000\t7,Bd
USGS\t00123\t1950-00-00\t100\tBm
USGS\t00123\t1950-11-00\t200\t6,Bd
USGS\t00123\t1952-09-30\t\t
USGS\t00123\t1952-10-01\t400\t8
"""
IDF = """Short Duration Rainfall Intensity-Duration-Frequency Data
==========
 BAIE DU MOULIN A      QC      70A0001
 Latitude:  46 30'N    Longitude: 71 15'W
Table 1 : Annual Maximum (mm)
   Year  5 min    1 h   24 h
  Année
   2001    6.0   20.5  -99.9
   2003    7.5   18.0   61.0
  -----
   Mean    6.8   19.3   61.0
"""


def test_usgs_peaks_are_the_systematic_record_by_water_year(write):
    records = read_records(write("a.rdb", PEAKS))
    assert (records.kind, records.ids, records.names) == ("maxima", ("00123",), ("MILL CREEK",))
    assert (str(records.dates[0]), records.unit) == ("1949-10-01", "m3/s")
    np.testing.assert_allclose(records.values[0] / 0.028316846592, [100, 200, np.nan, 400])
    assert {"peak-historic", "peak-bound", "peak-regulated"} <= {n.code for n in records.notes}


def test_an_idf_file_gives_its_maxima_name_and_place(write):
    records = read_records(write("a.txt", IDF.encode("latin-1")))
    assert (records.ids, records.names) == (("70A0001",), ("BAIE DU MOULIN A",))
    assert (records.lon[0], records.lat[0], list(records.layers)) == (-71.25, 46.5, [5, 60, 1440])
    np.testing.assert_array_equal(records.values, [[np.nan, np.nan, 61]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PEAKS.replace("1950-11-00", "11/5/50"), "row 6: '11/5/50' is not a date"),
        (PEAKS.replace("400", "high"), "row 8: 'high' is not a discharge"),
        (IDF.replace("20.5", ""), "row 8: this is not a year with its maxima"),
        (IDF.partition("  -----")[0], "cut off"),
        (IDF + IDF, "several IDF files"),
    ],
)
def test_a_changed_download_is_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        read_records(write("a.txt", content))


def test_real_idf_files_agree_with_the_national_table(reference_data):
    read = read_records(sorted((reference_data.parent / "formats/maxima").glob("idf*")))
    folder = reference_data / "canada_eccc"
    whole = read_records(folder / "maxima.csv.gz", folder / "stations.csv")
    rows = [whole.ids.index(station) for station in read.ids]
    assert read.names == tuple(whole.names[row] for row in rows)
    np.testing.assert_allclose([read.lon, read.lat], [whole.lon[rows], whole.lat[rows]], atol=1e-4)
    for minutes, values in whole.layers.items():
        expected = values[rows][:, np.isin(whole.dates, read.dates)]
        np.testing.assert_array_equal(read.layers[minutes], expected)


def test_real_usgs_peaks_are_one_a_water_year(reference_data):
    records = read_records(reference_data.parent / "formats/maxima/peaks_01594440.rdb")
    assert (str(records.dates[0]), np.isfinite(records.values).tolist()) == (
        "1999-10-01",
        [[True] * 20],
    )
