"""Seeded records, written in many forms and read back."""

import calendar
import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from gfl_core import InputError, Question, read_records

IDS = ["007", "NA", "Zürich"]
SPELLINGS = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%Y%m%d",
    "%d %b %Y",
    "%B %d, %Y",
    "%d-%b-%y",
    "%Y/%m/%d 09:00",
]


def truth(rng):
    days = pd.date_range("1999-11-20", periods=500, name="date")
    values = (rng.exponential(9, (500, 3)) * (rng.random((500, 3)) < 0.5)).round(1)
    values[1:-1][rng.random((498, 3)) < 0.05] = np.nan
    return pd.DataFrame(values, days, IDS)


def shaped(wide, layout):
    """Tables by name."""
    long = wide.reset_index().melt("date", var_name="station")
    if layout == "wide":
        return {"rain": wide.reset_index()}
    if layout == "long":
        return {"rain": long}
    if layout == "one a station":
        return {name: wide[name].rename("rain").reset_index() for name in IDS}
    parts = long.assign(
        year=long["date"].dt.year, month=long["date"].dt.month, day=long["date"].dt.day
    )
    if layout == "year, month, day":
        return {"rain": parts.drop(columns="date")}
    table = parts.pivot(
        index=["station", "year", "month"], columns="day", values="value"
    ).reset_index()
    return {"rain": table.assign(month=[calendar.month_abbr[m] for m in table["month"]])}


def as_text(table, rng):
    separator, decimal = [(",", "."), (";", ","), ("\t", "."), ("\t", ","), ("|", "."), (",", ",")][
        rng.integers(6)
    ]
    case = [str.lower, str.upper, str.title][rng.integers(3)]
    table = table.rename(columns=lambda title: title if title in IDS else case(str(title)))
    missing = str(rng.choice(["", "NA", "-999", "-9999", "M", "n/a", "9999", "-"]))
    text = table.to_csv(
        sep=separator,
        decimal=decimal,
        na_rep=missing,
        date_format=str(rng.choice(SPELLINGS)),
        index=False,
    )
    lines = text.splitlines()
    lines.insert(rng.integers(2, len(lines)), "")
    title = [[], ["Daily rain", f"Exported{separator}2024-01-31", ""], ["# checked"]][
        rng.integers(3)
    ]
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
    return rng.choice(["\n", "\r\n"]).join([*title, *lines, ""]).encode(encoding)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("container", ["text", "zip", "excel", "parquet"])
@pytest.mark.parametrize(
    "layout", ["wide", "long", "one a station", "year, month, day", "a month a row"]
)
def test_every_form_gives_the_same_records(write, tmp_path, layout, container, seed):
    if container in ("excel", "parquet") and seed > 1:
        seed, container = seed + 100 * len(container), "text"
    rng = np.random.default_rng(seed)
    wide = truth(rng)
    tables = {
        name: table.sample(frac=1, random_state=seed)
        for name, table in shaped(wide, layout).items()
    }
    if container == "excel":
        paths = tmp_path / "book.xlsx"
        with pd.ExcelWriter(paths, engine="xlsxwriter") as book:
            for name, table in tables.items():
                table.to_excel(book, sheet_name=name, index=False, startrow=2 * seed, startcol=seed)
            pd.DataFrame({"About": ["Checked"]}).to_excel(book, sheet_name="Read me", index=False)
    elif container == "parquet":
        paths = [
            write(f"{name}.parquet", table.rename(columns=str).to_parquet())
            for name, table in tables.items()
        ]
    else:
        paths = [write(f"{name}.csv", as_text(table, rng)) for name, table in tables.items()]
    if container == "zip":
        paths = write(
            "all.zip", zipped({f"../data/{path.name}": path.read_bytes() for path in paths})
        )
    records = read_records(paths)
    found = pd.DataFrame(
        records.values.T, pd.DatetimeIndex(records.dates), list(records.ids)
    ).dropna(how="all")
    expected = wide.dropna(how="all")
    assert found.index.tolist() == expected.index.tolist()
    np.testing.assert_array_equal(found[IDS], expected)


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "option", "answer", "date", "value"),
    [
        ("date,A\n01/02/2003,4\n", "date_order", "mdy", "2003-01-02", 4),
        ("date;A\n2003-01-02;1.234\n", "decimal", "comma", "2003-01-02", 1234),
        ('date,A\n2003-01-02,"1,234"\n', "decimal", "comma", "2003-01-02", 1.234),
        ("date,A\n2003-01-02,-\n2003-01-03,2\n", "dash", "zero", "2003-01-02", 0),
        ("id,date,rain,flow\nA,2003-01-02,1,2\n", "column", "flow", "2003-01-02", 2),
        ("date,Gauge,Ulm\n2003-01-02,1,2\n2003-01-03,0,2\n", "column", "*", "2003-01-02", 1),
        ("date,total_wet,tmax\n2003-01-02,1,2\n", "column", "total_wet", "2003-01-02", 1),
        ("# Unit: inches\ndate,rain\n2003-01-02,2\n", "unit", "in", "2003-01-02", 50.8),
        ("date,Ulm,Rain\n2003-01-02,1,2\n", "column", "*", "2003-01-02", 1),
        ("date,A\n2003-01-02,1\n2003-01-02,2\n", "conflicts", "first", "2003-01-02", 1),
        ("date,A\n2003-01-02,1\n2003-01-02,2\n", "conflicts", "last", "2003-01-02", 2),
        ("date,Москва\n2003-01-02,1\n".encode("cp1251"), "encoding", "cp1251", "2003-01-02", 1),
    ],
)
def test_what_is_ambiguous_is_asked_and_the_option_settles_it(
    write, content, option, answer, date, value
):
    path = write("rain.csv", content)
    with pytest.raises(Question, match=f"--{option.replace('_', '-')}") as asked:
        read_records(path)
    assert answer in asked.value.choices
    records = read_records(path, **{option: answer})
    assert (str(records.dates[0]), records.values[0, 0]) == (date, value)


