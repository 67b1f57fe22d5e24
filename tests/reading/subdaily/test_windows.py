import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest

from gfl_core import InputError, Question, read_records
from gfl_core.cli import main
from gfl_core.reading.readers import parts
from gfl_core.records.units import in_standard_unit
from gfl_core.records.windows import STANDARD_MINUTES
from gfl_core.results.quality import quality_of
from tests.reading.subdaily.rain import as_csv, assert_same, assert_windows, note_codes, rain


@pytest.mark.parametrize("minutes", [1, 5, 6, 20, 60, 480])
def test_windows_are_pandas_rolling_sums_with_gaps_as_dry(write, minutes):
    depths = rain(14 if minutes < 60 else 60, minutes)
    depths[np.random.default_rng(2).random(len(depths)) < 0.03] = np.nan
    depths["2001-03-04 13:00":"2001-03-07 02:00"] = np.nan
    records = read_records(write("a.csv", as_csv(depths.dropna())))
    assert (records.kind, records.duration, records.by_duration) == ("daily", None, ())
    durations = {m for m in STANDARD_MINUTES if m >= minutes} | {max(minutes, 5)}
    assert list(records.windows.sums) == sorted(durations)
    assert_windows(records, depths, minutes)


def test_a_window_that_holds_part_of_a_step_takes_that_share_at_either_end(write):
    depths = rain(5, 10)
    records = read_records(write("a.csv", as_csv(depths)))
    halves = np.repeat(depths.to_numpy() / 2, 2)
    sliding = pd.Series(halves).rolling(3, min_periods=1).sum().to_numpy()
    np.testing.assert_allclose(records.windows.sums[15][0], sliding.reshape(5, -1).max(axis=1))


@pytest.mark.parametrize("stamps", ["start", "end"])
def test_a_step_that_changes_gives_short_durations_only_where_they_were_measured(write, stamps):
    hours, tens = rain(12), rain(12, 10, "2001-03-13")
    listed = [own.shift(-m * (stamps == "start"), "min") for own, m in ((hours, 60), (tens, 10))]
    records = read_records(write("a.csv", as_csv(pd.concat(listed))), stamps=stamps)
    windows = records.windows
    assert windows.steps_of(0) == [60, 10]
    assert "step-changes" in note_codes(records)
    np.testing.assert_array_equal(windows.shares, 1)
    assert np.isnan(windows.sums[30][0, :12]).all()
    np.testing.assert_allclose(windows.sums[10][0, 12:], tens.to_numpy().reshape(12, -1).max(1))
    spread = pd.Series(np.append(np.repeat(hours.to_numpy() / 6, 6), tens))
    sliding = spread.rolling(3 * 144, min_periods=1).sum().to_numpy().reshape(24, -1)
    np.testing.assert_allclose(windows.sums[4320][0, 12:], sliding.max(axis=1)[12:])


def test_a_few_dry_days_with_every_sixth_hour_are_gaps_and_no_change_of_step(write):
    depths = rain()
    thinned = depths["2001-03-10":"2001-03-13"].index
    depths[thinned] = np.where(thinned.hour % 6, np.nan, 0)
    assert_windows(read_records(write("a.csv", as_csv(depths))), depths)


@pytest.mark.parametrize("layout", ["files", "wide", "long"])
def test_gauges_of_different_steps_make_one_network(write, layout):
    days = pd.Series(np.arange(30.0) % 4, pd.date_range("2001-03-01 09:00", periods=30), name="D")
    gauges = [rain(30, 10), rain(seed=2).rename("B"), days.rename_axis("time")]
    table = pd.concat(gauges, axis=1, sort=True)
    if layout == "long":
        table = table.rename_axis(columns="station").stack().dropna().rename("rain")
    texts = map(as_csv, gauges if layout == "files" else [table])
    records = read_records([write(f"{at}.csv", text) for at, text in enumerate(texts)])
    assert_windows(records, gauges[0], 10)
    assert_windows(records, gauges[1], 60, "B")
    at, windows = records.ids.index("D"), records.windows
    np.testing.assert_array_equal(records.values[at], days)
    assert windows.steps_of(at) == [1440]
    assert (windows.shares[at] == 1).all()
    assert all(np.isnan(sums[at]).all() for sums in windows.sums.values())


