"""The dates of a table's rows."""

import re

import numpy as np

from gfl_core.reading.readers.coded import combinations
from gfl_core.reading.readers.csv_table import CsvTable, Rows
from gfl_core.reading.readers.dates import checked, date_part, from_parts, parse_dates
from gfl_core.reading.readers.tables.layout import Layout
from gfl_core.support.arrays import Codes, Dates, Floats
from gfl_core.support.messages import InputError

YEAR_AND_MONTH = re.compile(
    r"(?P<year>[0-9]{4})[-/. ]?(?P<month>[0-9]{1,2})"
    r"|(?P<m>[0-9]{1,2}|[^\W\d]+)[-/. ](?P<y>[0-9]{4})"
)


def read_dates(table: CsvTable, layout: Layout, rows: Rows) -> tuple[Dates, Codes, str]:
    """The distinct dates, each row's position in them, and their spelling in words.

    With a month a row, they are the first of each month.
    """
    cells = [rows.texts[at] for at in layout.when]
    monthly = layout.kind == "monthly"
    if layout.one("date") is not None:
        cells = cells[:1]
    codes, own = combinations(cells)

    def error(problem: str, at: int) -> InputError:
        return table.error(problem, rows.numbers[np.argmax(codes == at)])

    if layout.one("date") is None:
        parts = [
            np.array(list(map(date_part, c.texts)))[at] for c, at in zip(cells, own, strict=True)
        ]
        dates = from_parts(parts[0], parts[1], 1) if monthly else days_from(*parts)
        spelling = "dates from separate columns"
    elif monthly and all(matches := list(map(YEAR_AND_MONTH.fullmatch, cells[0].texts))):
        years, months = np.array(
            [
                [date_part(m["year"] or m["y"]), date_part(m["month"] or m["m"])]
                for m in matches
                if m
            ]
        ).T
        dates, spelling = from_parts(years, months, 1), f"months like {cells[0].texts[0]}"
    else:
        order = table.options.date_order
        dates, spelling = parse_dates(cells[0].distinct, order, table.name, error, monthly)
    if np.isnat(dates).any():
        at = int(np.isnat(dates).argmax())
        text = "-".join(c.texts[positions[at]] for c, positions in zip(cells, own, strict=True))
        raise error(f"{text} is not a date. Correct it.", at)
    return checked(dates, error), codes, spelling


def days_from(year: Floats, *rest: Floats) -> Dates:
    """From month and day, or from the day of the year."""
    if len(rest) == 2:
        return from_parts(year, *rest)
    (day,), first = rest, from_parts(year, 1, 1)
    dates = first + np.where(np.isin(day, range(1, 367)), day - 1, -1).astype(int)
    inside = dates.astype("datetime64[Y]") == first.astype("datetime64[Y]")
    return np.where(inside, dates, np.datetime64("NaT", "D"))
