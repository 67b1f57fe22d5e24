import gzip

import numpy as np
import pytest

from gfl_core import InputError, read_edges, read_records

WIDE = "date,007,NA\n2001-03-01,1.5,\n2001-03-02,0,4\n2001-03-03,30.3,2\n"
VALUES = [[1.5, 0, 30.3], [np.nan, 4, 2]]
STATIONS = "station,name,lon,lat\nNA,Zürich,8.5,47.4\n007,Bond,350,-3\n"
SAME_AS_WIDE = {
    "plain": WIDE,
    "gzip": gzip.compress(WIDE.encode()),
    "byte-order mark": "\ufeff" + WIDE,
    "utf-16": WIDE.encode("utf-16"),
    "windows lines": WIDE.replace("\n", "\r\n"),
    "semicolons": WIDE.replace(",", ";"),
    "tabs": WIDE.replace(",", "\t"),
    "spaces": WIDE.replace(",", " , "),
    "empty rows": "\n" + WIDE.replace("\n", "\n\n,,\n  \n"),
    "trailing separators": WIDE.replace("\n", ",\n"),
    "quoted": '"Date","007","NA"\n"2001-03-01","1.5",NA\n"2001-03-02",0,4\n"2001-03-03",30.3,2',
    "shuffled": "007,date,NA\n30.3,2001/3/3,2\n1.5,20010301,-999\n0,2001-03-02 09:00,4\n",
    "agreeing repeats": WIDE + "2001-03-02,0,\n2001-03-03,30.3,2\n",
    "long": "Station ID,date,value,flag\n007,2001-03-03,30.3,\nNA,2001-03-02,4,x\n"
    "007,2001-03-01,1.5,\n007,2001-03-02,0,\nNA,2001-03-03,2,\nNA,2001-03-03,2,\n",
}


@pytest.mark.parametrize("form", SAME_AS_WIDE)
def test_forms_of_one_table_read_alike(write, form):
    records = read_records(write("rain.csv", SAME_AS_WIDE[form]))
    assert records.ids == ("007", "NA")
    assert records.dates.astype(str).tolist() == ["2001-03-01", "2001-03-02", "2001-03-03"]
    np.testing.assert_array_equal(records.values, VALUES)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("date,A\n", "no rows below the header"),
        ("date,A\n2001-03-01,\n", "every value is missing"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not a text file"),
        (b"PK\x03\x04abc", "damaged or cut off"),
        (gzip.compress(WIDE.encode(), mtime=0)[:-9], "damaged or cut off"),
        ("A,B\n1,2\n", "no column is headed 'date'"),
        (WIDE.partition("\n")[2], "which column holds the values"),
        (WIDE + "\n2001-03-04,1\n", "row 6: it has 2 cells, but the header has 3"),
        (WIDE + "2001-03-04,1,5,2\n", "row 5: it has 4 cells"),
        (WIDE + '2001-03-04,1,"2\n', "quotation mark is never closed"),
        (WIDE + "2001-03-04,1,wet\n", "row 5: 'wet' in the column 'NA' is not a number"),
        ("date,A\n2001-03-01,true\n", "row 2: 'true' .* not a number"),
        (WIDE + "2001-03-04,inf,1\n", "row 5: .* '007' is (infinite|not a number)"),
        (WIDE + "2001-02-30,1,1\n", "row 5: '2001-02-30' is not a date"),
        (WIDE + "4th of never,1,1\n", "row 5: '4th of never' is not a date"),
        (WIDE + ",1,1\n", "row 5: '' is not a date"),
        (WIDE + "2001-03-02,0,5\n", "'NA' has two values on 2001-03-02: 4 in row 3 and 5 in row 5"),
        ("id,date,q\nA,2001-03-01,1\nA,2001-03-01,2\n", "'A' has two values on 2001-03-01"),
        ("id,date,q\n,2001-03-01,1\n", "row 2: the station id is empty"),
        ("id,date,tmin,tmax\nA,2001-03-01,1,2\n", "which column holds the values"),
        ("date,A,A\n2001-03-01,1,2\n", "2 columns are headed 'A'"),
        ("date,A,\n2001-03-01,1,2\n", "column 3 has no heading"),
        ("date,A\n2001-01-01,1\n2001-02-01,1\n2001-03-01,1\n", "monthly values"),
    ],
)
def test_a_bad_file_is_refused_by_name(write, content, message):
    with pytest.raises(InputError, match=f"^rain.csv.*{message}"):
        read_records(write("rain.csv", content))


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="absent.csv: cannot be opened"):
        read_records(tmp_path / "absent.csv")


