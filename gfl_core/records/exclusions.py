"""Stations, values and years that the user leaves out."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gfl_core.records.model import Records
from gfl_core.records.windows import DAY_MINUTES, Windows
from gfl_core.support.arrays import Bools, Floats
from gfl_core.support.caching import cached
from gfl_core.support.checks import is_year
from gfl_core.support.messages import InputError, quoted

EVERY_STATION = "*"


@dataclass(frozen=True)
class Exclusions:
    leave_out: tuple[str, ...] = ()
    leave_out_values: tuple[tuple[str, str], ...] = ()
    years: tuple[int, int] | None = None


def after_exclusions(records: Records, exclusions: Exclusions) -> Records:
    """What is left out becomes missing, so it does not count as observed time either."""
    return records if exclusions == Exclusions() else _without(records, exclusions)


@cached
def _without(records: Records, exclusions: Exclusions) -> Records:
    stations, days, years = exclusions.leave_out, exclusions.leave_out_values, exclusions.years
    rows: dict[str, int | slice] = {EVERY_STATION: slice(None)}
    rows |= {station: at for at, station in enumerate(records.ids)}
    for station in (*stations, *(station for station, _ in days)):
        if station not in rows:
            raise InputError(
                f"Station {quoted(station)} cannot be left out, since there is none of that id."
            )
    unwanted = np.zeros(records.values.shape, dtype=bool)
    column = {date: at for at, date in enumerate(records.dates.astype(str))}
    for station in stations:
        unwanted[rows[station]] = True
    for station, date in days:
        first_day = _year_holding(records, date) if records.kind == "maxima" else date
        if first_day not in column:
            lack = "that year" if records.kind == "maxima" else "that day"
            advice = " Write a date as YYYY-MM-DD." * (is_year(date) and records.kind != "maxima")
            raise InputError(
                f"The value of {date} cannot be left out, since the records lack {lack}.{advice}"
            )
        unwanted[rows[station], column[first_day]] = True
    year = records.dates.astype("datetime64[Y]").astype(int) + 1970
    inside = (years[0] <= year) & (year <= years[1]) if years else np.ones(len(year), dtype=bool)
    records = on_days(_blanked(records, unwanted) if stations or days else records, inside)
    if np.isnan(records.values).all():
        raise InputError(
            f"No value is left: the records run from {year[0]} to {year[-1]}. Widen the years, or "
            "take back what was left out."
        )
    return records


def on_days(records: Records, kept: Bools) -> Records:
    """Only these of the records' dates."""
    if kept.all():
        return records

    def cut(array: Any) -> Any:
        return array.compress(kept, axis=-1)

    if windows := records.windows:
        sums = {minutes: cut(own) for minutes, own in windows.sums.items()}
        windows = Windows(sums, cut(windows.step_minutes), cut(windows.shares))
    return replace(_with_values(records, cut), dates=cut(records.dates), windows=windows)


def _blanked(records: Records, unwanted: Bools) -> Records:
    """A window that may reach back into such a day goes too."""
    if windows := records.windows:
        day = records.dates.astype(np.int64)
        days_since = day - np.maximum.accumulate(np.where(unwanted, day, -np.inf), axis=1)
        sums = {
            minutes: np.where(days_since <= np.ceil(minutes / DAY_MINUTES), np.nan, own)
            for minutes, own in windows.sums.items()
        }
        windows = Windows(sums, windows.step_minutes * ~unwanted, windows.shares * ~unwanted)
    blanked = _with_values(records, lambda values: np.where(unwanted, np.nan, values))
    return replace(blanked, windows=windows)


def _with_values(records: Records, change: Callable[[Floats], Floats]) -> Records:
    layers = tuple((minutes, change(values)) for minutes, values in records.by_duration)
    return replace(records, values=change(records.values), by_duration=layers)


def _year_holding(records: Records, date: str) -> str:
    """The first day of a table's year: the one that holds the date, or starts in that year."""
    start = str(records.dates[0])[4:]
    return f"{int(date[:4]) - (not is_year(date) and date[4:] < start):04}{start}"
