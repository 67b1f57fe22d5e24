"""The user points at a table's parts. Python and the command give the same numbers."""

import io

import numpy as np
import pandas as pd
import pytest

from gfl_core import InputError, read_records
from gfl_core.cli import main

DAYS = pd.date_range("2015-01-01", "2015-02-28")
ASH = pd.Series(np.resize([0, 4.5, 0, 0, 12.25, 0.5, 0], 59), DAYS).mask(DAYS == "2015-02-17", 71.5)
OAK = pd.Series(np.resize([2.5, 0, 0, 8.75, 0], 59), DAYS).mask(DAYS == "2015-01-23", 48.25)
NINTH = DAYS.day == 9


def lines(form, ash=ASH):
    return "".join(form.format(d=day, ash=ash[day], oak=OAK[day]) + "\n" for day in DAYS)


def flags(options):
    return [
        f"--{name.replace('_', '-')}={value}"
        for name, given in options.items()
        for value in (given if isinstance(given, list) else [given])
    ]


@pytest.fixture
def check(capsys):
    """Reads both ways, and gives the records and the command's table."""

    def check(paths, expected, **options):
        paths = paths if isinstance(paths, list) else [paths]
        records = read_records(paths, **options)
        assert main(["inspect", *map(str, paths), *flags(options)]) == 0
        table = pd.read_csv(io.StringIO(capsys.readouterr().out), dtype={"station": str})
        table = table.set_index("station")
        assert sorted(records.ids) == sorted(table.index) == sorted(expected)
        for station, values in expected.items():
            wanted, row = values.dropna(), table.loc[station]
            found = pd.Series(records.values[records.ids.index(station)], records.dates).dropna()
            assert found.index.tolist() == wanted.index.tolist()
            np.testing.assert_allclose(found, wanted)
            assert (row["valid_days"], row["maximum"]) == pytest.approx((len(wanted), wanted.max()))
            dates = pd.to_datetime(row[["first_date", "last_date", "date_of_maximum"]]).tolist()
            assert dates == [wanted.index[0], wanted.index[-1], wanted.idxmax()]
        return records, table

    return check


def test_the_header_row_is_counted_from_one_with_blank_lines(write, check):
    text = "Two gauges\n\ndate,left,right\ndate,Ash,Oak\n" + lines("{d:%F},{ash},{oak}")
    check(write("a.csv", text), {"Ash": ASH, "Oak": OAK}, header_row=4)


def test_without_a_header_columns_go_by_number(write, check):
    path = write("a.csv", lines("{oak},{d.day},{d.month},{d.year},{ash},0417"))
    roles = ["#2=day", "#3=month", "#4=year", "#5=value", "#6=id"]
    check(path, {"0417": ASH}, header_row=0, role=roles)


def test_the_layout_says_whether_a_title_is_a_station(write, check):
    path = write("mill.csv", "date,Ash\n" + lines("{d:%F},{ash}"))
    check(path, {"mill": ASH}, layout="long")
    path = write("a.csv", "date,Rain,Snow\n" + lines("{d:%F},{ash},{oak}"))
    check(path, {"Rain": ASH, "Snow": OAK}, layout="wide")


def test_the_layout_of_a_month_a_row(write, check):
    rows = [["p", "q", *(f"x{day}" for day in range(1, 32))]]
    rows += [[month, 2015, *ASH[f"2015-{month}"], "", "", ""][:33] for month in (1, 2)]
    path = write("mill.csv", "".join(",".join(map(str, row)) + "\n" for row in rows))
    check(path, {"mill": ASH}, layout="monthly", role=["p=month", "q=year"])


def test_the_layout_of_a_yearbook_with_numbered_months(write, check):
    table = ASH.groupby([DAYS.day, DAYS.month]).first().unstack().reindex(columns=range(1, 13))
    path = write("mill.csv", "2015\n" + table.to_csv(index_label="pv"))
    check(path, {"mill": ASH}, layout="yearbook")


def test_roles_for_titles_that_say_nothing(write, check):
    text = "a,b,c,d,e,f,g,h\n" + lines("K7,Mill,61.25,7.5,{d:%F},{oak},{ash},in")
    roles = ["a=id", "b=name", "c=lat", "d=lon", "e=date", "f=ignore", "g=value", "h=unit"]
    records, table = check(write("a.csv", text), {"K7": ASH * 25.4}, role=roles)
    place = ["Mill", 7.5, 61.25, "mm"]
    assert [records.names[0], records.lon[0], records.lat[0], records.unit] == place
    assert table.loc["K7", ["name", "lon", "lat", "unit"]].tolist() == place