def test_a_file_that_unpacks_past_the_limit_is_refused(write, monkeypatch):
    monkeypatch.setenv("TAILFUSE_MAX_UNPACKED_MB", "1")
    with pytest.raises(InputError, match="past the limit of 1 MB"):
        read_records(write("rain.csv.gz", gzip.compress(b"0" * 2**21)))


def test_pieces_of_a_station_are_merged(write):
    later = write("b.csv", "date,NA,C\n2001-03-03,2,7\n2001-03-04,9,8\n")
    records = read_records([write("a.csv", WIDE), later])
    assert records.ids == ("007", "NA", "C")
    np.testing.assert_array_equal(records.values[1], [np.nan, 4, 2, 9])


def test_pieces_that_disagree_name_both_files(write):
    with pytest.raises(InputError, match="b.csv: station 'NA' has 3 on 2001-03-03, but 2 in a.csv"):
        read_records([write("a.csv", WIDE), write("b.csv", "date,NA\n2001-03-03,3\n")])


@pytest.mark.parametrize(
    ("unit", "standard", "value"),
    [("mm", "mm", 303), ("0.1mm", "mm", 30.3), ("in", "mm", 7696.2), (None, None, 303)],
)
def test_units_are_converted_without_a_rounding_excess(write, unit, standard, value):
    records = read_records(write("rain.csv", "date,A\n2001-03-01,303\n"), unit=unit)
    assert (records.unit, records.values[0, 0]) == (standard, value)


def test_cubic_feet_become_cubic_metres(write):
    records = read_records(write("flow.csv", "date,A\n2001-03-01,1000\n"), unit="ft3/s")
    assert records.values[0, 0] == pytest.approx(1000 * 0.3048**3)


def test_stations_are_matched_by_id_not_by_order(write):
    records = read_records(write("rain.csv", WIDE), write("sites.csv", STATIONS))
    assert records.names == ("Bond", "Zürich")
    assert (records.lon.tolist(), records.lat.tolist()) == ([-10, 8.5], [-3, 47.4])
    assert records.notes == ()


def test_ids_in_only_one_file_are_named(write):
    records = read_records(write("rain.csv", WIDE), write("s.csv", STATIONS.replace("007", "7")))
    assert records.located.tolist() == [False, True]
    assert "s.csv lacks 1 observed station: '007'" in records.notes[0].text
    assert "1 station without observations: '7'" in records.notes[1].text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("station,lon,lat\nX,1,2\n", r"none of its ids \('X'\) matches .*'007'"),
        ("station,a,b\nNA,1,2\n", "needs the columns station, lon and lat"),
        ("station,lon,lat\nNA,35,139\n", "row 2: station 'NA' has impossible .* swapped"),
        ("station,lon,lat\nNA,412000,5320000\n", "What is their EPSG code"),
        ("station,lon,lat\nNA,8,\n", "row 2: station 'NA' has only one coordinate"),
        ("station,lon,lat\nNA,8,47\nNA,9,47\n", "row 3: station 'NA' is listed twice"),
    ],
)
def test_a_bad_station_table_is_refused(write, content, message):
    with pytest.raises(InputError, match=f"^sites.csv.*{message}"):
        read_records(write("rain.csv", WIDE), write("sites.csv", content))


def test_edges_are_read_as_text(write):
    records = read_records(write("rain.csv", WIDE))
    assert read_edges(write("e.csv", "from,to,\n007,NA,\n"), records) == (("007", "NA"),)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to\n007,NA\n007,X\n", "row 3: .* names 'X'"),
        ("007,NA\nNA,007\n", "the first row is an edge"),
        ("a,b,weight\n007,NA,1\n", "two columns"),
    ],
)
def test_a_bad_edge_list_is_refused(write, content, message):
    with pytest.raises(InputError, match=f"^e.csv.*{message}"):
        read_edges(write("e.csv", content), read_records(write("rain.csv", WIDE)))


def test_a_file_past_the_limit_is_refused_from_its_size_before_any_is_opened(write, monkeypatch):
    monkeypatch.setenv("TAILFUSE_MAX_UNPACKED_MB", "1")
    files = [write("bad.csv", "date,A\n2003-01-01,x1\n"), write("large.csv", b"\0" * 2**21)]
    with pytest.raises(InputError, match=r"large\.csv: this is past the limit of 1 MB"):
        read_records(files)
