"""Years as tables write them: 1990, 1990/91 or WY1990."""

import calendar
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.dates import from_parts, is_year
from gfl_core.reading.readers.extremes.titles import WATER_YEARS
from gfl_core.reading.readers.vocabulary import plain
from gfl_core.support.arrays import Dates
from gfl_core.support.messages import InputError, Note, quoted

_YEAR = re.compile(
    r"(?i)(?:(wy) ?|[xy])?([12])[, .']?([0-9]{3})(?:[.,]0+|年| ?[/–-] ?([0-9]{4}|[0-9]{2}))?"
)
_OCTOBER = 10


class Year(NamedTuple):
    """With `is_split`, it is written as two, of which `number` is the first."""

    number: int
    is_split: bool
    is_water_year: bool


def year_in(text: str) -> Year | None:
    match = _YEAR.fullmatch(text)
    if not match or not is_year(match[2] + match[3]):
        return None
    number = int(match[2] + match[3])
    if match[4] and not str(number + 1).endswith(match[4]):
        return None
    return Year(number, bool(match[4]), bool(match[1]))


def read_years(
    table: CsvTable, texts: list[str], title: str, error: Callable[[str, int], InputError]
) -> tuple[Dates, int]:
    """Each one's first day, and its month. `error` makes a refusal of the n-th text."""
    years = []
    for at, text in enumerate(texts):
        if (year := year_in(text)) is None:
            raise error(f"{quoted(text)} is not a year, such as 1990 or 1990/91. Correct it.", at)
        years.append(year)
    numbers, split, water = np.array(years).T
    options, titled = table.options, WATER_YEARS.get(plain(title))
    if titled is None and "water year" in f"{title} {table.preamble}".lower():
        titled = _OCTOBER
    month = options.first_month or titled or (_OCTOBER if (split | water).any() else 1)
    if month > 1 and options.stated_year != "first":
        numbers = numbers - (1 - split)
    if month > 1:
        text = (
            f"the year {texts[0]} is taken to start in {calendar.month_name[month]} {numbers[0]}. "
            f"If it does not, set the first month{'' if split.all() else ' or the stated year'}."
        )
        table.notes.append(Note("first-month", text, "info"))
    return from_parts(numbers, month, 1), month
