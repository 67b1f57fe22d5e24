import io

import pandas as pd
import pytest

from gfl_core.cli import main

DEPTHS = [31.5, 40.0, 33.0, 44.0, 28.5, 55.0, 36.0, 47.5, 30.0, 38.0]


def table(**stations):
    """Each station's maxima of a day. Those of an hour are about 20 mm."""
    rows = [
        f"{station},{1990 + at},{20 + at / 10},{value}"
        for station, values in stations.items()
        for at, value in enumerate(values)
    ]
    return "\n".join(["station,year,1 h (mm),24 h (mm)", *rows])


@pytest.fixture
def inspect(write, capsys):
    def inspect(content, *options):
        assert not main(["inspect", str(write("a.csv", content)), *options])
        out, err = capsys.readouterr()
        return pd.read_csv(io.StringIO(out)), err

    return inspect


def test_maxima_get_a_row_a_station_and_duration(inspect):
    rows, said = inspect(table(A=DEPTHS, B=DEPTHS[1:]))
    assert rows[["station", "duration_min", "years", "maximum"]].to_numpy().tolist() == [
        ["A", 60, 10, 20.9],
        ["A", 1440, 10, 55],
        ["B", 60, 9, 20.8],
        ["B", 1440, 9, 55],
    ]
    assert said == "a.csv: annual maxima, a column a duration, for 1h, 24h; values in mm.\n"


def test_peaks_show_their_years_of_record_and_their_own_unit(inspect):
    peaks = "date,value\n1990-03-01,3.1\n1990-11-05,3.4\n"
    rows, _ = inspect(peaks, "--record-years", "2.5", "--unit", "m")
    assert rows[["kind", "years", "unit"]].to_numpy().tolist() == [["peaks", 2.5, "m"]]


@pytest.mark.parametrize(
    ("values", "finding"),
    [
        ([*DEPTHS, 1900], "beyond the world record"),
        ([*DEPTHS, 550], "far beyond its other values"),
        ([*DEPTHS, 12], "deeper in a shorter time"),
        ([*DEPTHS, 41, 41, 41, 41], "repeated values"),
        (DEPTHS, "same as another station"),
    ],
)
def test_doubtful_maxima_are_pointed_out(inspect, values, finding):
    said = inspect(table(A=DEPTHS, B=values))[1].splitlines()
    assert [line.partition(":")[0] for line in said[1:]] == [f"Check B ({finding})"]
