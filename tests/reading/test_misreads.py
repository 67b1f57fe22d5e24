"""Files that could pass for something else. Each gives its right values, a question or a cause."""

import numpy as np
import pandas as pd
import pytest

from gfl_core import InputError, Question, analyse, read_records

DAYS = pd.date_range("2012-03-01", periods=60)
MONTHS = pd.date_range("2010-03-01", periods=24, freq="MS")


def rain(seed=0, size=60):
    rng = np.random.default_rng(seed)
    return ((0.2 + rng.exponential(8, size)) * (rng.random(size) < 0.5)).round(1)


def between(low, high, size=60):
    return np.random.default_rng(high).uniform(low, high, size).round(1)


def csv(*pieces):
    """Each piece maps titles to columns. They are written one below the other."""
    return pd.concat(map(pd.DataFrame, pieces)).to_csv(index=False)


def assert_holds(records, expected, days=DAYS):
    """`expected` maps each id to its values on these days; there are no others."""
    assert sorted(records.ids) == sorted(expected)
    for station, values in expected.items():
        found = pd.Series(records.values[records.ids.index(station)], records.dates).dropna()
        wanted = pd.Series(values, days[station] if isinstance(days, dict) else days).dropna()
        assert found.index.tolist() == wanted.index.tolist()
        np.testing.assert_allclose(found, wanted)


def question(paths, option, **options):
    with pytest.raises(Question) as asked:
        read_records(paths, **options)
    assert asked.value.option == option
    return asked.value


def said(records):
    return " ".join(note.text for note in records.notes)


