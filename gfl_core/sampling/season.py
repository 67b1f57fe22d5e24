"""The months of the year that an analysis looks at."""

import calendar
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gfl_core.records.model import Records
from gfl_core.support.arrays import Bools, Dates, Floats, Ints
from gfl_core.support.messages import InputError

MONTH_DAYS = (31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


@dataclass(frozen=True, eq=False)
class Season:
    """Records cut to a season.

    Attributes:
        dates: (days,) the dates in the season.
        values: (stations, days), NaN where missing.
        descending: (stations, days) each station's values from largest to smallest, then NaN.
        valid_days: (stations,) days with a value.
    """

    months: tuple[int, ...]
    dates: Dates
    values: Floats
    descending: Floats
    valid_days: Ints

    @cached_property
    def observed(self) -> Bools:
        """(stations, days) True where there is a value."""
        return ~np.isnan(self.values)

    @property
    def years(self) -> Floats:
        """(stations,) valid days over the season's length, so gaps do not count as time."""
        return self.valid_days / self.days_a_year

    @property
    def days_a_year(self) -> float:
        return sum(MONTH_DAYS[month - 1] for month in self.months)

    @property
    def year_of_day(self) -> Ints:
        """(days,) the year in which each day's season began, so that a winter is one year."""
        first_month = (_first_months(self.months) or [1])[-1] if 12 in self.months else 1
        return (self.dates.astype("datetime64[M]").astype(np.int64) - first_month + 1) // 12 + 1970

    @property
    def spells(self) -> Ints:
        """(days,) a number that changes wherever a month outside the season lies between days."""
        months = self.dates.astype("datetime64[M]").astype(np.int64)
        span = np.arange(months[0], months[-1] + 1)
        spells: Ints = np.cumsum(~np.isin(span % 12 + 1, self.months))[months - months[0]]
        return spells


def select_season(records: Records, months: tuple[int, ...] | None) -> Season:
    """Keep the chosen months, less those in which no station has any value."""
    month_of_day = records.dates.astype("datetime64[M]").astype(np.int64) % 12 + 1
    valid = ~np.isnan(records.values)
    observed = tuple(np.unique(month_of_day[valid.any(axis=0)]).tolist())
    season = tuple(month for month in observed if months is None or month in months)
    if not season:
        raise InputError(
            f"No station has a value in {describe_months(months or ())}. "
            f"Choose a season within {describe_months(observed)}."
        )
    inside = np.isin(month_of_day, season)
    values = records.values if inside.all() else records.values.compress(inside, axis=1)
    descending = np.negative(values)
    descending.sort(axis=1)
    np.negative(descending, out=descending)
    return Season(season, records.dates[inside], values, descending, valid[:, inside].sum(axis=1))


def month_range(first: int, last: int) -> tuple[int, ...]:
    """From one month to another, over the new year if need be."""
    return tuple((first - 1 + step) % 12 + 1 for step in range((last - first) % 12 + 1))


def parse_months(text: str) -> tuple[int, ...]:
    """'5-10', '11-3' or '1,2,6-8' as month numbers."""
    months: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*0?(1[0-2]|[1-9])\s*(?:-\s*0?(1[0-2]|[1-9])\s*)?", part)
        if not match:
            raise InputError(f"The months {text!r} are not understood. Write 5-10, 11-3 or 6,7,9.")
        months += month_range(int(match[1]), int(match[2] or match[1]))
    return tuple(months)


def describe_months(months: tuple[int, ...]) -> str:
    """'all year', 'November to March' or 'June, September'."""
    if len(months) == 12:
        return "all year"
    starts = _first_months(months)
    if len(starts) == 1 and len(months) > 1:
        last = (starts[0] + len(months) - 2) % 12 + 1
        return f"{calendar.month_name[starts[0]]} to {calendar.month_name[last]}"
    return ", ".join(calendar.month_name[month] for month in months)


def _first_months(months: tuple[int, ...]) -> list[int]:
    return [month for month in months if (month - 2) % 12 + 1 not in months]
