"""The depths of one duration: a table's maxima, or each day's wettest window that ends in it."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gfl_core.records.durations import ONE_DAY, Duration, Sliding, duration_text, parse_duration
from gfl_core.records.model import Records
from gfl_core.records.windows import DAY_MINUTES, STANDARD_MINUTES
from gfl_core.support.arrays import Floats
from gfl_core.support.caching import cached
from gfl_core.support.messages import InputError

_MOST_DAYS = STANDARD_MINUTES[-1] // DAY_MINUTES
# So few that the sums stay in the processor's cache.
_ROWS_AT_ONCE = 8


def held_minutes(records: Records) -> tuple[int, ...]:
    """The durations that the records give, rising."""
    if records.kind != "daily":
        return tuple(filter(None, records.layers))
    if records.unit not in ("mm", None):
        return (DAY_MINUTES,)
    if records.windows:
        return tuple(records.windows.sums)
    return tuple(minutes for minutes in STANDARD_MINUTES if minutes >= DAY_MINUTES)


def held_around(held: Sequence[int], minutes: int) -> tuple[int, int]:
    """The nearest on either side, or twice the same."""
    return held[bisect_right(held, minutes) - 1], held[bisect_left(held, minutes)]


def chosen_duration(records: Records, text: str | None) -> Duration | None:
    """That of a setting, or the usual one. None if the records state none."""
    if text is not None:
        return parse_duration(text)
    if records.duration:
        return Duration(records.duration)
    if records.kind != "daily":
        return None
    return Duration(DAY_MINUTES) if records.windows else ONE_DAY


def at_duration(records: Records, text: str | None, sliding: Sliding) -> Records:
    """With that duration alone. Records of a single one, and the gauge's day, stay as they are."""
    if sliding.read_every and not (records.kind == "maxima" and records.duration):
        raise InputError("--read-every is for tables of maxima that state their duration.")
    duration, is_single = chosen_duration(records, text), not records.by_duration
    if duration is None or (records.kind == "daily" and duration == ONE_DAY):
        return records
    if text is None and records.duration and is_single and not sliding.read_every:
        return records
    return _at_duration(records, duration, sliding)


@cached
def _at_duration(records: Records, duration: Duration, sliding: Sliding) -> Records:
    _check_held(records, duration)
    windows = records.windows and replace(records.windows, sums={})
    values = depths_of(records, duration, sliding)
    return replace(
        records, values=values, duration=duration.minutes, by_duration=(), windows=windows
    )


def depths_of(records: Records, duration: Duration, sliding: Sliding) -> Floats:
    """(stations, steps), as the records' values. Any window carries its factor; days do not."""
    minutes = duration.minutes
    if records.kind != "daily":
        if minutes < sliding.table_step:
            raise InputError(
                f"Maxima of {duration_text(minutes)} cannot come from a gauge that is read every "
                f"{sliding.read_every}. Check that step (--read-every)."
            )
        depths = records.layers[minutes]
    elif duration.in_days or records.windows is None:
        depths = _running_sums(records, minutes // DAY_MINUTES)
    else:
        depths, whole = records.windows.sums[minutes], records.windows.step_minutes == DAY_MINUTES
        if minutes % DAY_MINUTES == 0 and whole.any():
            depths = np.where(whole, _running_sums(records, minutes // DAY_MINUTES), depths)
    return (
        depths if duration.in_days else depths * sliding.factor(minutes, _steps(records, sliding))
    )


@cached
def usual_steps(records: Records, sliding: Sliding, minutes: int) -> Floats:
    """(stations,) in minutes, the commonest step that gives this duration; NaN if none does."""
    if records.windows is None:
        values = records.layers.get(minutes, records.values)
        return np.where(np.isnan(values).all(axis=1), np.nan, _steps(records, sliding))
    counts = [
        np.bincount(own, minlength=2)[1 : minutes + 1] for own in records.windows.step_minutes
    ]
    return np.array([own.argmax() + 1 if own.any() else np.nan for own in counts])


def overlapping_days(records: Records) -> int:
    """Windows that end on days with so few between them hold the same rain, and are one event."""
    if records.kind != "daily" or not records.duration:
        return 0
    return math.ceil(records.duration / DAY_MINUTES) - (records.windows is None)


def _steps(records: Records, sliding: Sliding) -> np.typing.ArrayLike:
    if records.kind != "daily":
        return sliding.table_step
    return records.windows.step_minutes if records.windows else DAY_MINUTES


def _running_sums(records: Records, days: int) -> Floats:
    """A gap counts as dry, but no window ends in one."""
    if days == 1:
        return records.values
    firsts = records.dates.searchsorted(records.dates - np.timedelta64(days - 1, "D"))
    sums, totals = np.empty(records.values.shape), np.zeros((_ROWS_AT_ONCE, len(firsts) + 1))
    for first in range(0, len(sums), _ROWS_AT_ONCE):
        values = records.values[first : first + _ROWS_AT_ONCE]
        before = totals[: len(values)]
        np.cumsum(np.where(np.isnan(values), 0, values), axis=1, out=before[:, 1:])
        own = before[:, :-1] - before.take(firsts, axis=1) + values
        own.round(8, out=sums[first : first + _ROWS_AT_ONCE])
    return sums


def _check_held(records: Records, duration: Duration) -> None:
    held, (days, rest) = held_minutes(records), divmod(duration.minutes, DAY_MINUTES)
    if not held:
        raise InputError("This table states no duration, so none can be chosen.")
    if records.kind != "daily":
        if duration.minutes not in held:
            listing = ", ".join(map(duration_text, held))
            raise InputError(f"The table has no maxima for {duration}. It has {listing}.")
    elif records.unit not in ("mm", None):
        raise InputError(f"Daily flow is not summed: it gives the duration 1d, not {duration}.")
    elif duration.in_days or records.windows is None:
        if rest or days > _MOST_DAYS:
            raise InputError(
                f"Daily records give whole days, from 1d to {_MOST_DAYS}d or from 24h to "
                f"{24 * _MOST_DAYS}h, and not {duration}."
            )
    elif duration.minutes not in held:
        listing = ", ".join(str(Duration(minutes)) for minutes in held)
        raise InputError(f"These records can be fitted at {listing}, and not at {duration}.")
