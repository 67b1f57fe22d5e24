"""The time for which each value stands, and whether it is a whole day's."""

import re
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from gfl_core.reading.readers.cf.values import unpacked
from gfl_core.reading.readers.dates import checked
from gfl_core.reading.readers.outcome import look_alike
from gfl_core.support.arrays import Dates, Floats
from gfl_core.support.messages import InputError, Note, quoted

_ZONE = re.compile(r"(\d:\d\d(?::[\d.]+)?) *(?:[+-]\d\d?(?::?\d\d)?|Z|UTC)\s*$")
_UNREAL_CALENDARS = ("360_day", "all_leap", "366_day", "none")
_OF_THE_WHOLE_DAY = ("sum", "mean")
_DAY_SECONDS = 86_400
_ORDINAL_OF_1970 = 2440588


def time_axes(data: Any) -> list[Any]:
    """The likeliest first. A file may also hold the time at which it was made."""
    times = {n: v for n, v in data.variables.items() if " since " in str(v.attrs.get("units"))}
    bounds = {variable.attrs.get("bounds") for variable in times.values()}

    def evidence(name: Any) -> tuple[bool, ...]:
        attributes = times[name].attrs
        declared = attributes.get("standard_name") == "time" or attributes.get("axis") == "T"
        return times[name].size > 1, "bounds" in attributes, declared, name in times[name].dims

    return [times[n] for n in sorted(times, key=evidence, reverse=True) if n not in bounds]


def statistic_of(variable: Any, time: Any) -> str:
    """What `cell_methods` says of time: the first that is no total or mean, else the last."""
    text = re.sub(r"\(.*?\)", "", str(variable.attrs.get("cell_methods", "")))
    names = {"time", "t", *map(str, time.dims)}
    methods = [
        method.lower()
        for axes, method in re.findall(r"((?:\w+: *)+)(\w+)", text)
        if names & set(re.findall(r"\w+", axes))
    ]
    return next((m for m in methods if m not in _OF_THE_WHOLE_DAY), methods[-1] if methods else "")


def bounds_of(data: Any, time: Any, source: str) -> Any:
    """None if it has none."""
    if "climatology" in time.attrs:
        raise look_alike(source, "a climatology, which sums up many years")
    return data.variables.get(time.attrs.get("bounds"))


def stamps_of(data: Any, time: Any, source: str) -> Any:
    """The middle of each value's span, if it has one: the stamp may mark either end."""
    if (bounds := bounds_of(data, time, source)) is None:
        return time.copy(data=unpacked(time).reshape(time.shape))
    ends = unpacked(bounds.transpose(*time.dims, ...)).reshape(*time.shape, 2)
    spans = np.abs(np.diff(ends)).ravel()
    if len(spans := np.unique(spans[spans > 0])):
        first, *others = _stamps(np.append(0, spans[[0, -1]]), time.attrs, source)
        # Summer time makes days of 23 and 25 hours.
        for hours in ((other - first).total_seconds() / 3600 for other in others):
            if not 22.9 <= hours <= 25.1:
                kind = "an hourly or other sub-daily" if hours < 24 else "a monthly or other coarse"
                raise look_alike(source, f"{kind} series, whose values span {hours:g} hours")
    return time.copy(data=ends.mean(axis=-1))


def dates_of(times: Floats, attributes: Any, source: str, notes: list[Note]) -> Dates:
    codes, distinct = pd.factorize(times, sort=True)
    dates = _days(_stamps(distinct, attributes, source), source, notes)
    steps = np.diff(dates).astype(int)
    if len(steps) > 1 and steps.min() > 1:
        raise look_alike(source, "a monthly or other coarse series")
    return dates[codes]


def seconds_of(times: Floats, attributes: Any, source: str, notes: list[Note]) -> Floats:
    """Since 1970, or NaN. Only the days go through the calendar, which is slow."""
    known, seconds = np.isfinite(times), np.full(len(times), np.nan)
    if not known.any():
        return seconds
    start, end = times[known].min(), times[known].max()
    first, later, _ = _stamps(np.array([start, start + 1000, end]), attributes, source)
    midnight = first.replace(hour=0, minute=0, second=0, microsecond=0)
    passed = (times[known] - start) * (later - first).total_seconds() / 1000
    passed = (passed + (first - midnight).total_seconds()).round().astype(np.int64)
    codes, days = pd.factorize(passed // _DAY_SECONDS)
    dates = _days([midnight + timedelta(day) for day in days.tolist()], source, notes)
    seconds[known] = dates.astype(np.int64)[codes] * _DAY_SECONDS + passed % _DAY_SECONDS
    return seconds


def _days(stamps: Any, source: str, notes: list[Note]) -> Dates:
    if len(stamps) and stamps[0].calendar == "julian":
        # Its day numbers are the astronomers', which no calendar changes.
        days = np.array([stamp.toordinal() - _ORDINAL_OF_1970 for stamp in stamps])
        dates = days.astype("datetime64[D]")
        notes.append(
            Note(
                "julian-calendar",
                "its Julian dates are moved to the Gregorian calendar, 11 to 13 days later.",
            )
        )
    else:
        dates = np.array([f"{s.year:04}-{s.month:02}-{s.day:02}" for s in stamps], "datetime64[D]")
    return checked(dates, lambda problem, _: InputError(f"{source}: {problem}"))


def _stamps(times: Floats, attributes: Any, source: str) -> Any:
    """In the time zone that the units state, since a gauge's day is a local one."""
    import cftime

    units, calendar = (
        _ZONE.sub(r"\1", str(attributes["units"])),
        str(attributes.get("calendar", "standard")).lower(),
    )
    if calendar in _UNREAL_CALENDARS:
        raise InputError(
            f"{source}: the days of its {calendar} calendar are not real dates. Convert it first."
        )
    if units.lower().startswith(("month", "year")):
        raise look_alike(source, "a monthly or other coarse series")
    try:
        return cftime.num2date(times, units, "standard" if calendar in ("utc", "tai") else calendar)
    except (ValueError, OverflowError):
        raise InputError(
            f"{source}: its times are not understood as {quoted(units)} in the calendar "
            f"{quoted(calendar)}. Write them as days since a date."
        ) from None
