"""The time over which a depth of rain fell."""

import re
from dataclasses import replace

import pandas as pd

from gfl_core.records.model import Records
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.support.caching import cached
from gfl_core.support.messages import InputError

_MINUTES = {"min": 1, "h": 60, "d": DAY_MINUTES}


def duration_minutes(text: object) -> int:
    match = isinstance(text, str) and re.fullmatch(r"([1-9][0-9]{0,5}) ?(min|h|d)", text)
    if not match:
        raise InputError(f"The duration {text!r} is not understood. Write 10min, 1h or 1d.")
    return int(match[1]) * _MINUTES[match[2]]


def duration_text(minutes: int) -> str:
    """As an option takes it."""
    if minutes > DAY_MINUTES and minutes % DAY_MINUTES == 0:
        return f"{minutes // DAY_MINUTES}d"
    return f"{minutes}min" if minutes % 60 else f"{minutes // 60}h"


def with_duration(table: pd.DataFrame, records: Records) -> pd.DataFrame:
    return table.assign(duration_min=records.duration) if records.duration else table


def at_duration(records: Records, duration: str | None) -> Records:
    """With that duration alone. None is the one that the records hold in `values`."""
    if duration is None and not records.by_duration:
        return records
    return _at_duration(records, duration)


@cached
def _at_duration(records: Records, duration: str | None) -> Records:
    if records.kind == "daily":
        if duration != "1d":
            raise InputError(f"Daily records give the duration 1d, not {duration}.")
        return records
    minutes = duration_minutes(duration) if duration else records.duration
    if records.duration is None:
        raise InputError("This table states no duration, so none can be chosen.")
    known = dict(records.by_duration) or {records.duration: records.values}
    if minutes not in known:
        held = ", ".join(map(duration_text, known))
        raise InputError(f"The table has no maxima for {duration}. It has {held}.")
    return replace(records, values=known[minutes], duration=minutes, by_duration=())