@pytest.mark.parametrize(
    "content",
    [
        "date,Rain (in),tmax\n2003-01-02,2,30\n",
        "date,A\n,inches\n2003-01-02,2\n",
        "site,date,value,unit\nA,2003-01-02,2,in\n",
    ],
)
def test_a_stated_unit_is_honoured(write, content):
    records = read_records(write("a.csv", content))
    assert (records.unit, records.values.tolist()) == ("mm", [[50.8]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("year,month,A\n2003,1,5\n", "monthly or yearly"),
        ("year,doy,A\n2003,366,5\n", "row 2: 2003-366 is not a date"),
        ("date,A (m3/s),B (l/s)\n2003-01-02,1,2\n", "mixes units"),
        ("date,A\n2020-12-01,1\n1/13/2020,2\n", "day and month may have been swapped"),
        ("date,A\n2003-01,5\n2003-02,6\n", "a month or a year"),
        ("date,A\n2003-01-01,5\n0203-01-02,6\n", "row 3: .* year mistyped"),
        ("id,date,element,value\nA,2003-01-01,rain,5\nA,2003-01-02,tmax,9\n", "several variables"),
        (
            f"year,month,{','.join(map(str, range(1, 32)))}\n2003,2{',1' * 31}\n",
            "row 2: .* no day 29",
        ),
    ],
)
def test_what_would_be_misread_is_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        read_records(write("a.csv", content))


@pytest.mark.parametrize(
    ("variable", "limit", "message"),
    [
        ("STATIONS", 1, "1 stations"),
        ("CELLS", 5000, "to 2030-01-02: .* mistyped year"),
        ("FILES", 1, "1 files"),
    ],
)
def test_limits_are_configurable_and_name_their_variable(
    write, monkeypatch, variable, limit, message
):
    path = write("a.zip", zipped({"a.csv": "date,A,B\n2003-01-01,1,1\n2030-01-02,1,1\n"}))
    monkeypatch.setenv(f"TAILFUSE_MAX_{variable}", str(limit))
    with pytest.raises(InputError, match=f"{message}.*TAILFUSE_MAX_{variable}"):
        read_records(path)


@pytest.mark.parametrize(
    ("content", "ids", "notes"),
    [
        ("date,North,East,X,Y\n2001-03-01,1,2,3,4\n", ("North", "East", "X", "Y"), []),
        ("date,A,A_flag,Alt\n2001-03-01,1,0,3\n", ("A",), ["ignored-columns"]),
        ("id,date,value\nA,2001-03-01,1\nMax,2001-03-01,2\n", ("A", "Max"), []),
        ('"date" "A"\n"1" 2001-03-01 1\n', ("A",), []),
        ("Date,Flow,Code\n2001-03-01,1,A\n2001-03-02,40,E\n", ("a",), ["ignored-columns"]),
        ("Date,Total Rain (mm),Max Temp (C)\n2001-03-01,1,20\n", ("a",), ["ignored-columns"]),
        (
            "Station,A,B\nLat,50.1,50.2\nElevation,120,340\n2001-03-01,1,2\n",
            ("A", "B"),
            ["ignored-rows"],
        ),
        (",1001,1002\n2001-03-01,1,2\n", ("1001", "1002"), []),
        ("Missing value: 888\ndate,A\n2001-03-01,1\n2001-03-02,888\n", ("A",), ["dropped"]),
        ("Missing days: 12\ndate,A\n2001-03-01,1\n2001-03-02,12\n", ("A",), ["stated-code"]),
        (
            "Start;01.03.2001\nEnd;13.03.2001\nDatum;Wert\n01.03.2001;1\n02.03.2001;0\n13.03.2001;2\n",
            ("a",),
            [],
        ),
        ("year,doy,Q (l/s)\n2001,60,1\n", ("a",), ["unknown-unit"]),
    ],
)
def test_no_station_is_lost_or_made_up_unseen(write, content, ids, notes):
    records = read_records(write("a.csv", content))
    assert (records.ids, [note.code for note in records.notes]) == (ids, notes)
    assert (str(records.dates[0]), records.values[0, 0]) == ("2001-03-01", 1)


def test_names_in_an_archive_write_nothing(write, tmp_path, monkeypatch):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    table = "date,rain\n2003-01-01,1\n"
    path = write(
        "a.zip", zipped({"../up.csv": table, f"{tmp_path}/root.csv": table, "read.me": "Hello"})
    )
    records = read_records(path)
    assert (records.ids, [note.code for note in records.notes]) == (("up", "root"), ["passed-over"])
    assert sorted(p.name for p in tmp_path.rglob("*")) == ["a.zip", "here"]
