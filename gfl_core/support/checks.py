"""Checks of the values that a user gives. Each returns the value in its one proper form."""

import datetime
import math
from collections.abc import Iterable
from numbers import Real

from gfl_core.support.messages import InputError


def checked_number(what: str, value: object) -> float:
    if isinstance(value, str) and not value:
        raise InputError(f"{what} is empty. Enter a number.")
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{what} must be a number, not {value!r}.")
    return float(value)


def checked_between(what: str, value: object, low: float, high: float) -> float:
    number = checked_number(what, value)
    if not low <= number <= high:
        raise InputError(f"{what} must be from {low:g} to {high:g}, not {number:g}.")
    return number


def checked_fraction(what: str, value: object) -> float:
    number = checked_number(what, value)
    if not 0 < number < 1:
        raise InputError(f"{what} must lie between 0 and 1, such as 0.95, not {number:g}.")
    return number


def checked_whole(what: str, value: object, low: int, high: int) -> int:
    number = checked_between(what, value, low, high)
    if not number.is_integer():
        raise InputError(f"{what} must be a whole number, not {number:g}.")
    return int(number)


def checked_months(months: object) -> tuple[int, ...]:
    if isinstance(months, str) or not isinstance(months, Iterable):
        raise InputError(f"The months must be numbers, such as (5, 6, 7), not {months!r}.")
    season = tuple(sorted({checked_whole("A month", month, 1, 12) for month in months}))
    if not season:
        raise InputError("The season has no months. Choose at least one.")
    return season


def _pair(edge: object) -> tuple[str, str]:
    if not isinstance(edge, tuple | list) or len(edge) != 2:
        raise InputError(f"An edge must be a pair of station ids, not {edge!r}.")
    return str(edge[0]), str(edge[1])


def checked_pairs(edges: object) -> tuple[tuple[str, str], ...]:
    if not isinstance(edges, Iterable):
        raise InputError(f"The edges must be pairs of station ids, not {edges!r}.")
    return tuple(_pair(edge) for edge in edges)


def checked_years(years: object) -> tuple[int, int]:
    if not isinstance(years, tuple | list) or len(years) != 2:
        raise InputError(f"The years must be a first and a last, not {years!r}.")
    first, last = (checked_whole("A year", year, 0, 9999) for year in years)
    if first > last:
        raise InputError(f"The first year, {first}, lies after the last, {last}.")
    return first, last


def checked_ids(ids: object) -> tuple[str, ...]:
    if isinstance(ids, str) or not isinstance(ids, Iterable):
        raise InputError(f"Stations must be given as a list of ids, not {ids!r}.")
    return tuple(map(str, ids))


def is_year(text: str) -> bool:
    return len(text) == 4 and text.isascii() and text.isdecimal()


def checked_dated_values(pairs: object) -> tuple[tuple[str, str], ...]:
    try:
        return tuple(
            (station, day if is_year(day) else datetime.date.fromisoformat(day).isoformat())
            for station, day in checked_pairs(pairs)
        )
    except ValueError:
        raise InputError(
            "A value to leave out needs a station's id and a date as YYYY-MM-DD, or a table's year."
        ) from None


def checked_switch(what: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{what} must be True or False, not {value!r}.")
    return value


def checked_value(value: object) -> float:
    return checked_number("The value whose rarity is asked", value)


def checked_return_period(value: object) -> float:
    years = checked_number("The return period", value)
    if not 0 < years <= 100_000:
        raise InputError(
            f"The return period must be above 0 and at most 100,000 years, not {years:g}."
        )
    return years
