"""Which columns hold the date or its parts."""

import re
from collections.abc import Iterator
from itertools import permutations

import numpy as np

from gfl_core.reading.options import Question
from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.dates import candidates, date_part, is_serial, is_year
from gfl_core.reading.readers.outcome import look_alike
from gfl_core.reading.readers.stations import coordinate_columns
from gfl_core.reading.readers.tables.dating import YEAR_AND_MONTH, days_from
from gfl_core.reading.readers.tables.evidence import Column
from gfl_core.reading.readers.tables.layout import DATE_ROLES, Layout
from gfl_core.support.arrays import Floats
from gfl_core.support.messages import InputError, quoted

_TITLES = {
    "year": vocabulary.YEAR,
    "month": vocabulary.MONTH,
    "day": vocabulary.DAY,
    "doy": vocabulary.DAY_OF_YEAR,
}
_DAY_TITLE = re.compile(r"(\D*)0?([0-9]{1,2})(\D*)")
_OF_THE_RECORD = re.compile("modif|updat|creat|revis|export|open|clos")
_LEADING_COLUMNS = 16


def find_dates(table: CsvTable, columns: list[Column], layout: Layout) -> bool:
    """Gives the date's columns their roles, and a month's days theirs. False if it has none."""
    if layout.one("date") is None:
        _find_date_or_parts(table, columns, layout)
    has = {role for role in DATE_ROLES if layout.one(role) is not None}
    if (
        not has & {"day", "doy"}
        and table.options.layout in (None, "monthly")
        and _find_days(table, columns, layout)
    ):
        return True
    if table.options.layout == "monthly":
        raise table.error("with a month a row it needs a year, a month and 31 columns of values.")
    if "date" in has or has >= {"year", "month", "day"} or has >= {"year", "doy"}:
        return True
    if "year" in has and (table.pointed or coordinate_columns(table) is None or "month" in has):
        raise without_days(table, columns, layout)
    for at in set(layout.when) - set(table.pointed):
        del layout.roles[at]
    return False


def _find_date_or_parts(table: CsvTable, columns: list[Column], layout: Layout) -> None:
    if not layout.when and (date := _date_column(table, layout.free(columns))) is not None:
        layout.roles[date] = "date"
        return
    for role, titles in _TITLES.items():
        if role == "month" and layout.one("year") is not None:
            if {"MM", "mm"} <= set(table.header) and layout.one("month") is None:
                layout.roles[table.header.index("MM")] = "month"
            titles += ("mm",)
        needed = layout.one(role) is None and (role != "doy" or len(layout.when) < 3)
        if needed and (at := table.column(titles)) is not None:
            layout.roles[at] = role
    if layout.one("doy") is not None:
        for at in {*layout.all("month"), *layout.all("day")} - set(table.pointed):
            del layout.roles[at]
    elif len(layout.when) < 3:
        _find_parts_by_content(columns, layout)


def _date_column(table: CsvTable, free: list[Column]) -> int | None:
    named = table.column(vocabulary.DATE)
    if named is not None:
        column = next(column for column in free if column.at == named)
        if column.key != "data" or any(map(candidates, column.filled[:3])):
            return named
    dated = [column for column in free[: 4 * _LEADING_COLUMNS] if column.is_dates]
    dated = [c for c in dated if not _OF_THE_RECORD.search(c.key) and not _are_long_ids(c)]
    dated = dated or [column for column in free[:1] if _are_serial_times(column)]
    if len(dated) > 1:
        dated = [
            column for column in dated if not column.is_constant and not column.repeats
        ] or dated
    if not dated or _lists_stations(table, free, dated):
        return None
    if (
        len({tuple(str(dict(candidates(cell))) for cell in column.cells[:9]) for column in dated})
        > 1
    ):
        choices = {f"{table.title(c.at)}=date": f"such as {c.filled[0]}" for c in dated}
        raise Question(
            f"{table.name}: several columns hold dates. Which is the value's?", "role", choices
        )
    return dated[0].at


def _are_long_ids(column: Column) -> bool:
    """One of ten digits may happen to be a date and an hour."""
    titled = vocabulary.mentions_station(column.title) or vocabulary.mentions_code(column.title)
    return column.is_whole and len(column.filled[0]) > 8 and (titled or column.is_constant)


def _are_serial_times(column: Column) -> bool:
    has_fractions = not column.is_whole and all(map(is_serial, column.cells))
    return column.key in vocabulary.HOUR and has_fractions


def _lists_stations(table: CsvTable, free: list[Column], dated: list[Column]) -> bool:
    """A station table may say when each station opened; but then its places do not repeat."""
    found = coordinate_columns(table)
    if not found or any(column.key in ("time", "day") for column in dated):
        return False
    east = [column for column in free if column.at == found[0][0]]
    return (
        bool(east)
        and len(east[0].distinct) > len(east[0].cells) / 2
        and not any(c.repeats for c in dated)
    )