@pytest.mark.parametrize("in_one_file", [True, False])
def test_a_gauge_that_goes_from_days_to_hours_is_one_gauge(write, in_one_file):
    days = pd.Series(np.arange(20.0) % 3, pd.date_range("2001-02-09 07:00", periods=20), name="A")
    pieces = [days.rename_axis("time"), rain(10)]
    texts = map(as_csv, [pd.concat(pieces)] if in_one_file else pieces)
    records = read_records([write(f"{at}.csv", text) for at, text in enumerate(texts)])
    totals = pieces[1].to_numpy().reshape(10, 24).sum(axis=1)
    np.testing.assert_allclose(records.values[0], [*days, *totals])
    assert records.windows.step_minutes[0].tolist() == [1440] * 20 + [60] * 10


def test_of_a_time_given_at_several_steps_the_finer_counts_where_it_has_it(write):
    tens = rain(6, 10)
    hours = rain(10, seed=3)
    tens["2001-03-06 03:10":] = np.nan
    hours["2001-03-10 02:00":] = np.nan
    days = "date,A\n" + "".join(f"2001-03-{day:02},{day % 5}\n" for day in range(1, 12))
    texts = {"d.csv": days, "t.csv": as_csv(tens), "h.csv": as_csv(hours)}
    records = read_records([write(*each) for each in texts.items()])
    assert records.windows.step_minutes[0].tolist() == [10] * 5 + [60] * 4 + [1440] * 2
    sixth = tens["2001-03-06 00:10":].sum() + hours["2001-03-06 04:00":"2001-03-07 00:00"].sum()
    np.testing.assert_allclose(records.values[0, [5, 9, 10]], [sixth, 0, 1])
    assert "finer-counts" in note_codes(records)


@pytest.mark.parametrize("shift", [0, -60])
def test_pieces_in_any_order_give_the_windows_of_one_file(write, shift):
    depths = rain(40).shift(shift, "min")
    cuts = [depths[700:], depths[:301], depths[301:303], depths[303:750]]
    pieces = read_records([write(f"{at}.csv", as_csv(own)) for at, own in enumerate(cuts)])
    assert_same(pieces, read_records(write("whole.csv", as_csv(depths))))
    assert_windows(pieces, rain(40))


@pytest.mark.parametrize(
    ("rule", "kept"), [("first", 7), ("last", 5), ("larger", 7), ("drop", None)]
)
def test_two_values_for_a_step_are_asked_about(write, rule, kept):
    depths, again = rain(), rain()[100:130].copy()
    depths.iloc[110], again.iloc[10] = 7, 5
    files = [write("a.csv", as_csv(depths)), write("b.csv", as_csv(again))]
    with pytest.raises(Question, match="two values at 2001-03-05 15:00: 5 and 7"):
        read_records(files)
    depths.iloc[110] = kept
    assert_windows(read_records(files, conflicts=rule), depths)


def test_inches_convert_the_windows_also_when_the_unit_comes_later(write):
    file = write("a.csv", as_csv(rain()))
    assert_windows(read_records(file, unit="in"), rain() * 25.4)
    assert_same(in_standard_unit(read_records(file), "in"), read_records(file, unit="in"))
    with pytest.raises(InputError, match="only rain is summed"):
        in_standard_unit(read_records(file), "m3/s")


def test_codes_and_negative_values_are_dropped_by_name(write):
    depths = rain()
    depths.iloc[[10, 20, 30, 40, 50]] = -999, -0.2, 999.9, 1e20, 55
    records = read_records(write("a.csv", as_csv(depths)), missing=55)
    codes = {f"missing-value code {code}" for code in ("-999", "999.9", "1e+20", "55")}
    assert {entry.reason for entry in records.dropped} == {*codes, "negative value"}
    depths.iloc[[10, 20, 30, 40, 50]] = np.nan
    assert_windows(records, depths)


