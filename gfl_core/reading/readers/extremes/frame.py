"""Find a table that has years in place of dates: down a column, or across the top."""

import re
from itertools import pairwise, takewhile

import numpy as np

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers import numbers, vocabulary
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.dates import MONTHS, candidates
from gfl_core.reading.readers.extremes.durations import minutes_in
from gfl_core.reading.readers.extremes.titles import YEARS
from gfl_core.reading.readers.extremes.years import year_in
from gfl_core.reading.readers.framing import Sheet, find_table, footer_of
from gfl_core.reading.readers.pointing import pointed_header
from gfl_core.reading.readers.stations import coordinate_columns
from gfl_core.reading.readers.tables.evidence import Column, columns_of
from gfl_core.reading.readers.tables.layout import Layout
from gfl_core.reading.readers.tables.when import find_dates
from gfl_core.reading.readers.vocabulary import clean, plain
from gfl_core.support.messages import InputError

_LEADING_CELLS, _LEADING_ROWS = 16, 60
_FEWEST_ACROSS, _MOST_ACROSS, _FEWEST_UNTITLED = 3, 200, 5
_PARTS_OF_A_YEAR = (*vocabulary.MONTH, *vocabulary.DAY, *vocabulary.DAY_OF_YEAR)
_FOOTER = footer_of(
    (
        *vocabulary.SUMMARY,
        "median",
        "sd",
        r"sta?n?d\w*[. ]*(dev\w*)?",
        r"skew\w*",
        "cv",
        r"mittel\w*",
    )
)
# The header's line, the first line of data, and the column of years. Only data there must be.
_Frame = tuple[int | None, int, int | None]


def yearly_table(sheet: Sheet, as_daily: CsvTable) -> tuple[CsvTable, Layout] | None:
    """With the years' columns in their roles. None for a table of any other kind."""
    options = as_daily.options
    if options.holds == "daily" or options.layout == "monthly":
        return None
    if (frame := _frame(sheet.rows, options)) is None:
        return None
    line, start, down = frame
    table = find_table(sheet, options, _FOOTER, (line, start))
    columns, layout = columns_of(table), Layout(roles=dict(table.pointed))
    if down is None:
        years = [c.at for c in layout.free(columns) if year_in(c.title)]
        layout.kind, layout.roles = "years", layout.roles | dict.fromkeys(years, "value")
        is_other = _has_days(as_daily) or _rows_are_parts_of_years(layout.free(columns))
        return None if is_other and options.layout is None else (table, layout)
    if down >= len(columns) or layout.one("date") is not None:
        return None
    if layout.one("year") is None:
        if down in layout.roles:
            return None
        layout.roles[down] = "year"
    year = columns[layout.all("year")[0]]
    if _lists_stations(table, columns) or not _rows_are_years(as_daily, columns, year):
        return None
    return table, layout


def _frame(rows: list[list[str]], options: ReadOptions) -> _Frame | None:
    pointed = pointed_header(rows, options)
    lines = [at for at, cells in enumerate(rows) if len(cells) > 1 and any(cells)]
    headers = [] if options.header_row == 0 else lines if pointed is None else [pointed]
    named = [title for title, role in options.roles.items() if role == "year"]
    for line in headers if options.layout != "years" else ():
        for at, title in enumerate(rows[line][:_LEADING_CELLS]):
            is_titled = clean(title) in named or plain(title) in YEARS
            if is_titled and (frame := _below(rows, line, at)):
                return frame
    for line in headers[:_LEADING_ROWS]:
        if _count_on(rows[line][:_MOST_ACROSS], 1 if options.layout == "years" else _FEWEST_ACROSS):
            return line, line + 1, None
    numbered = [int(title[1:]) - 1 for title in named if re.fullmatch("#[1-9][0-9]{0,5}", title)]
    for at in numbered or range(3):
        dated = [line for line in lines if at < len(rows[line]) and year_in(rows[line][at])]
        cells = [rows[line][at] for line in dated]
        if dated and (numbered or _count_on(cells, _FEWEST_UNTITLED)):
            above = [line for line in headers if line < dated[0]]
            if not above or len(rows[above[-1]]) < len(rows[dated[0]]) - 1:
                return None, dated[0], at
            is_titles = any(c and not numbers.meanings(c) for c in rows[above[-1]])
            # A first row with a fault must be refused, not taken for titles.
            is_data = re.match(r"\d", "".join(rows[above[-1]][at : at + 1]))
            if is_data or not (is_titles or rows[above[-1]][0] == ""):
                return None, above[-1], at
            return above[-1], above[-1] + 1, at
    return None


