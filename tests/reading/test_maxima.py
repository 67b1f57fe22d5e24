import io

import numpy as np
import openpyxl
import pytest

from gfl_core import InputError, Question, read_records
from tests.reading.test_boundaries import zipped

YEARS = range(1990, 1996)
A, B = [31.5, 40.0, 0.0, 40.0, 28.5, 55.0], [22.0, np.nan, 35.5, 61.0, 30.0, 27.5]
DAYS = ["03-14", "07-02", "01-30", "09-21", "06-11", "04-05"]


def lines(header, pattern, **stations):
    rows = [
        pattern.format(s=station, y=year, n=(year + 1) % 100, d=day, v=value, h=value / 2)
        for station, values in (stations or {"007": A, "B": B}).items()
        for year, day, value in zip(YEARS, DAYS, values, strict=True)
    ]
    return "\n".join([header, *rows]).replace("nan", "") + "\n"


def wide(header, separator=","):
    rows = [separator.join(map(str, row)) for row in zip(YEARS, A, B, strict=True)]
    return "\n".join([header, *rows]) + "\n"


def question(path, option, **options):
    with pytest.raises(Question) as asked:
        read_records(path, **options)
    assert asked.value.option == option
    return asked.value


LONG = lines("station,year,value", "{s},{y},{v}")
ACROSS = f"station,{','.join(map(str, YEARS))},mean\n" + "".join(
    f"{station},{','.join(map(str, values))},33\n" for station, values in (("007", A), ("B", B))
)


@pytest.mark.parametrize(
    "content",
    [
        LONG,
        ACROSS,
        wide("year,007,B"),
        wide('"year" "007" "B"', " "),
        wide("Annual maxima\n\nJahr;007;B", ";").replace(".", ",").replace("nan", "-"),
        wide("Period,007,B").replace("nan", "-999") + "Mean,1,2\nStd. dev.,3,4\n",
        lines("station,year,value,soi", "{s},{y},{v},-0.{n}"),
        lines("Station,Year,Total,Max", "{s},{y},8{n},{v}"),
        lines("station,lon,lat,year,peak", "{s},8.5,47.{n},{y},{v}").replace(".9", ".00"),
        lines("station,date,value", "{s},{y}-{d},{v}"),
        lines("station,year,date of peak,peak", "{s},{y},{d},{v}"),
        lines("station,date,value", "{s},{y}-12-31,{v}"),
        LONG + "B,1990,22.0\n",
        LONG.replace("year", "date"),
    ],
)
def test_maxima_are_recognised_in_any_layout(write, content):
    records = read_records(write("a.csv", content))
    assert (records.kind, records.ids, records.duration) == ("maxima", ("007", "B"), None)
    assert records.dates.astype(str).tolist() == [f"{year}-01-01" for year in YEARS]
    np.testing.assert_array_equal(records.values, [A, B])


@pytest.mark.parametrize(
    ("header", "pattern", "unit"),
    [
        ("year,value,soi", "{y},{v},0.{n}", None),
        ("Year,Annual max. sea level (m)", "{y},{v}", "m"),
        ("year,wind_m_s", "{y},{v}", "m/s"),
        ("year,value,unit", "{y},{v},kg/m2", "kg/m2"),
        ("year,max\n,km/h", "{y},{v}", "km/h"),
        ("Annual maximum rainfall (mm)\nyear,value", "{y},{v}", "mm"),
    ],
)
def test_a_single_series_keeps_its_unit(write, header, pattern, unit):
    records = read_records(write("pier.csv", lines(header, pattern, only=A)))
    assert (records.ids, records.unit, records.values.tolist()) == (("pier",), unit, [A])


def test_a_workbook_and_a_table_without_header_are_read(write):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in [("Year", "Ulm"), *zip(YEARS, A, strict=True)]:
        book.active.append(row)
    book.save(stream)
    for path in (write("a.xlsx", stream.getvalue()), write("a.txt", lines("", "{y} {v}", a=A))):
        assert read_records(path).values.tolist() == [A]