@pytest.mark.parametrize("stamp", ["MS", "ME"])
@pytest.mark.parametrize("spelling", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y"])
def test_forty_years_of_monthly_totals_are_refused(write, spelling, stamp):
    months = pd.date_range("1961-01-01", periods=480, freq=stamp).strftime(spelling)
    path = write("a.csv", csv({"date": months, "rain (mm)": between(20, 240, 480)}))
    with pytest.raises(InputError, match="monthly"):
        read_records(path)


def test_monthly_totals_before_daily_values_are_asked_about(write):
    totals = {"date": MONTHS - pd.DateOffset(months=2), "rain (mm)": between(90, 240, 24)}
    path = write("mill.csv", csv(totals, {"date": DAYS, "rain (mm)": rain()}))
    assert "monthly values from 2010-01-01 to 2011-12-01" in question(path, "coarse").problem
    records = read_records(path, coarse="drop")
    assert_holds(records, {"mill": rain()})
    assert [(entry.reason, entry.days) for entry in records.dropped] == [("monthly values", 24)]
    assert np.nanmax(read_records(path, coarse="keep").values) == totals["rain (mm)"].max()


def test_each_station_is_judged_by_its_own_dates(write):
    days = pd.date_range(MONTHS[0], MONTHS[-1])
    daily = {"station": "Mill", "date": days, "rain (mm)": rain(0, len(days))}
    monthly = {"station": "Weir", "date": MONTHS, "rain (mm)": between(90, 240, 24)}
    assert "'Weir' has monthly" in question(write("a.csv", csv(daily, monthly)), "coarse").problem


def test_monthly_totals_with_zeros_between_them_are_asked_about(write):
    days = pd.date_range(MONTHS[0], MONTHS[-1])
    totals = np.where(days.day == 1, between(90, 240, len(days)), 0)
    path = write("a.csv", csv({"date": days, "rain (mm)": totals}))
    assert "monthly" in question(path, "coarse").problem


def test_a_file_of_monthly_totals_is_not_joined_to_one_of_days(write):
    paths = [
        write("old.csv", csv({"date": MONTHS, "Mill": between(90, 240, 24)})),
        write("new.csv", csv({"date": DAYS, "Mill": rain()})),
    ]
    with pytest.raises(InputError, match="old.csv.*monthly"):
        read_records(paths)


def test_days_with_gaps_are_still_days(write):
    values = np.where(np.isin(np.arange(60), [3, 4, 5, 20, *range(28, 56)]), np.nan, rain())
    table = pd.DataFrame({"date": DAYS, "rain (mm)": values}).dropna()
    assert_holds(read_records(write("mill.csv", csv(table))), {"mill": values})


@pytest.mark.parametrize(
    "titles",
    [
        ("Tmax (°C)", "Rainfall (mm)", "Humidity (%)"),
        ("TMAX", "PRCP", "TMIN"),
        ("Lufttemperatur", "Niederschlag", "Luftfeuchte"),
        ("Temperatura (media)(°C)", "Chuva (24 h)(mm)", "Umidade (media)(%)"),
    ],
)
def test_rain_is_picked_from_the_variables_of_one_place(write, titles):
    columns = dict(zip(titles, (between(8, 31), rain(), between(40, 99)), strict=True))
    records = read_records(write("mill.csv", csv({"date": DAYS} | columns)))
    assert_holds(records, {"mill": rain()})
    assert records.unit == "mm" or "(mm)" not in titles[1]
    assert titles[0] in said(records)
    assert titles[2] in said(records)


def test_a_title_that_may_also_mean_rain_is_asked_about(write):
    """RH is humidity in most files, but rain in Dutch ones."""
    columns = {"TMAX": between(8, 31), "PRCP": rain(), "RH": between(40, 99)}
    path = write("mill.csv", csv({"date": DAYS} | columns))
    assert {"PRCP", "RH"} <= set(question(path, "column").choices)
    assert_holds(read_records(path, column="PRCP"), {"mill": rain()})


@pytest.mark.parametrize("titles", [("rain_total", "showers_total", "rain_hours"), ("A", "B", "C")])
def test_rain_and_its_hours_are_not_stations(write, titles):
    hours = np.ceil(rain() / 3).clip(max=24).astype(int)
    columns = dict(zip(titles, (rain(), (rain() / 2).round(1), hours), strict=True))
    path = write("mill.csv", csv({"date": DAYS} | columns))
    assert titles[0] in question(path, "column").choices
    assert_holds(read_records(path, column=titles[0]), {"mill": rain()})


@pytest.mark.parametrize("titles", [("Rain Ash", "Rain Oak"), ("Wind River", "Oak", "Ash")])
def test_stations_with_weather_in_their_names_stay_stations(write, titles):
    columns = {title: rain(seed) for seed, title in enumerate(titles)}
    assert_holds(read_records(write("a.csv", csv({"date": DAYS} | columns))), columns)


@pytest.mark.parametrize("shared_days", [True, False])
@pytest.mark.parametrize(
    ("title", "wanted", "other"),
    [("parameter", 7, 12), ("element", "PRCP", "TMAX"), ("what", "rainfall", "temperature")],
)
def test_rows_of_several_parameters_are_asked_about(write, title, wanted, other, shared_days):
    later = DAYS if shared_days else DAYS + pd.Timedelta(days=60)
    text = csv(
        {"station": "Mill", "date": DAYS, title: wanted, "value": rain()},
        {"station": "Mill", "date": later, title: other, "value": between(8, 31)},
    )
    path = write("a.csv", text)
    assert set(question(path, "where").choices) == {f"{title}={wanted}", f"{title}={other}"}
    assert_holds(read_records(path, where=f"{title}={wanted}"), {"Mill": rain()})


@pytest.mark.parametrize(
    ("code", "places"), [(8888, [9]), (8888, [9, 10, 41]), (7777, [9]), (888.8, [9, 41])]
)
def test_codes_are_not_kept_as_rain(write, code, places):
    coded = np.isin(np.arange(60), places)
    text = csv({"date": DAYS, "rain (mm)": np.where(coded, code, rain())})
    records = read_records(write("mill.csv", text))
    assert_holds(records, {"mill": np.where(coded, np.nan, rain())})
    assert f"missing-value code {code}" in said(records)


def test_a_large_river_may_carry_8888(write):
    flows = np.append(between(3000, 8000, 59), 8888)
    records = read_records(write("delta.csv", csv({"date": DAYS, "flow (m3/s)": flows})))
    assert_holds(records, {"delta": flows})


@pytest.mark.parametrize(
    ("title", "largest", "noted"),
    [
        ("rain (mm)", 2140.5, True),
        ("rain (in)", 80.5, True),
        ("rain (mm)", 1790.5, False),
        ("flow (m3/s)", 2140.5, False),
    ],
)
def test_rain_beyond_the_world_record_is_not_fitted_without_a_word(write, title, largest, noted):
    days = pd.date_range("2001-01-01", "2012-12-31")
    values = np.where(days == "2007-08-09", largest, rain(0, len(days)) / 2)
    records = read_records(write("mill.csv", csv({"date": days, title: values})))
    assert records.values.max() == pytest.approx(largest * (25.4 if "(in)" in title else 1))
    notes = [note.text for note in analyse(records).notes if note.code == "beyond-world-record"]
    assert len(notes) == noted
    assert all("mill" in text and "2007-08-09" in text for text in notes)


def test_every_unused_column_is_named(write):
    unused = {f"spare {letter}": letter for letter in "abcdefghijklmn"}
    text = csv({"station": "Mill", "date": DAYS, "value": rain()} | unused)
    records = read_records(write("a.csv", text))
    assert_holds(records, {"Mill": rain()})
    assert [title for title in unused if title not in said(records)] == []


def test_ids_under_an_unknown_title_tell_gauges_apart(write):
    gauges = {"KX-41": rain(1), "KX-58": rain(2)}
    text = csv(*({"tunnus": k, "date": DAYS, "rain (mm)": v} for k, v in gauges.items()))
    assert_holds(read_records(write("a.csv", text)), gauges)


def test_unknown_labels_that_follow_each_other_are_asked_about(write):
    days = {"Ylitalo": DAYS, "Alaniemi": DAYS + pd.Timedelta(days=365)}
    text = csv(*({"paikka": k, "date": v, "rain (mm)": rain()} for k, v in days.items()))
    path = write("a.csv", text)
    assert "paikka=id" in question(path, "role").choices
    assert_holds(read_records(path, role="paikka=id"), dict.fromkeys(days, rain()), days)


def test_units_under_an_unknown_title_are_applied(write):
    text = csv({"station": "Mill", "date": DAYS, "value": rain(), "mitta": "in"})
    records = read_records(write("a.csv", text))
    assert_holds(records, {"Mill": 25.4 * rain()})
    assert records.unit == "mm"


def namesakes(write, lat, files):
    pieces = [
        {"station": "Newton", "lon": 20.5, "lat": own, "date": DAYS[part], "rain": rain(1)[part]}
        for own, part in ((50.0, slice(30)), (lat, slice(30, None)))
    ]
    if files == 1:
        return write("a.csv", csv(*pieces))
    return [write(f"part{at}.csv", csv(piece)) for at, piece in enumerate(pieces)]


@pytest.mark.parametrize("files", [1, 2])
def test_one_name_at_two_places_is_asked_about(write, files):
    paths = namesakes(write, 53.0, files)
    assert "334 km apart" in question(paths, "namesakes").problem
    assert_holds(read_records(paths, namesakes="join"), {"Newton": rain(1)})
    apart = read_records(paths, namesakes="split")
    south, north = "Newton (50.00N 20.50E)", "Newton (53.00N 20.50E)"
    assert_holds(
        apart, {south: rain(1)[:30], north: rain(1)[30:]}, {south: DAYS[:30], north: DAYS[30:]}
    )
    assert dict(zip(apart.ids, apart.lat, strict=True)) == {south: 50, north: 53}


@pytest.mark.parametrize("files", [1, 2])
def test_a_gauge_that_moved_a_little_is_one_gauge(write, files):
    assert_holds(read_records(namesakes(write, 50.004, files)), {"Newton": rain(1)})


def test_namesakes_with_their_own_ids_stay_apart(write):
    gauges = {"4101": rain(1), "4102": rain(2)}
    text = csv(
        *({"name": "Newton", "id": k, "date": DAYS, "rain (mm)": v} for k, v in gauges.items())
    )
    records = read_records(write("a.csv", text))
    assert_holds(records, gauges)
    assert records.names == ("Newton", "Newton")


@pytest.mark.parametrize("files", [1, 2])
@pytest.mark.parametrize(
    "twin",
    [
        "Pré\u00a0Haut",
        "Pré\u202fHaut",
        "Pré Haut\u200b",
        "\ufeffPré Haut",
        "\u200ePré Haut",
        "Pré Ha\u00adut",
        " Pré Haut ",
        "Pre\u0301 Haut",
    ],
    ids=ascii,
)
def test_an_invisible_difference_does_not_split_a_gauge(write, twin, files):
    pieces = [
        {"date": DAYS[part], "station": station, "rain (mm)": rain()[part]}
        for station, part in (("Pré Haut", slice(30)), (twin, slice(30, None)))
    ]
    texts = [csv(*pieces)] if files == 1 else map(csv, pieces)
    paths = [write(f"part{at}.csv", text) for at, text in enumerate(texts)]
    assert_holds(read_records(paths), {"Pré Haut": rain()})


@pytest.mark.parametrize("stamps", ["MS", "ME"])
def test_a_few_monthly_totals_before_daily_values_are_asked_about(stamps, write):
    months = pd.date_range("2011-09-01", periods=3, freq=stamps)
    pieces = {"date": months, "A": [150, 160, 170]}, {"date": DAYS, "A": rain()}
    path = write("a.csv", csv(*pieces))
    question(path, "coarse")
    assert_holds(read_records(path, coarse="drop"), {"A": rain()})


@pytest.mark.parametrize("other", ["low weir", "Low  Weir", "Low Weir.", "Ｌow Weir"])
def test_ids_that_look_alike_are_pointed_out(other, write):
    pieces = ({"station": name, "date": DAYS, "rain": rain()} for name in ("Low Weir", other))
    assert f"'Low Weir' and '{other}'" in said(read_records(write("a.csv", csv(*pieces))))


def test_gauges_that_follow_each_other_in_rows_of_months_are_not_joined(write):
    days = {str(day): [day % 3 * 1.5] * 3 for day in range(1, 32)}
    pieces = (
        {"Станция": name, "year": year, "month": [7, 8, 10], **days}
        for name, year in (("Mill", 2012), ("Weir", 2013))
    )
    path = write("a.csv", csv(*pieces))
    question(path, "role")
    assert read_records(path, role={"Станция": "id"}).ids == ("Mill", "Weir")


def test_a_unit_in_full_width_brackets_is_seen(write):
    path = write("a.csv", csv({"station": "A", "date": DAYS, "rain（in）": rain()}))
    assert_holds(read_records(path), {"A": 25.4 * rain()})