def test_a_total_dumped_after_a_gap_and_an_impossible_burst_are_pointed_out(write):
    depths = rain(20, 5)
    assert "after-gap" not in note_codes(read_records(write("a.csv", as_csv(depths))))
    depths["2001-03-09 08:00":"2001-03-10 07:55"], depths["2001-03-10 08:00"] = np.nan, 140
    records = read_records(write("a.csv", as_csv(depths)), unit="mm")
    (note,) = (note for note in records.notes if note.code == "after-gap")
    assert "140 at 'A' up to 2001-03-10 08:00" in note.text
    (doubt,) = quality_of(records).doubts
    assert (doubt.kind, doubt.dates) == ("beyond the world record", ("2001-03-10",))
    assert "140 in 5min" in doubt.text


def test_inspect_states_each_gauges_steps(write, tmp_path):
    changing = pd.concat([rain(3), rain(3, 10, "2001-03-04")])
    files = [write("a.csv", as_csv(changing)), write("b.csv", as_csv(rain(2)[:36].rename("B")))]
    main(["inspect", *map(str, files), "--stamps", "end", "--out", str(tmp_path / "out.csv")])
    table = pd.read_csv(tmp_path / "out.csv")
    assert table[["step_min", "observed_days"]].to_numpy().tolist() == [["60 10", 6], ["60", 1.5]]


def long_table():
    table = pd.concat([rain(40), rain(40, seed=2).rename("B")], axis=1)
    return table.rename_axis(columns="station").unstack().rename("rain_mm")


@pytest.mark.parametrize("packing", ["plain", "gzip", "zip", "parquet"])
def test_a_large_table_is_read_in_parts_beyond_the_limit_for_whole_files(
    write, tmp_path, monkeypatch, packing
):
    text = as_csv(long_table(), "%d/%m/%Y %H:%M") + "Total,,12\n"
    file = write("a.csv", gzip.compress(text.encode()) if packing == "gzip" else text)
    if packing == "zip":
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr("a.csv", text)
    elif packing == "parquet":
        pd.concat([long_table()] * 3).reset_index().to_parquet(file)
    monkeypatch.setattr(parts, "PART_BYTES", 9000)
    monkeypatch.setenv("TAILFUSE_MAX_UNPACKED_MB", "0")
    records = read_records(file)
    assert_windows(records, rain(40))
    assert_windows(records, rain(40, seed=2), station="B")
    monkeypatch.setenv("TAILFUSE_MAX_STEPS_MB", "0")
    with pytest.raises(InputError, match="TAILFUSE_MAX_STEPS_MB"):
        read_records(file)


def test_a_column_that_changes_only_in_a_later_part_is_asked_about(write, monkeypatch):
    file = write("a.csv", as_csv(long_table()).replace("station", "where"))
    monkeypatch.setattr(parts, "PART_BYTES", 9000)
    with pytest.raises(Question, match="holds 'A', and later 'B'"):
        read_records(file)
    assert read_records(file, role={"where": "id"}).ids == ("A", "B")


def test_a_fault_in_a_later_part_is_named_by_its_row(write, monkeypatch):
    lines = as_csv(long_table()).splitlines()
    lines[1499] = "B,2001-03-23 25:00,0"
    monkeypatch.setattr(parts, "PART_BYTES", 9000)
    with pytest.raises(InputError, match="row 1500: '2001-03-23 25:00' gives no time of day"):
        read_records(write("a.csv", "\n".join(lines)))


def test_files_finer_than_a_day_count_one_at_a_time_and_their_windows_in_full(write, monkeypatch):
    text = as_csv(rain(110, 5))
    files = [write(f"{name}.csv", text.replace("A", name)) for name in "AB"]
    assert 2**19 < len(text) < 2**20
    monkeypatch.setenv("TAILFUSE_MAX_UNPACKED_MB", "1")
    assert read_records(files).ids == ("A", "B")
    monkeypatch.setenv("TAILFUSE_MAX_CELLS", "1000")
    with pytest.raises(InputError, match="16 durations.*TAILFUSE_MAX_CELLS"):
        read_records(files)