@pytest.mark.parametrize(
    ("header", "pattern", "options", "first"),
    [
        ("year,value", "{y}/{n},{v}", {}, "1990-10-01"),
        ("Water year,value", "{y},{v}", {}, "1989-10-01"),
        ("Water year,value", "{y},{v}", {"stated_year": "first"}, "1990-10-01"),
        ("Abflussjahr,HQ", "{y},{v}", {}, "1989-11-01"),
        ("year,value", "{y}-{n},{v}", {"first_month": 7}, "1990-07-01"),
    ],
)
def test_a_water_year_is_dated_by_its_first_day(write, header, pattern, options, first):
    records = read_records(write("a.csv", lines(header, pattern, a=A)), **options)
    assert (str(records.dates[0]), records.values.tolist()) == (first, [A])
    assert "first-month" in [note.code for note in records.notes]


WINTERS = "date,flow\n1990-02-03,5\n1990-12-24,7\n1992-01-15,6\n1993-03-01,9\n1993-10-09,4\n"


def test_the_dates_of_peaks_show_when_the_years_start(write):
    records = read_records(write("a.csv", WINTERS))
    assert (str(records.dates[0]), records.values.tolist()) == ("1989-10-01", [[5, 7, 6, 9, 4]])
    assert "October" in records.notes[0].text


def test_files_whose_years_start_differently_are_asked_about(write):
    paths = [write("a.csv", WINTERS), write("b.csv", lines("date,flow", "{y}-{d},{v}", b=A))]
    assert question(paths, "first_month").choices == {"1": "January", "10": "October"}
    assert read_records(paths, first_month=10).values[1].tolist() == A


@pytest.mark.parametrize(("answer", "kept"), [("larger", 44), ("first", 22), ("drop", np.nan)])
def test_two_values_for_a_year_are_asked_about(write, answer, kept):
    second = "station,year,value\nB,1990,44\n"
    one = write("a.csv", LONG + "B,1990,44\n")
    assert "'B' has two values for 1990: 22 in row 8 and 44" in question(one, "conflicts").problem
    two = [write("b.csv", LONG), write("c.csv", second)]
    assert "larger" in question(two, "conflicts").choices
    for files in (one, two):
        np.testing.assert_equal(read_records(files, conflicts=answer).values[1, 0], kept)


@pytest.mark.parametrize(
    ("header", "pattern", "factors"),
    [
        ("station,year,duration_min,depth_mm", "{s},{y},30,{h}\n{s},{y},120,{v}", (0.5, 1)),
        ("station,date,Dauer,mm", "{s},{y}-{d},30 min,{h}\n{s},{y}-{d},2 h,{v}", (0.5, 1)),
        ("station,year,2 h (in),30 min (in)", "{s},{y},{v},{h}", (12.7, 25.4)),
        ("station,year,i_30min (mm/h),i_2h (mm/h)", "{s},{y},{v},{h}", (0.5, 1)),
    ],
)
def test_every_duration_is_read_as_a_depth(write, header, pattern, factors):
    records = read_records(write("a.csv", lines(header, pattern)))
    assert (records.unit, records.duration, list(records.layers)) == ("mm", 120, [30, 120])
    for factor, (_, values) in zip(factors, records.by_duration, strict=True):
        np.testing.assert_allclose(values, factor * np.array([A, B]))


def test_files_of_different_durations_and_years_are_merged(write):
    day = write("day.csv", lines("station,year,max_24h", "{s},{y},{v}"))
    more = write("more.csv", "station;year;duration_min;value\nC;1998;2.880;70\nC;1998;60;-99\n")
    records = read_records([day, more])
    assert (records.duration, list(records.layers), len(records.dates)) == (1440, [1440, 2880], 9)
    assert (records.layers[2880][2, -1], records.values[0, 0]) == (70, A[0])


