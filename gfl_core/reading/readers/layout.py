"""Which columns of a user's table hold the dates, the stations and the values."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Literal

from gfl_core.reading.options import ALL_COLUMNS, Question
from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.dates import candidates, looks_like_date
from gfl_core.reading.readers.outcome import look_alike
from gfl_core.reading.readers.stations import coordinate_columns
from gfl_core.reading.readers.vocabulary import plain
from gfl_core.records.units import split_unit
from gfl_core.support.messages import Note, listed, quoted

EACH_A_STATION = {ALL_COLUMNS: "each column is a station"}


@dataclass(frozen=True)
class Layout:
    """Attributes:
    kind: "wide", "long", "single" (one station, named by its file) or "monthly" (a month a row).
    when: The column of the date; or of year, month and day; or of year and day of the year
        (or month, if monthly).
    values: One column; or one a station, if wide; or 31, if monthly.
    """

    kind: str
    when: list[int]
    station: int | None
    values: list[int]


def find_layout(table: CsvTable) -> Layout | None:
    """None if the table has no dates."""
    if any(map(looks_like_date, table.header[:8])):
        return None
    station = table.column(vocabulary.ID + vocabulary.NAME)
    year, month = table.column(vocabulary.YEAR), table.column(vocabulary.MONTH)
    if year is not None and month is None:
        month = table.column(("mm",))
    day, date = table.column(vocabulary.DAY), _date_column(table)
    if year is not None and month is not None and (days := _day_columns(table)) and day is None:
        return Layout("monthly", [year, month], station, days)
    if date is not None:
        when = [date]
    elif year is not None and month is not None and day is not None:
        when = [year, month, day]
    elif year is not None and (day_of_year := table.column(vocabulary.DAY_OF_YEAR)) is not None:
        when = [year, day_of_year]
    elif year is not None and day is None and coordinate_columns(table) is None:
        raise look_alike(table.name, "a table of monthly or yearly values")
    else:
        return None
    return _daily_layout(table, when, None if station in when else station)


def _daily_layout(table: CsvTable, when: list[int], station: int | None) -> Layout:
    titles = {
        at: plain(split_unit(title)[0])
        for at, title in enumerate(table.header)
        if title and at not in when
    }
    chosen = table.options.column
    if chosen == ALL_COLUMNS:
        return Layout("wide", when, None, _station_columns(table, list(titles)))
    likely = [at for at, title in titles.items() if title in vocabulary.VALUE]
    weather = [at for at in titles if vocabulary.is_other_weather(table.header[at])]
    others = [
        at for at in titles if at not in weather and titles[at] not in vocabulary.NEVER_VALUES
    ]
    if len(others) == 1 and vocabulary.mentions_water(table.header[others[0]]):
        likely = others
    # North and East, or X and Y, may just as well be stations.
    placed = {"lon", "longitude"} & set(titles.values())
    if station is None and not (likely or weather or placed or chosen in table.header):
        return Layout(
            "wide", when, None, _station_columns(table, _without_other_columns(table, titles))
        )

    east, north = coordinate_columns(table) or ([], [])
    rest = [
        at
        for at, title in titles.items()
        if at not in (station, *east, *north) and title not in vocabulary.NEVER_VALUES
    ]
    _note_ignored(table, [at for at, title in titles.items() if title in vocabulary.REMARK])
    # Among unknown columns, one headed Rain could be the town of that name.
    certain = station is not None or set(rest) <= {*likely, *weather}
    if chosen in table.header:
        likely = [table.header.index(chosen)]
    elif len(rest) == 1 and rest[0] not in weather:
        likely = rest
    elif not rest:
        raise table.error("there is no column of values. Add one, headed 'value'.")
    elif len(likely) != 1 or not certain:
        choices = {table.header[at]: table.header[at] for at in rest[:30]} | EACH_A_STATION
        raise Question(f"{table.name}: which column holds the values?", "column", choices)
    return Layout("single" if station is None else "long", when, station, likely)


def _without_other_columns(table: CsvTable, titles: dict[int, str]) -> list[int]:
    """Of a wide table. A station could bear such a name, so what is set aside is named."""
    known, never = set(titles.values()), {*vocabulary.NEVER_VALUES, *vocabulary.SUMMARY}
    flags = {title + ending for title in known for ending in (*vocabulary.REMARK, "q")}
    aside = [at for at, title in titles.items() if title in never or title in flags]
    aside = aside if len(aside) < len(titles) else []
    _note_ignored(table, [at for at in aside if titles[at] not in vocabulary.INDEX], "warning")
    return [at for at in titles if at not in aside]


def _note_ignored(
    table: CsvTable, columns: list[int], level: Literal["info", "warning"] = "info"
) -> None:
    if columns:
        text = f"not read: the column {listed([quoted(table.header[at]) for at in columns], 6)}."
        remedy = " If each column is a station, set the column option to *." * (level == "warning")
        table.notes.append(Note("ignored-columns", text + remedy, level))


def _date_column(table: CsvTable) -> int | None:
    """By its name, or else the one column whose first cell is a date."""
    first = table.first_cells()[: len(table.header)]
    named = table.column(vocabulary.DATE)
    if named is not None and (plain(table.header[named]) != "data" or candidates(first[named])):
        return named
    dated = [at for at, cell in enumerate(first) if looks_like_date(cell.strip())]
    # A station table may say when each station opened.
    vague = coordinate_columns(table) and not any(
        plain(table.header[at]) in ("time", "day") for at in dated
    )
    return dated[0] if len(dated) == 1 and not vague else None


def _day_columns(table: CsvTable) -> list[int]:
    numbered = {}
    for at, title in enumerate(table.header):
        if match := re.fullmatch(r"(?:d|day|tag|jour|dia|v|value|x)?0?(\d\d?)", plain(title)):
            numbered[int(match[1])] = at
    return [numbered[day] for day in range(1, 32)] if set(numbered) == set(range(1, 32)) else []


def _station_columns(table: CsvTable, columns: list[int]) -> list[int]:
    if not columns:
        raise table.error("there is no column beside the date. Add one column a station.")
    for station, count in Counter(table.header[at] for at in columns).items():
        if count > 1:
            raise table.error(
                f"{count} columns are headed {quoted(station)}. Rename or remove one."
            )
    return columns
