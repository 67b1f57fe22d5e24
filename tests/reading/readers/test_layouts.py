"""Ordinary tables whose shape, not their titles, says how to read them."""

import calendar

import numpy as np
import pandas as pd
import pytest

from gfl_core import InputError, Question, read_records


def rain(seed=0, first="2012-01-01", last="2012-04-30"):
    days, rng = pd.date_range(first, last), np.random.default_rng(seed)
    depths = (0.2 + rng.exponential(8, len(days))) * (rng.random(len(days)) < 0.5)
    return pd.Series(depths.round(1), days)


RAIN = rain()
FLOW = (rain(5) * 3 + 11.5).round(1)


def lines(form, series=RAIN):
    """A row a day; the form takes the day as d and its value as v."""
    return "".join(form.format(d=day, v=value) + "\n" for day, value in series.items())


def assert_holds(records, expected):
    assert sorted(records.ids) == sorted(expected)
    for station, wanted in expected.items():
        found = pd.Series(records.values[records.ids.index(station)], records.dates).dropna()
        assert found.index.tolist() == wanted.dropna().index.tolist()
        np.testing.assert_allclose(found, wanted.dropna())


def said(records):
    return " ".join(note.text for note in records.notes)


@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
@pytest.mark.parametrize(("in_header", "in_rows"), [(0, 1), (1, 0), (1, 1), (0, 3)])
def test_closing_separators(write, separator, in_header, in_rows):
    text = f"date,Ash,Oak{',' * in_header}\n" + lines("{d:%F},{v},{v}" + "," * in_rows)
    records = read_records(write("a.csv", text.replace(",", separator)))
    assert_holds(records, {"Ash": RAIN, "Oak": RAIN})


def test_rows_that_leave_out_their_empty_last_cells(write):
    table = pd.DataFrame({"Ash": RAIN, "Oak": rain(1)[20:], "Yew": rain(2)[45:100]})
    rows = table.to_csv(index_label="date").splitlines()
    text = "".join(row.rstrip(",") + "\n" for row in rows)
    assert_holds(read_records(write("a.csv", text)), dict(table.items()))


def test_a_remark_that_only_some_rows_have(write):
    rows = lines("{d:%F};{v}").splitlines()
    rows[70] += ";funnel cleaned"
    records = read_records(write("mill.csv", "\n".join(["date;rain (mm);remark", *rows, ""])))
    assert_holds(records, {"mill": RAIN})


@pytest.mark.parametrize(
    "above",
    [
        "Name: Upper Mill\nLatitude: 61.25\nLongitude: -7.5\n\n",
        "# Latitude = 61.25 N\n# Longitude = 7.5 W\n",
        "owner,Water board,since,1988\nlatitude,61.25\nlongitude,-7.5\nchecked,2019-05-06\n",
        "height,lon,lat\n310,-7.5,61.25\n\n",
        "height,lon,lat\n310,-7.5,61.25\n",
    ],
)
def test_details_or_a_small_table_above_the_values(write, above):
    records = read_records(write("mill.csv", above + "date,rain (mm)\n" + lines("{d:%F},{v}")))
    assert_holds(records, {"mill": RAIN})
    assert (records.lon[0], records.lat[0], records.unit) == (-7.5, 61.25, "mm")


def test_a_missing_code_that_is_stated_above_the_values(write):
    coded = RAIN.mask(RAIN.index.day == 9, -55)
    text = "Missing values: -55\n\ndate,rain (mm)\n" + lines("{d:%F},{v}", coded)
    assert_holds(read_records(write("mill.csv", text)), {"mill": RAIN[RAIN.index.day != 9]})


def test_another_unit_above_the_values_is_asked_about(write):
    path = write("mill.csv", "All depths in inches\n\ndate,rain\n" + lines("{d:%F},{v}"))
    with pytest.raises(Question, match="'inches'"):
        read_records(path)
    assert_holds(read_records(path, unit="in"), {"mill": RAIN * 25.4})


