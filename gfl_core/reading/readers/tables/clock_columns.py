"""Which columns hold the time of day, and whether the table is then finer than a day."""

import re
from dataclasses import replace

import numpy as np

from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.clocks import day_and_clock, has_clock
from gfl_core.reading.readers.coded import combinations
from gfl_core.reading.readers.csv_table import CsvTable, Rows
from gfl_core.reading.readers.gatherer import rows_by_station
from gfl_core.reading.readers.parts import rows_in_parts
from gfl_core.reading.readers.stamped_rows import Stamps
from gfl_core.reading.readers.tables.dating import read_dates
from gfl_core.reading.readers.tables.evidence import Column
from gfl_core.reading.readers.tables.labels import find_labels
from gfl_core.reading.readers.tables.layout import Layout
from gfl_core.reading.subdaily.spacing import is_finer_than_daily
from gfl_core.support.arrays import Dates
from gfl_core.support.messages import InputError

_TIME = re.compile(r"(?i)(.*[ T])?\d\d?:\d\d(:[\d.]+)? ?([ap]m|z|[+-][\d:]+)?")
# With more stamps a day than this, no table is daily: in one column with the date, or apart.
_MOST_A_DAY, _MOST_IF_APART = 1.9, 3.3
_FIRST_ROWS = 200


def sub_daily_layout(table: CsvTable, columns: list[Column], dated: Layout) -> Layout | None:
    """`dated` with the roles of the clock and the labels. None if each station is daily."""
    layout = Layout(dated.kind, dict(dated.roles))
    if layout.kind == "monthly" or not _find_clock(columns, layout):
        return None
    try:
        find_labels(replace(table, notes=[]), columns, layout)
    except InputError:
        if not _is_finer(table, layout):
            return None
        if table.rest:
            table.rest.claim()
        dated.roles |= layout.roles
        raise
    return layout if _is_finer(table, layout) else None


def stamps_for(layout: Layout) -> Stamps:
    return Stamps(layout.one("date"), layout.one("time"), layout.one("minute"))


def dates_from_parts(table: CsvTable, layout: Layout, rows: Rows) -> Dates | None:
    """Each row's, if year, month and day have columns of their own."""
    if layout.one("date") is not None:
        return None
    dates, days, _ = read_dates(table, layout, rows)
    return dates[days]


def _find_clock(columns: list[Column], layout: Layout) -> bool:
    date = layout.one("date")
    stamps = columns[date].filled if date is not None else []
    with_date = any(map(has_clock, stamps))
    # A spreadsheet may add midnight to every date.
    if layout.one("time") is None and not (with_date and _varies_in_clock(stamps)):
        free = [column for column in layout.free(columns) if column.filled]
        timed = [c for c in free if all(map(_TIME.fullmatch, c.distinct))]
        titled = [c for c in free if c.key in vocabulary.HOUR and (c in timed or not c.is_text)]
        if found := titled or timed or _hours_by_content(free, layout):
            layout.roles[found[0].at] = "time"
    if (time := layout.one("time")) is not None and layout.one("minute") is None:
        for column in layout.free(columns) if columns[time].is_whole else ():
            is_next = column.at == time + 1 < len(columns) - 1
            titles = vocabulary.MINUTE + ("mm", "m", "") * is_next
            if column.key in titles and column.is_whole and column.numbers.max() <= 60:
                hours = columns[time].cells[: column.in_a_row]
                if column.key in vocabulary.MINUTE or len(set(hours[:4])) < len(hours[:4]):
                    layout.roles[column.at] = "minute"
                    break
    return with_date or time is not None


def _varies_in_clock(stamps: list[str]) -> bool:
    return not all(re.search(r"[ T]0?0:00(:00(\.0*)?)?Z?$", stamp) for stamp in stamps)


def _hours_by_content(free: list[Column], layout: Layout) -> list[Column]:
    """The column after the date, if it counts through the day."""
    for column in free:
        if column.at == max(layout.when) + 1 and column.is_whole and len(column.filled) >= 24:
            hours = column.numbers / (100 if column.numbers.max() > 24 else 1)
            steps = np.diff(hours[: column.in_a_row]) % 24
            if hours.max() <= 24 and len(column.distinct) >= 8 and np.mean(steps <= 3) > 0.9:
                return [column] if np.mean(hours == 0) < 0.3 else []
    return []


def _is_finer(table: CsvTable, layout: Layout) -> bool:
    """If some row is at fault, the first rows decide which reader is to say so."""
    try:
        return _has_a_finer_station(table, layout)
    except InputError:
        first = [cells + [""] * len(table.header) for cells in table.body.sample(_FIRST_ROWS, 0)]
        days = {tuple(day_and_clock(cells[at])[0] for at in layout.when) for cells in first}
        times = {tuple(cells[at] for at in layout.keys) for cells in first}
        return len(times) > _MOST_IF_APART * len(days)


def _has_a_finer_station(table: CsvTable, layout: Layout) -> bool:
    ids, stamps = layout.all("id"), stamps_for(layout)
    most = _MOST_A_DAY if layout.one("time") is None else _MOST_IF_APART
    table = replace(table, notes=[])
    columns = [*layout.when, *layout.clock, *ids]
    for rows in rows_in_parts(table, columns, to_the_end=False):
        seconds = stamps.seconds(table, rows, dates_from_parts(table, layout, rows))
        stations = combinations([rows.texts[at] for at in ids])[0] if ids else None
        for _, own in rows_by_station(stations):
            known = seconds[own][~np.isnan(seconds[own])].astype(np.int64)
            if is_finer_than_daily(known, most):
                return True
    return False