def _below(rows: list[list[str]], line: int, column: int) -> _Frame | None:
    """If years follow under this title."""
    below = [cells for cells in rows[line + 1 : line + 12] if any(cells)]
    # R leaves its row numbers untitled.
    column += bool(below) and len(below[0]) == len(rows[line]) + 1 and below[0][0] == "1"
    if not any(column < len(cells) and year_in(cells[column]) for cells in below[:6]):
        return None

    def is_no_row(cells: list[str]) -> bool:
        return not any(cells) or (column < len(cells) and not re.search(r"\d", cells[column]))

    start = line + 1 + len(list(takewhile(is_no_row, rows[line + 1 :])))
    # The durations may stand in a second row, under one title for them all.
    durations = (at for at in range(line, start) if sum(map(bool, map(minutes_in, rows[at]))) > 1)
    return next(durations, line), start, column


def _count_on(cells: list[str], fewest: int) -> bool:
    """Whether they are mostly years, one after the other."""
    years = [year.number for year in map(year_in, cells) if year]
    if len(years) < fewest or len(years) < len(cells) / 3:
        return False
    steps = np.abs(np.diff(years))
    steps = steps[steps > 0]
    return len(steps) >= fewest - 1 and 2 * int((steps == 1).sum()) >= len(steps)


def _has_days(table: CsvTable) -> bool:
    try:
        return find_dates(table, columns_of(table), Layout(roles=dict(table.pointed)))
    except InputError as error:
        return "several columns hold dates" in str(error)


def _rows_are_parts_of_years(labels: list[Column]) -> bool:
    def is_a_time(cell: str) -> bool:
        return plain(re.sub(r"\d", "", cell)) in MONTHS or bool(
            re.fullmatch(r"\d\d?\W\d\d?\W?", cell)
        )

    return any(
        column.key in (*_PARTS_OF_A_YEAR, *vocabulary.DATE)
        or (len(column.distinct) > 3 and column.at == 0 and all(map(is_a_time, column.distinct)))
        for column in labels
    )


def _lists_stations(table: CsvTable, columns: list[Column]) -> bool:
    """A station table may say in which year each one opened; but then its places do not repeat."""
    if "year" in table.pointed.values() or not (found := coordinate_columns(table)):
        return False
    places = set(zip(*(columns[at].cells for at in found[0] + found[1]), strict=True))
    return len(places) > 0.8 * len(columns[0].cells)


def _rows_are_years(as_daily: CsvTable, columns: list[Column], year: Column) -> bool:
    """A date or a month beside the year may say when the maximum fell."""
    is_titled = plain(year.title) in YEARS or as_daily.pointed.get(year.at) == "year"
    if not is_titled and (
        year.key in (*vocabulary.ID, "from", "source") or vocabulary.mentions_station(year.title)
    ):
        return False
    if not is_titled and len(columns) == 2 and all(map(year_in, columns[1 - year.at].distinct)):
        return False  # An edge list.
    ignored = {at for at, role in as_daily.pointed.items() if role == "ignore"}
    parts = [
        column
        for column in columns
        if column.at not in {year.at, *ignored}
        and (
            column.key in (*_PARTS_OF_A_YEAR, *vocabulary.DATE)
            or column.is_dates
            or as_daily.pointed.get(column.at) in ("month", "day", "doy")
        )
    ]
    if not parts:
        is_headed_date = year.key in vocabulary.DATE and all(map(year_in, year.distinct))
        return is_headed_date or not _has_days(as_daily)
    options, cells = as_daily.options, year.cells[: year.in_a_row]
    if not is_titled or (len(parts) > 1 and not parts[0].is_dates) or options.lists_peaks:
        return False
    changes = sum(one != other for one, other in pairwise(cells))
    times = {_without_year(cell) for cell in parts[0].cells[: year.in_a_row]}
    varies = len(times) > (len(cells) / 2 if parts[0].is_dates else 1)
    return len(cells) > 2 and changes >= 0.9 * (len(cells) - 1) and varies and not options.coarse


def _without_year(cell: str) -> object:
    date = next(iter(candidates(cell).values()), None)
    return (date.month, date.day) if date else cell