@pytest.mark.parametrize(
    ("above", "form", "station"),
    [
        ("", "{d:%F},{v}", "mill"),
        ("", "{d:%d.%m.%Y};{v}", "mill"),
        ("", "{d:%Y%m%d}\t{v}", "mill"),
        ("", "{d.year} {d.month:2} {d.day:2} {v:6}", "mill"),
        ("", "00417 {d:%Y %m %d} {v:7} E", "00417"),
        ("", "KX41,{d:%F},{v}", "KX41"),
        ("gauge,kind,tipping bucket\ngauge,opened,1988-05-06\n", "{d:%F},{v}", "mill"),
    ],
)
def test_no_header(write, above, form, station):
    assert_holds(read_records(write("mill.txt", above + lines(form))), {station: RAIN})


def month_rows(titles, day_title, lead, filler, series=RAIN):
    rows = [";".join([titles, *map(day_title.format, range(1, 32))])]
    for month, values in series.groupby(series.index.to_period("M")):
        cells = [lead.format(d=month.start_time, total=values.sum()), *map(str, values)]
        rows.append(";".join(cells + [filler] * (31 - len(values))))
    return "\n".join([*rows, ""])


@pytest.mark.parametrize("filler", ["", "-99", "888", "9999"])
@pytest.mark.parametrize(
    ("titles", "day_title", "lead"),
    [
        ("station;year;month", "{}", "Mill;{d.year};{d.month}"),
        ("Station;Jahr;Monat;Summe", "Tag {}", "Mill;{d.year};{d.month};{total:.1f}"),
        ("Estación;Año;Mes", "D{:02}", "Mill;{d.year};{d:%m}"),
        ("Poste;Année;Mois", "J{}", "Mill;{d.year};{d.month}"),
        ("station;vuosi;kuukausi", "pv{}", "Mill;{d.year};{d.month}"),
        ("id;Год;Месяц", "{}", "Mill;{d.year};{d.month}"),
        ("stazione;data", "pioggia{:02}", "Mill;{d:%F}"),
    ],
)
def test_a_month_a_row(write, titles, day_title, lead, filler):
    path = write("a.csv", month_rows(titles, day_title, lead, filler))
    assert_holds(read_records(path), {"Mill": RAIN})


def test_a_filler_is_also_missing_on_days_that_exist(write):
    gap = RAIN.index == "2012-03-08"
    text = month_rows("year;month", "{}", "{d.year};{d.month}", "888", RAIN.mask(gap, 888))
    assert_holds(read_records(write("mill.csv", text)), {"mill": RAIN[~gap]})


def test_rain_on_a_day_that_does_not_exist_is_no_filler(write):
    path = write("mill.csv", month_rows("year;month", "{}", "{d.year};{d.month}", "12.5"))
    with pytest.raises(InputError, match="2012-02 has no day 30, yet it has the value 12.5"):
        read_records(path)
    assert_holds(read_records(path, missing=12.5), {"mill": RAIN[RAIN != 12.5]})


TWO_YEARS = rain(3, "2011-01-01", "2012-12-31")
MONTH_TITLES = {
    "English": "Day,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec",
    "Spanish": "Día,Ene,Feb,Mar,Abr,May,Jun,Jul,Ago,Sep,Oct,Nov,Dic",
    "Roman": ",I,II,III,IV,V,VI,VII,VIII,IX,X,XI,XII",
    "numbers": "Tag,1,2,3,4,5,6,7,8,9,10,11,12",
}


def yearbook(series):
    """Days down and months across, the months in the order in which they come."""
    table = series.groupby([series.index.day, series.index.month]).first().unstack()
    return table[series.index.month.unique()]


@pytest.mark.parametrize("titles", MONTH_TITLES)
def test_a_yearbook_of_one_year_a_block(write, titles):
    text = ""
    for year in ("2011", "2012"):
        table = yearbook(TWO_YEARS[year])
        table.loc["Total"] = table.sum().round(1)
        text += f"Year {year}\n{MONTH_TITLES[titles]}\n{table.to_csv(header=False)}\n"
    records = read_records(write("mill.csv", text))
    assert_holds(records, {"mill": TWO_YEARS})
    assert "'Total'" in said(records)


