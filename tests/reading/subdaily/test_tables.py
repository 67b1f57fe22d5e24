import numpy as np
import pandas as pd
import pytest

from gfl_core import InputError, Question, read_records
from tests.reading.subdaily.rain import as_csv, assert_windows, note_codes, rain

HOURS, TENS = rain(20), rain(14, 10)


def table(header, row, depths=HOURS):
    """`row` is filled with a step's end `t`, its start `s`, its closing `hour` and its `depth`."""
    step, lines = depths.index[1] - depths.index[0], [header]
    for end, depth in depths.items():
        start = end - step
        serial = (end - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)
        hhmm = 100 * end.hour + end.minute or 2400
        fields = {"hour": start.hour + 1, "serial": serial, "hhmm": hhmm}
        lines.append(row.format(t=end, s=start, depth=depth, **fields))
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize(
    ("header", "row", "minutes"),
    [
        ("time,A", "{t:%Y-%m-%dT%H:%M:%SZ},{depth}", 10),
        ("time,A", "{s:%Y-%m-%d %H:%M},{depth}", 10),
        ("Datum;A", "{t:%d.%m.%Y %H:%M};{depth}", 10),
        ("when,A", "{t.month}/{t.day}/{t.year} {t:%I:%M %p},{depth}", 10),
        ("when;A", "{t:%d %b %Y, %H:%M};{depth}", 60),
        ("stamp,A", "{t:%Y%m%d%H%M},{depth}", 10),
        ("date,A", "{t:%Y%m%d%H},{depth}", 60),
        ("date,A", "{t:%Y-%m-%d %H},{depth}", 60),
        ("time,A", "{serial:.6f},{depth}", 10),
        ("date,A", "{s:%Y-%m-%d} {hour:02}:00,{depth}", 60),
        ("date,time,A", "{t:%d/%m/%Y},{t:%H:%M},{depth}", 10),
        ("date time A", "{t:%Y-%m-%d %H:%M} {depth}", 10),
        ("date,hour,A", "{s:%Y-%m-%d},{hour},{depth}", 60),
        ("date,hour,A", "{s:%Y-%m-%d},{s.hour},{depth}", 60),
        ("year,doy,hhmm,A", "{s.year},{s.day_of_year},{hhmm},{depth}", 10),
        ("year,month,day,hour,minute,A", "{t:%Y,%m,%d,%H,%M},{depth}", 10),
        ("YYYY MM DD hh mm A", "{t:%Y %m %d %H %M} {depth}", 10),
        ("station,date,per,temp,rain", "A,{s:%Y-%m-%d},{hour},12.5,{depth}", 60),
        ("station,time,lon,lat,value", "A,{t},8.5,47.5,{depth}", 60),
    ],
)
def test_times_in_any_usual_spelling(write, header, row, minutes):
    depths = HOURS if minutes == 60 else TENS
    assert_windows(read_records(write("a.csv", table(header, row, depths))), depths, minutes)


def test_a_workbook_and_rows_in_any_order(write, tmp_path):
    HOURS.to_excel(tmp_path / "a.xlsx")
    assert_windows(read_records(tmp_path / "a.xlsx"), HOURS)
    for depths in (HOURS[::-1], HOURS.sample(frac=1, random_state=1)):
        assert_windows(read_records(write("a.csv", as_csv(depths))), HOURS)


@pytest.mark.parametrize("title", ["{:02}:00", "H{}", "{}"])
def test_a_day_a_row_with_its_hours_across(write, title):
    days = pd.date_range("2001-03-01", periods=20, name="date")
    across = pd.DataFrame(HOURS.to_numpy().reshape(20, 24), days, map(title.format, range(1, 25)))
    across["total"] = across.sum(axis=1)
    assert_windows(read_records(write("a.csv", across.assign(station="A").to_csv())), HOURS)
    file = write("A.csv", across.to_csv())
    assert_windows(read_records(file, layout="hours"), HOURS)
    as_stations = read_records(file)
    assert (len(as_stations.ids), "may-be-hours" in note_codes(as_stations)) == (24, True)


def test_stamps_that_show_nothing_are_assumed_to_be_ends_unless_the_user_says(write):
    file = write("a.csv", as_csv(HOURS[5:-5]))
    records = read_records(file)
    assert "assumed to be each step's end" in records.notes[0].text
    assert_windows(records, HOURS[5:-5])
    records = read_records(file, stamps="start")
    assert not records.notes
    assert_windows(records, HOURS[5:-5].shift(1, "h"))


def test_a_daily_gauge_among_finer_ones_needs_no_time(write):
    hours = table("station,date,hour,rain", "A,{s:%Y-%m-%d},{hour},{depth}")
    days = "".join(f"D,2001-03-{day:02},,{day}\n" for day in range(1, 21))
    records = read_records(write("a.csv", hours + days))
    assert_windows(records, HOURS)
    assert records.values[1].tolist() == list(range(1, 21))