def test_values_that_fall_with_the_duration_are_not_taken_for_depths(write):
    path = write("a.csv", lines("station,year,30 min,2 h", "{s},{y},{v},{h}"))
    assert "mm/h" in question(path, "unit", unit="mm").choices
    assert read_records(path, unit="mm/h").values[0].tolist() == A


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("station,year,total_mm", "{s},{y},{v}"),
        ("station,date,mean flow", "{s},{y}-01-01,{v}"),
        ("Annual totals\nstation,year,value", "{s},{y},{v}"),
        ("station,year,value", "{s},{y},8{n}"),
        ("station,year,annual rainfall", "{s},{y},{v}"),
        ("station,year,statistic,value", "{s},{y},mean,{v}"),
    ],
)
def test_totals_and_means_are_asked_about(write, header, pattern):
    path = write("a.csv", lines(header, pattern))
    question(path, "holds")
    assert read_records(path, holds="maxima").kind == "maxima"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lines("year,Jan,Feb,Mar", "{y},{v},1,2", a=A), "monthly or seasonal"),
        (lines("year,month,rain", "{y},1,{v}\n{y},2,{v}", a=A), "monthly or yearly"),
        (lines("year,intensity (mm/h)", "{y},{v}", a=A), "stated duration"),
        (lines("year,duration,value", "{y},1,{v}\n{y},2,{v}", a=A), "minutes, hours or days"),
        (LONG.replace("1993", "199E"), "row 5: '199E' is not a year"),
        (LONG.replace("28.5", "high"), "row 6: 'high'"),
        (lines("year,value,unit", "{y},{v},=cmd()", a=A), "is not a unit"),
        ("month,1990,1991,1992\nJan,1,2,3\nFeb,4,5,6\n", "no column is headed 'date'"),
    ],
)
def test_what_would_be_misread_is_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        read_records(write("a.csv", content))


def test_only_a_variable_of_its_own_may_be_negative(write):
    levels = [-4.0, -9.0, 3.0, -12.0, -999.0, 5.0]
    path = write("a.csv", lines("year,value", "{y},{v}", a=levels))
    np.testing.assert_equal(read_records(path, unit="cm").values[0], [-4, -9, 3, -12, np.nan, 5])
    assert "never negative" in question(path, "missing", unit="mm").problem


def test_a_code_that_dwarfs_a_short_record_is_missing(write):
    records = read_records(write("a.csv", LONG.replace("55.0", "999.9")))
    assert np.isnan(records.values[0, -1])
    assert records.dropped[0].reason == "missing-value code 999.9"


def test_daily_values_take_neither_maxima_beside_them_nor_another_unit(write):
    daily = write("days.csv", "date,007\n2003-01-01,1\n2003-01-02,0\n")
    with pytest.raises(InputError, match=r"holds daily values and a\.csv holds annual maxima"):
        read_records([daily, write("a.csv", LONG)])
    with pytest.raises(InputError, match="The unit must be one of"):
        read_records(daily, unit="m")


def test_years_that_are_ids_or_details_make_no_maxima(write):
    daily = write("a.csv", "date,1990,1991,1992\n2003-01-01,1,2,3\n2003-01-02,0,0,0\n")
    stations = "id,lon,lat,year\n1990,8,47,1950\n1991,9,47,1951\n1992,9,48,1952\n"
    records = read_records([daily, write("b.csv", stations)])
    assert (records.kind, records.lon.tolist()) == ("daily", [8, 9, 9])
    maxima = write("c.csv", wide("year,1990,1991"))
    assert read_records([maxima, write("b.csv", stations)], holds="maxima").lon.tolist() == [8, 9]


def test_durations_may_stand_in_a_second_row_of_titles(write):
    content = lines("Year,Duration,\n,10 min,1 h", "{y},{h},{v}", a=A)
    records = read_records(write("a.csv", content))
    assert (list(records.layers), records.values.tolist()) == ([10, 60], [A])


def test_a_summary_by_year_that_is_packed_with_daily_values_is_passed_over(write):
    files = {"days.csv": "date,A\n2003-01-01,1\n2003-01-02,0\n", "totals.csv": ACROSS}
    records = read_records(write("a.zip", zipped(files)))
    assert (records.kind, [note.code for note in records.notes]) == ("daily", ["passed-over"])


def test_an_unknown_layout_can_be_pointed_at(write):
    path = write("a.csv", lines("k,t,x,z", "{s},{y},{v},{h}"))
    records = read_records(path, role={"k": "id", "t": "year", "x": "value"})
    np.testing.assert_array_equal(records.values, [A, B])


@pytest.mark.parametrize(
    ("folder", "stations", "values", "unit"),
    [
        ("swiss_summer", 79, 3713, "mm"),
        ("us_hcdn", 702, 42606, "m3/s"),
        ("germany_nrw_hourly", 86, 11552, "mm"),
        ("goerlitz_5min", 1, 360, "mm"),
    ],
)
def test_real_tables_are_read_whole(reference_data, folder, stations, values, unit):
    folder = reference_data / folder
    records = read_records(folder / "maxima.csv", folder / "stations.csv")
    assert (records.kind, records.unit, records.located.sum()) == ("maxima", unit, stations)
    assert sum(np.isfinite(own).sum() for own in records.layers.values()) == values