def named_months(series):
    return yearbook(series).rename(columns=calendar.month_abbr.__getitem__).rename_axis("Day")


def test_a_yearbook_of_one_year_a_sheet(tmp_path):
    with pd.ExcelWriter(tmp_path / "mill.xlsx", engine="xlsxwriter") as book:
        for year in ("2011", "2012"):
            named_months(TWO_YEARS[year]).to_excel(book, sheet_name=year)
    assert_holds(read_records(tmp_path / "mill.xlsx"), {"mill": TWO_YEARS})


def test_a_yearbook_of_one_station_a_block(write):
    gauges = {"Ash": TWO_YEARS["2011"], "Oak": rain(4, "2011-01-01", "2011-12-31")}
    blocks = (f"Station: {k}\nYear: 2011\n{named_months(v).to_csv()}" for k, v in gauges.items())
    assert_holds(read_records(write("a.csv", "\n".join(blocks))), gauges)


def test_a_yearbook_of_a_water_year(write):
    series = TWO_YEARS["2011-10":"2012-09"]
    table = named_months(series).to_csv()
    assert_holds(read_records(write("mill.csv", "Year 2011/12\n" + table)), {"mill": series})
    path = write("mill.csv", "Year 2012\n" + table)
    with pytest.raises(Question, match="October to September"):
        read_records(path)
    assert_holds(read_records(path, stated_year="last"), {"mill": series})


def test_a_yearbook_without_its_year_is_refused_for_that(write):
    with pytest.raises(InputError, match="no single year is stated"):
        read_records(write("mill.csv", named_months(TWO_YEARS["2011"]).to_csv()))


@pytest.mark.parametrize("title", ["rain (mm)", "RRDAY_ADJ", "sademäärä"])
def test_one_file_a_place_with_the_same_value_title(write, title):
    places = {"coast": RAIN, "ridge": rain(1), "plain": rain(2)}
    paths = [
        write(f"{k}.csv", f"date,{title}\n" + lines("{d:%F},{v}", v)) for k, v in places.items()
    ]
    assert_holds(read_records(paths), places)


def test_pieces_of_one_gauge_keep_their_shared_title_as_its_id(write):
    pieces = {"early": RAIN[:70], "late": RAIN[50:]}
    paths = [write(f"{k}.csv", "date,Ash\n" + lines("{d:%F},{v}", v)) for k, v in pieces.items()]
    assert_holds(read_records(paths), {"Ash": RAIN})


@pytest.mark.parametrize("word", ["T", "tr", "Trace", "Ip", "Spur", "traces"])
def test_a_trace_is_a_dry_day(write, word):
    traces = RAIN.index.day % 10 == 1
    text = "date;rain (mm)\n" + lines("{d:%F};{v}", RAIN.astype(str).mask(traces, word))
    assert_holds(read_records(write("mill.csv", text)), {"mill": RAIN.mask(traces, 0)})


@pytest.mark.parametrize("content", ["", "\n\n", "date,Oak\n"])
def test_an_empty_file_among_good_ones_is_named_and_passed_over(write, content):
    empty, good = write("void.csv", content), write("a.csv", "date,Ash\n" + lines("{d:%F},{v}"))
    for paths in ([empty, good], [good, empty]):
        records = read_records(paths)
        assert_holds(records, {"Ash": RAIN})
        assert "void.csv" in said(records)
    with pytest.raises(InputError, match="void.csv: .*(empty|no )"):
        read_records(empty)