def test_columns_of_the_clock_can_be_pointed_at(write):
    file = write("a.csv", table("A,b,c,d", "{depth},{t.minute},{t.hour},{t:%Y-%m-%d}", TENS))
    assert_windows(read_records(file, role={"b": "minute", "c": "time"}), TENS, 10)


@pytest.mark.parametrize(
    ("title", "options", "factor"),
    [
        ("rain (mm/h)", {}, 1 / 6),
        ("rain_in_per_hr", {}, 25.4 / 6),
        ("rain [kg m-2 s-1]", {}, 600),
        ("rain (mm/day)", {}, 1 / 144),
        ("rain (mm/10min)", {}, 1),
        ("rain (mm/1h)", {}, 1 / 6),
        ("rain (0.1 mm)", {}, 0.1),
        ("intensity", {"unit": "mm/h"}, 1 / 6),
    ],
)
def test_intensities_become_depths_by_the_step(write, title, options, factor):
    records = read_records(write("A.csv", as_csv(TENS.rename(title))), **options)
    assert records.unit == "mm"
    assert_windows(records, TENS * factor, 10, records.ids[0])


def on_a_clock_with_summer_time(zone="Europe/Berlin"):
    depths = rain(240, 30, "2010-03-13")
    ahead = pd.Timestamp("2010-01-01", tz=zone).utcoffset()
    return depths, depths.set_axis((depths.index - ahead).tz_localize("UTC").tz_convert(zone))


@pytest.mark.parametrize(
    ("zone", "spelling", "options"),
    [
        ("Europe/Berlin", "%Y-%m-%d %H:%M", {}),
        ("America/Chicago", "%Y-%m-%d %H:%M", {}),
        ("Europe/Berlin", "%Y-%m-%dT%H:%M%z", {}),
        ("America/Mexico_City", "%Y-%m-%d %H:%M", {"time_zone": "America/Mexico_City"}),
    ],
)
def test_summer_time_is_undone(write, zone, spelling, options):
    depths, local = on_a_clock_with_summer_time(zone)
    records = read_records(write("a.csv", as_csv(local, spelling)), **options)
    assert note_codes(records) & {"summer-time", "utc-offset"}
    assert_windows(records, depths, 30)


def test_summer_time_that_cannot_be_undone_safely_is_asked_about(write):
    depths = rain(400, 60, "2010-03-01")
    local = depths.index.tz_localize("Etc/GMT-1").tz_convert("Europe/Berlin").tz_localize(None)
    file = write("a.csv", as_csv(depths.groupby(local).sum()))
    with pytest.raises(Question, match="two hours' rain.*--time-zone Europe/Berlin"):
        read_records(file)
    for zone, gaps in (("none", 2), ("Europe/Berlin", 1)):
        shares = read_records(file, time_zone=zone).windows.shares
        assert np.count_nonzero(shares[0, :-2] < 1) == gaps


def test_a_time_zone_does_not_move_a_clock_that_plainly_lacks_it(write):
    depths, local = on_a_clock_with_summer_time()
    records = read_records(write("a.csv", as_csv(depths)), time_zone="Europe/Berlin")
    assert "steady-clock" in note_codes(records)
    assert_windows(records, depths, 30)
    file = write("b.csv", as_csv(local) + "2010-03-28 02:00,1\n2010-03-28 02:30,1\n")
    with pytest.raises(InputError, match="2010-03-28 02:.0, a time that the clock skips"):
        read_records(file, time_zone="Europe/Berlin")


@pytest.mark.parametrize("answer", ["unlisted", "empty"])
def test_a_list_of_wet_steps_is_asked_about(write, answer):
    depths = TENS.copy()
    depths.iloc[500] = np.nan
    listed = depths.fillna(-999).replace(0, np.nan)
    file = write("a.csv", as_csv(listed.dropna() if answer == "unlisted" else listed))
    with pytest.raises(Question, match="as if dry steps were left out.*--dry-steps"):
        read_records(file)
    assert_windows(read_records(file, dry_steps=answer, stamps="end"), depths, 10)
    as_missing = read_records(file, dry_steps="none", stamps="end")
    assert_windows(as_missing, depths.replace(0, np.nan), 10)


def test_a_list_of_wet_days_with_all_their_steps_is_asked_about(write):
    depths = rain(60)
    is_listed = np.repeat(np.arange(60) % 3 != 1, 24)
    file = write("a.csv", as_csv(depths[is_listed].shift(-1, "h")))
    with pytest.raises(Question, match="--dry-steps"):
        read_records(file)
    assert_windows(read_records(file, dry_steps="unlisted"), depths * is_listed)


def test_wet_steps_that_change_their_length_and_a_full_gauge_beside_them(write):
    wet = pd.concat([HOURS, rain(14, 10, "2001-03-21")]).loc[lambda own: own > 0]
    full = rain(34, seed=2).rename("B")
    full["2001-03-09":"2001-03-19"] = np.nan
    files = [write("a.csv", as_csv(wet)), write("b.csv", as_csv(full.dropna()))]
    records = read_records(files, dry_steps="unlisted")
    assert records.windows.step_minutes[0, :20].tolist() == [60] * 20
    assert records.windows.step_minutes[0, 21:].tolist() == [10] * 13
    assert_windows(records, full, 60, "B")