def test_the_role_of_the_day_of_the_year(write, check):
    path = write("mill.csv", "a,b,c\n" + lines("{d.day_of_year},{d.year},{ash}"))
    check(path, {"mill": ASH}, role=["a=doy", "b=year", "c=value"])


def test_a_role_overrules_a_title(write, check):
    text = "station,date,checked,value,corrected\n" + lines("K7,2020-05-06,{d:%F},{oak},{ash}")
    check(write("a.csv", text), {"K7": ASH}, role=["checked=date", "corrected=value"])


def test_an_ignored_column_is_no_station(write, check):
    path = write("a.csv", "date,Ash,Yew,Oak\n" + lines("{d:%F},{ash},{ash},{oak}"))
    check(path, {"Ash": ASH, "Oak": OAK}, role="Yew=ignore")


SENSORS = "station,date,kind,sensor,value\n" + lines(
    "K7,{d:%F},1,main,{ash}\nK7,{d:%F},1,spare,{oak}\nK7,{d:%F},11,main,93.5"
)


@pytest.mark.parametrize(
    ("where", "expected"),
    [(["kind=1", "sensor=main"], ASH), (["sensor = spare"], OAK), (["#3=1", "#4=main"], ASH)],
)
def test_rows_must_pass_every_filter(write, check, where, expected):
    check(write("a.csv", SENSORS), {"K7": expected}, where=where)


def test_python_takes_dictionaries(write):
    path = write("a.csv", SENSORS)
    records = read_records(path, role={"sensor": "id", "station": "ignore"}, where={"kind": 1})
    assert records.ids == ("main", "spare")
    np.testing.assert_array_equal(records.values, [ASH, OAK])


@pytest.mark.parametrize("code", ["drizzle", "-3", "0.01"])
@pytest.mark.parametrize(("option", "meaning"), [("trace", 0), ("missing", np.nan)])
def test_codes_for_a_trace_or_a_missing_day(write, check, option, meaning, code):
    text = "date,rain\n" + lines("{d:%F},{ash}", ASH.astype(str).mask(NINTH, code))
    check(write("mill.csv", text), {"mill": ASH.mask(NINTH, meaning)}, **{option: code})


def test_unknown_words_are_named_until_each_has_a_meaning(write, check):
    third, fourth = DAYS.day == 3, DAYS.day == 4
    cells = ASH.astype(str).mask(NINTH, "damp").mask(third, "blocked").mask(fourth, "on leave")
    path = write("mill.csv", "date,rain\n" + lines("{d:%F},{ash}", cells))
    with pytest.raises(InputError, match="'damp'"):
        read_records(path, missing=["blocked", "on leave"])
    expected = ASH.mask(NINTH, 0).mask(third | fourth)
    check(path, {"mill": expected}, missing=["blocked", "on leave"], trace="damp")


def test_pointers_apply_to_like_files_and_spare_the_others(write, check):
    paths = [
        write("ash.csv", "Export\na,b,c\n" + lines("{d:%F},{oak},{ash}")),
        write("oak.csv", "Export\nSecond try\na,b,c\n" + lines("{d:%F},{ash},{oak}")),
        write("plain.csv", "date,Yew\n" + lines("{d:%F},{oak}")),
    ]
    expected = {"ash": ASH, "oak": OAK, "Yew": OAK}
    check(paths, expected, header_row=2, layout="long", role=["a=date", "b=ignore", "c=value"])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"role": "value=depth"}, "A role must be one of"),
        ({"role": "value"}, "COLUMN=ROLE"),
        ({"where": "kind"}, "COLUMN=VALUE"),
        ({"header_row": -1}, "header row must be from 1"),
        ({"header_row": 1500}, "Row 1500 is empty"),
        ({"where": ["kind=1", "sensor=third"]}, "third"),
        ({"where": ["kind=1", "sensor=main"], "role": "#9=value"}, "#9"),
        ({"where": ["kind=1", "sensor=main"], "role": "depht=value"}, "depht"),
        ({"where": ["kind=1", "sensor=main", "qualty=good"]}, "qualty"),
    ],
)
def test_a_wrong_pointer_is_refused_with_its_cause(write, capsys, options, cause):
    path = write("a.csv", SENSORS)
    with pytest.raises(InputError, match=cause):
        read_records(path, **options)
    assert main(["inspect", str(path), *flags(options)]) != 0
    printed = capsys.readouterr()
    assert cause in printed.err
    assert printed.out == ""


def test_a_month_has_no_room_for_a_further_column_of_values(write):
    days = ",".join(map(str, range(1, 32)))
    path = write("a.csv", f"year,month,{days},extra\n2003,1,{days},5\n2003,3,{days},6\n")
    with pytest.raises(InputError, match="31 columns hold the values, not 32"):
        read_records(path, role={"extra": "value"})