@pytest.mark.parametrize("listed_apart", [False, True])
@pytest.mark.parametrize(
    "titles",
    [
        "site_latitude,site_longitude",
        "dec_lat_va,dec_long_va",
        "LAT_DD,LON_DD",
        "Latitude (°N),Longitude (°E)",
        "Latitudine,Longitudine",
        "geoBreite,geoLaenge",
    ],
)
def test_other_titles_for_coordinates(write, titles, listed_apart):
    if listed_apart:
        values = write("a.csv", "date,Ash\n" + lines("{d:%F},{v}"))
        records = read_records(values, write("list.csv", f"id,{titles}\nAsh,61.25,7.5\n"))
    else:
        text = f"id,{titles},date,rain\n" + lines("Ash,61.25,7.5,{d:%F},{v}")
        records = read_records(write("a.csv", text))
    assert_holds(records, {"Ash": RAIN})
    assert (records.lon[0], records.lat[0]) == (7.5, 61.25)


def usgs_csv(*series):
    """Each is a parameter, a statistic, a unit and the values. The service does not sort rows."""
    pieces = [
        pd.DataFrame(
            {
                "x": -101.5,
                "y": 41.25,
                "time_series_id": f"f3c{parameter}e{statistic}",
                "monitoring_location_id": "USGS-00112233",
                "parameter_code": parameter,
                "statistic_id": statistic,
                "time": values.index,
                "value": values.to_numpy(),
                "unit_of_measure": unit,
                "approval_status": "Approved",
                "qualifier": "",
                "last_modified": "2025-06-07 08:09:10+00:00",
            }
        )
        for parameter, statistic, unit, values in series
    ]
    return pd.concat(pieces).sample(frac=1, random_state=0).to_csv(index=False)


STAGE = ("00065", "00003", "ft", rain(6) + 2)


def test_usgs_csv_gives_the_daily_mean_discharge(write):
    peaks, means = ("00060", "00001", "ft^3/s", FLOW * 2), ("00060", "00003", "ft^3/s", FLOW)
    records = read_records(write("a.csv", usgs_csv(STAGE, peaks, means)))
    assert_holds(records, {"USGS-00112233": FLOW * 0.3048**3})
    assert (records.unit, records.lon[0], records.lat[0]) == ("m3/s", -101.5, 41.25)


def test_usgs_csv_gives_rain_where_it_has_no_discharge(write):
    records = read_records(write("a.csv", usgs_csv(STAGE, ("00045", "00006", "in", RAIN / 10))))
    assert_holds(records, {"USGS-00112233": RAIN * 2.54})
    assert records.unit == "mm"


def test_usgs_csv_of_stages_is_refused(write):
    with pytest.raises(InputError, match="no site has daily mean discharge"):
        read_records(write("a.csv", usgs_csv(STAGE)))


def test_hydat_levels_do_not_fill_the_gaps_of_flows(write):
    flows = FLOW[FLOW.index.month != 2]
    header, levels = "ID,PARAM,Date,Value,SYM\n", lines("00XY123,2,{d:%Y/%m/%d},{v},", RAIN + 1)
    text = header + lines("00XY123,1,{d:%Y/%m/%d},{v},B", flows) + levels
    records = read_records(write("a.csv", text))
    assert_holds(records, {"00XY123": flows})
    assert records.unit == "m3/s"
    with pytest.raises(InputError, match="without flows"):
        read_records(write("a.csv", header + levels))


@pytest.mark.parametrize("days_down", [True, False])
def test_days_may_be_numbered_with_a_decimal_point(days_down, write):
    days = pd.date_range("2003-01-01", "2003-12-31")
    values = pd.Series(np.arange(365) % 7 * 1.5, [days.day.astype(float), days.month]).unstack()
    if days_down:
        text = "Year,2003\n" + values.set_axis(calendar.month_abbr[1:], axis=1).to_csv()
    else:
        text = pd.concat({2003: values.T}, names=["year", "month"]).to_csv()
    records = read_records(write("a.csv", text))
    np.testing.assert_array_equal(records.values, [np.arange(365) % 7 * 1.5])


def test_dates_across_the_top_are_named_as_the_cause(write):
    text = "station,2003-01-01,2003-01-02,2003-01-03,2003-01-04\nA,0,1.5,0,2\nB,3,0,0,1\n"
    with pytest.raises(InputError, match="its dates run across the top"):
        read_records(write("a.csv", text))