@pytest.mark.parametrize("reset", ["never", "daily"])
def test_running_totals_are_asked_about(write, reset):
    depths = HOURS.copy()
    depths.iloc[0] = 0
    day = (depths.index - pd.Timedelta(hours=1)).floor("D")
    totals = depths.cumsum() if reset == "never" else depths.groupby(day).cumsum()
    file = write("a.csv", as_csv(totals.round(1).to_frame().assign(B=HOURS)))
    with pytest.raises(Question, match="running totals.*--cumulative"):
        read_records(file)
    records = read_records(file, cumulative=True)
    assert_windows(records, depths)
    assert_windows(records, HOURS, station="B")


def test_what_a_counter_gained_in_a_gap_is_not_put_in_one_step(write):
    totals = (HOURS.cumsum() + 100).round(1).drop(HOURS.index[100:150])
    records = read_records(write("a.csv", as_csv(totals)), cumulative="yes")
    depths = HOURS.copy()
    depths.iloc[[0, *range(100, 151)]] = np.nan
    assert_windows(records, depths)


def tips(spelling):
    seconds = np.cumsum(np.random.default_rng(1).integers(20, 400, 300))
    times = pd.Timestamp("2001-03-01") + pd.to_timedelta(seconds, "s")
    return as_csv(pd.Series(0.2, times, name="A").rename_axis("time"), spelling)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (as_csv(HOURS.rename("discharge")), {}, "only rain is summed"),
        (as_csv(HOURS.rename("A (m3/s)")), {}, "only rain is summed"),
        (as_csv(HOURS), {"unit": "ft3/s"}, "only rain is summed"),
        (as_csv(HOURS + 3), {}, "never dry, as a river is.*--unit"),
        (as_csv(HOURS.rename("rain intensity")), {}, "depths or intensities.*--unit"),
        (as_csv(HOURS.rename("rain (cm)")), {}, "'cm' is not one of rain"),
        (as_csv(HOURS), {"time_zone": "Berlin"}, "time zone 'Berlin' is unknown"),
        (as_csv(HOURS), {"layout": "hours"}, "titles must go evenly through the day"),
        (as_csv(HOURS[HOURS.index.hour.isin([7, 14, 21])]), {}, "uneven times"),
        (tips("%Y-%m-%d %H:%M:%S"), {}, "uneven times"),
        (tips("%Y-%m-%d %H:%M"), {"dry_steps": "unlisted"}, "uneven times"),
        (table("date,time,A", "{s:%Y-%m-%d},{s:%H:%M}-{t:%H:%M},{depth}"), {}, "one time a row"),
        (as_csv(HOURS[:200], "%d/%m/%Y %H:%M"), {}, "--date-order"),
    ],
    ids=range(13),
)
def test_what_would_be_misread_is_refused(write, text, options, message):
    with pytest.raises(InputError, match=message):
        read_records(write("a.csv", text), **options)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("date,A\n2003-01-01 09:00,1\n2003-01-02 09:00,2\n2003-01-03 08:30,3\n", {}),
        ("date,A\n2003-01-01 24:00,1\n2003-01-02 24:00,2\n2003-01-03 24:00,3\n", {}),
        ("date,A\n1/01 2003,1\n2/01 2003,2\n3/01 2003,3\n", {"date_order": "dmy"}),
        ("id,year,month,day,p\n" + "".join(f"2001030101,2003,1,{d},{d}\n" for d in (1, 2, 3)), {}),
        ("date,time,rain\n2003-01-01,9,1\n2003-01-02,late,2\n2003-01-03,,3\n", {}),
        (
            "date,A\n2003-01-01 09:00,1\n2003-01-02 09:00,5\n2003-01-02 11:10,2\n2003-01-03,3\n",
            {"conflicts": "last"},
        ),
        (
            "station,date,hour,rain\n"
            + "".join(f"S{h},2003-01-0{d},{h},{d}\n" for h in range(6, 11) for d in (1, 2, 3)),
            {},
        ),
    ],
)
def test_daily_values_with_the_time_of_reading_stay_daily(write, text, options):
    records = read_records(write("a.csv", text), **options)
    assert (records.windows, str(records.dates[0])) == (None, "2003-01-01")
    assert records.values[0].tolist() == [1, 2, 3]


def test_maxima_whose_durations_each_have_their_time_stay_maxima(write):
    rows = (
        f"A,{year}-07-0{year % 9 + 1} 14:{10 * at:02},{minutes},{minutes**0.5 + year % 7:.1f}\n"
        for year in range(1990, 2000)
        for at, minutes in enumerate((5, 10, 30, 60))
    )
    records = read_records(write("a.csv", "station,date,duration_min,depth_mm\n" + "".join(rows)))
    assert (records.kind, list(records.layers)) == ("maxima", [5, 10, 30, 60])
