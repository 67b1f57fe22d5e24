"""Daily values from a wide table (a column a station) or a long one (a row a value)."""

import datetime
import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from gfl_core.arrays import Dates, Floats, Ints
from gfl_core.messages import listed, quoted
from gfl_core.records.model import Records, check_grid_size, unlocated_records
from gfl_core.records.quality import blank_missing_codes
from gfl_core.records.readers.csv_table import CsvTable, plain
from gfl_core.records.readers.stations import ID_NAMES

_DATE_NAMES = ("date", "datetime", "datum")
_VALUE_NAMES = (
    *("value", "rain", "rainfall", "precipitation", "precip", "prcp", "rr"),
    *("flow", "discharge", "q"),
)
_NEVER_STATIONS = (
    *("year", "month", "day", "hour", "time", "doy", "index", "name", "flag", "quality"),
    *("lon", "lat", "longitude", "latitude", "elevation"),
)
_DATE = re.compile(r"(\d{4})(?:[-/.](\d\d?)[-/.](\d\d?)|(\d\d)(\d\d))(?:[ T]\d\d?:\d\d.*)?")


def date_column(table: CsvTable) -> int | None:
    """By its name, or else the one column whose first cell is a date."""
    named = table.column(_DATE_NAMES)
    if named is not None:
        return named
    dated = [
        at
        for at, cell in enumerate(table.first_row()[: len(table.header)])
        if _parse_date(cell.strip()) and not cell.strip().isdigit()
    ]
    return dated[0] if len(dated) == 1 else None


def read_observations(table: CsvTable) -> Records:
    date_at = date_column(table)
    if date_at is None or _parse_date(table.header[date_at]):
        raise table.error(
            "no column is headed 'date'. The first row must name the columns: date, then one "
            "column a station; or station, date, value."
        )
    station_at = table.column(ID_NAMES)
    if station_at is None:
        dates, values, ids = _read_wide(table, date_at)
    else:
        dates, values, ids = _read_long(table, date_at, station_at)
    if np.isnan(values).all():
        raise table.error("every value is missing. Choose a file with observations.")
    if len(dates) > 2 and (step := np.diff(dates).astype(int).min()) > 1:
        raise table.error(
            f"its dates are at least {step} days apart, so these are not daily values. Supply one "
            "value a day, dry days included."
        )
    notes = blank_missing_codes(values, table.name)
    return replace(unlocated_records(dates, values, ids), notes=notes)


def _read_wide(table: CsvTable, date_at: int) -> tuple[Dates, Floats, tuple[str, ...]]:
    others = [at for at in range(len(table.header)) if at != date_at]
    columns = [at for at in others if table.header[at]]
    ids = tuple(table.header[at] for at in columns)
    if not ids:
        raise table.error("there is no column beside the date. Add one column a station.")
    for station, count in Counter(ids).items():
        if count > 1:
            raise table.error(
                f"{count} columns are headed {quoted(station)}. Rename or remove one."
            )
        if plain(station) in _NEVER_STATIONS:
            raise table.error(
                f"the column {quoted(station)} is not a station. Remove it, or, if each row is one "
                "value, head the ids 'station' and the values 'value'."
            )
    frame = table.rows(numeric=columns)
    for at in set(others) - set(columns):
        if (frame[at] != "").any():
            raise table.error(f"column {at + 1} has no heading. Give it a station id or remove it.")
    dates, day = _days(table, frame[date_at])
    given = _finite(table, frame, columns)
    first_of_day = np.unique(day, return_index=True)[1]
    values = np.ascontiguousarray(given[first_of_day].T)
    if len(dates) < len(day):
        repeats = np.flatnonzero(np.bincount(day)[day] > 1)
        station_of_cell = np.tile(np.arange(len(ids)), len(repeats))
        day_of_cell, row_of_cell = (a[repeats].repeat(len(ids)) for a in (day, _row_numbers(frame)))
        cells = station_of_cell, day_of_cell, given[repeats].ravel(), row_of_cell
        _fill(table, values, dates, ids, *cells)
    return dates, values, ids


def _read_long(
    table: CsvTable, date_at: int, station_at: int
) -> tuple[Dates, Floats, tuple[str, ...]]:
    others = [
        at for at, title in enumerate(table.header) if title and at not in (date_at, station_at)
    ]
    value_at = others[0] if len(others) == 1 else table.column(("value",))
    if value_at is None:
        value_at = table.column(_VALUE_NAMES)
    if value_at is None:
        titles = listed([quoted(table.header[at]) for at in others]) or "none"
        raise table.error(
            f"it is not clear which column holds the values (there are: {titles}). Head it 'value'."
        )
    frame = table.rows(numeric=[value_at])
    unnamed = frame.index[frame[station_at] == ""]
    if len(unnamed):
        raise table.error("the station id is empty. Fill it in or remove the row.", unnamed[0])
    station, names = pd.factorize(frame[station_at])
    ids = tuple(names)
    dates, day = _days(table, frame[date_at])
    check_grid_size(len(ids), len(dates), table.name)
    values = np.full((len(ids), len(dates)), np.nan)
    given = _finite(table, frame, [value_at])[:, 0]
    _fill(table, values, dates, ids, station, day, given, _row_numbers(frame))
    return dates, values, ids


def _fill(
    table: CsvTable,
    values: Floats,
    dates: Dates,
    ids: tuple[str, ...],
    station: Ints,
    day: Ints,
    given: Floats,
    rows: Ints,
) -> None:
    """Write cells into the grid. A cell may be given twice only if both agree."""
    known = ~np.isnan(given)
    station, day, given, rows = station[known], day[known], given[known], rows[known]
    values[station, day] = given
    clashes = np.flatnonzero(values[station, day] != given)
    if len(clashes):
        one = clashes[0]
        other = np.argmax((station == station[one]) & (day == day[one]) & (given != given[one]))
        raise table.error(
            f"station {quoted(ids[station[one]])} has two values on {dates[day[one]]}: "
            f"{given[one]:g} in row {rows[one]} and {given[other]:g} in row {rows[other]}. "
            "Keep one value a day."
        )


def _row_numbers(frame: pd.DataFrame) -> Ints:
    return frame.index.to_numpy(dtype=np.int64)


def _finite(table: CsvTable, frame: pd.DataFrame, columns: list[int]) -> Floats:
    given = frame[columns].to_numpy(dtype=float)
    infinite = np.isinf(given)
    if infinite.any():
        row, at = np.argwhere(infinite)[0]
        raise table.error(
            f"the value in the column {quoted(table.header[columns[at]])} is infinite. "
            "Correct it or leave it empty.",
            frame.index[row],
        )
    return given


def _days(table: CsvTable, cells: "pd.Series[str]") -> tuple[Dates, Ints]:
    """The distinct dates in rising order, and each row's position among them."""
    codes, texts = pd.factorize(cells)
    parsed = [_parse_date(text) for text in texts]
    if None in parsed:
        wrong = parsed.index(None)
        raise table.error(
            f"{quoted(texts[wrong])} is not a date of the form YYYY-MM-DD. Write the year first, "
            "as in 2005-08-22.",
            cells.index[int(np.argmax(codes == wrong))],
        )
    dates, position = np.unique(np.array(parsed, dtype="datetime64[D]"), return_inverse=True)
    return dates, position[codes]


def _parse_date(text: str) -> datetime.date | None:
    match = _DATE.fullmatch(text)
    if not match:
        return None
    try:
        return datetime.date(*(int(part) for part in match.groups() if part))
    except ValueError:
        return None