def _find_parts_by_content(columns: list[Column], layout: Layout) -> None:
    """The columns that, as year, month and day, give days one after the other."""
    free = [c for c in layout.free(columns)[:_LEADING_COLUMNS] if len(c.filled) == len(c.cells)]
    if layout.one("year") is None:
        years = [
            c
            for c in free
            if all(map(is_year, c.distinct)) and (c.is_constant or len(c.distinct) < len(c.cells))
        ]
        if not years:
            return
        # An id may look like a year, but then the year lies nearer to the other parts.
        tried = [Layout(roles=layout.roles | {c.at: "year"}) for c in years]
    else:
        tried = [layout]
    parts = {
        c.at: np.array([date_part(cell) for cell in c.cells])
        for c in (*free, *(columns[at] for at in layout.when))
    }
    found = [each for start in tried for each in _completions(start, parts, columns[0].in_a_row)]
    if found:
        layout.roles |= max(found, key=lambda each: each[:2])[2]
    elif len(tried) == 1 and tried[0].one("month") is None and len(columns) > 31:
        year = tried[0].all("year")[0]
        if year + 1 in parts and np.isin(parts[year + 1], range(1, 13)).all():
            layout.roles |= {year: "year", year + 1: "month"}
    elif len(tried) == 1 and len(columns) > 31:
        layout.roles |= tried[0].roles


def _completions(
    start: Layout, parts: dict[int, Floats], in_a_row: int
) -> Iterator[tuple[float, int, dict[int, str]]]:
    """Each with its share of consecutive days, and the nearness of its columns."""
    whole = [
        at
        for at, own in parts.items()
        if at not in start.roles and np.isin(own, range(1, 367)).all()
    ]
    lacking = [role for role in ("month", "day") if start.one(role) is None]
    trials = [
        dict(zip(chosen, lacking, strict=True)) for chosen in permutations(whole, len(lacking))
    ]
    if len(lacking) == 2:
        trials += [{at: "doy"} for at in whole if parts[at].max() > 31]
    for roles in trials:
        layout = Layout(roles=start.roles | roles)
        dates = days_from(*(parts[at] for at in layout.when))
        steps = np.diff(np.unique(dates[:in_a_row])).astype(int)
        # With only the first twelve of each month, the days would be months.
        convincing = len(steps) > 1 and (parts[layout.when[-1]].max() > 12 or len(dates) <= 12)
        if convincing and not np.isnat(dates).any() and (share := np.mean(steps == 1)) >= 0.6:
            yield float(share), -int(np.ptp(layout.when)), layout.roles


def _find_days(table: CsvTable, columns: list[Column], layout: Layout) -> bool:
    """Thirty-one columns, in rows that are a month each."""
    days, free = layout.all("value"), layout.free(columns)
    if len(days) != 31 or not table.pointed:
        days = _numbered_days(table, free) if table.header_row else []
    months = [
        c.at
        for c in free
        if c.filled
        and c.at not in days
        and all(map(YEAR_AND_MONTH.fullmatch, c.distinct))
        and not c.is_constant
    ]
    if not table.header_row and not days and layout.one("month") is not None:
        after = [column.at for column in free if column.at > max(layout.when)]
        days = after if len(after) == 31 else []
    if not days:
        return False
    if (date := layout.one("date")) is not None:
        cells = columns[date].distinct
        firsts = all(
            YEAR_AND_MONTH.fullmatch(c) or any(d.day == 1 for d in candidates(c).values())
            for c in cells
        )
        if not firsts and table.options.layout is None:
            return False
    elif layout.one("year") is None and months:
        layout.roles[months[0]] = "date"
    elif len(layout.when) < 2:
        return False
    layout.kind = "monthly"
    for at in days:
        layout.roles.pop(at, None)
    layout.roles |= dict.fromkeys(days, "value")
    return True


def _numbered_days(table: CsvTable, free: list[Column]) -> list[int]:
    """Such as Rain01 to Rain31, and not Rain01Status to Rain31Status."""
    families: dict[tuple[str, str], dict[int, Column]] = {}
    for column in free:
        key = re.sub(r"^([0-9]+)[.,]0$", r"\1", column.title)  # As a spreadsheet may write it.
        if match := _DAY_TITLE.fullmatch(key if key.isdecimal() else column.key):
            families.setdefault((match[1], match[3]), {})[int(match[2])] = column
    whole = [days for days in families.values() if set(days) == set(range(1, 32))]
    values = [d for d in whole if not d[1].is_text and not vocabulary.mentions_flag(d[1].title)]
    chosen = [
        d
        for d in whole
        if table.options.column == d[1].title or table.pointed.get(d[1].at) == "value"
    ]
    if len(chosen or values) > 1:
        choices = {d[1].title: f"{d[1].title} to {d[31].title}" for d in values}
        raise Question(f"{table.name}: which columns hold the values?", "column", choices)
    return [days[day].at for days in chosen or values for day in range(1, 32)]


def without_days(table: CsvTable, columns: list[Column], layout: Layout) -> InputError:
    """What was seen decides between monthly values and days that were not found."""
    rows = list(zip(*(columns[at].cells for at in layout.when), strict=True))
    if layout.one("day") is None and len(set(rows)) > 0.6 * len(rows):
        return look_alike(table.name, "a table of monthly or yearly values")
    found = " and ".join(
        f"the {layout.roles[at]} in {quoted(table.title(at))}" for at in layout.when
    )
    lacking = " and ".join(role for role in ("month", "day") if layout.one(role) is None)
    return table.error(
        f"it has {found}, but no column of the {lacking} was found. "
        "If it is daily, give that column its role."
    )
