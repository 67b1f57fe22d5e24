import numpy as np
import pandas as pd
import pytest

from gfl_core import InputError, read_records
from tests.reading.test_maxima import question


def peak_list(stations=("A", "B"), count=60):
    """Twenty years, with three peaks in each on average."""
    random = np.random.default_rng(1)
    return pd.concat(
        pd.DataFrame({
            "station": station,
            "date": np.datetime64("1990-01-01") + np.sort(random.choice(7305, count, False)),
            "value": (30 + random.exponential(9, count)).round(1),
        })
        for station in stations
    )  # fmt: skip


@pytest.fixture
def path(write):
    return write("a.csv", peak_list().to_csv(index=False))


@pytest.mark.parametrize(("stations", "count"), [("A", 25), ("AB", 60), ("ABCDEFGH", 200)])
def test_a_list_of_peaks_does_not_pass_for_days(write, stations, count):
    path = write("a.csv", peak_list(stations, count).to_csv(index=False))
    assert "peaks" in question(path, "holds").choices
    question(path, "record_years", holds="peaks")
    assert read_records(path, holds="daily", role={"station": "id"}).kind == "daily"


def test_a_record_of_wet_days_alone_is_not_asked_about(write):
    random = np.random.default_rng(2)
    days = np.unique(np.add.outer(random.choice(7305, 250), [0, 1]))
    rain = random.exponential(5, len(days)).round(1) + 0.1
    table = pd.DataFrame({"date": np.datetime64("1990-01-01") + days, "rain": rain})
    assert read_records(write("a.csv", table.to_csv(index=False))).kind == "daily"


@pytest.mark.parametrize(
    ("given", "years"),
    [(20, [20, 20]), ({"A": 21, "B": 19.5}, [21, 19.5]), ([20, "B=22"], [20, 22])],
)
def test_an_option_gives_the_years_of_record(path, given, years):
    records = read_records(path, record_years=given)
    assert (records.kind, records.record_years.tolist()) == ("peaks", years)
    own, listed = ~np.isnan(records.values[0]), peak_list("A")
    assert records.values[0, own].tolist() == listed["value"].tolist()
    np.testing.assert_array_equal(records.dates[own], listed["date"])


def test_a_column_of_the_list_or_of_a_station_table_gives_them(write, path):
    with_years = write("b.csv", peak_list("C").assign(record_years=23).to_csv(index=False))
    assert read_records(with_years).record_years.tolist() == [23]
    for table in ("station,lon,lat,years\nB,8,47,21\nA,9,47,20\n", "id,years\nB,21\nA,20\n"):
        records = read_records([path, with_years, write("s.csv", table)], holds="peaks")
        assert records.record_years.tolist() == [20, 21, 23]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"A": 20}, "How many years of record has 'B'"),
        (0, "above 0"),
        ("many", "above 0"),
        (5, "'A' is given 5 years of record, but its peaks"),
        (7305, "at most 1,000"),
        ([20, "Z=20"], "'Z', which the list lacks"),
    ],
)
def test_years_that_cannot_be_right_are_refused(path, given, message):
    with pytest.raises(InputError, match=message):
        read_records(path, record_years=given)


def test_far_more_years_than_the_peaks_span_get_a_warning(path):
    assert [note.code for note in read_records(path, record_years=200).notes] == ["record-years"]


def test_other_kinds_are_not_read_as_peaks(write):
    days = pd.DataFrame({"date": pd.date_range("2001", periods=90), "rain": 1})
    with pytest.raises(InputError, match="holds daily values"):
        read_records(write("a.csv", days.to_csv(index=False)), record_years=1)
    with pytest.raises(InputError, match="needs each peak's date"):
        read_records(write("b.csv", "year,value\n1990,3\n1991,4\n"), holds="peaks")
