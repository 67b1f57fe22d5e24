"""A series finer than a day, read a block at a time."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from gfl_core.reading.options import STEADY_CLOCK, ReadOptions
from gfl_core.reading.readers.cf.layouts import Block, Owners, blocks_of, part_of, spread
from gfl_core.reading.readers.cf.times import bounds_of, seconds_of
from gfl_core.reading.readers.cf.values import flagged, in_known_unit, is_per_time, unpacked
from gfl_core.reading.readers.gatherer import Gatherer, rows_by_station, whole_minutes
from gfl_core.reading.readers.outcome import Reading, look_alike
from gfl_core.reading.subdaily.spacing import SHORTEST_DAY, is_finer_than_daily, uneven_times
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.support.arrays import Floats
from gfl_core.support.messages import Note

_MOST_A_DAY = 1.8
# Summer time makes a day of 25 hours.
_LONGEST_DAY = DAY_MINUTES + 66


class Found(NamedTuple):
    """The variable that is to be read, with what belongs to it."""

    source: str
    data: Any
    variable: Any
    time: Any
    owners: Owners


def is_sub_daily(found: Found) -> bool:
    for block, seconds, spans in _times(found, []):
        if spans is not None:
            if ((spans > 0) & (spans < 60 * SHORTEST_DAY)).any():
                return True
            if (spans > 0).any():
                continue
        is_shared = found.time.ndim < found.variable.ndim
        part = part_of(found.variable, block)
        stamps = seconds if is_shared else spread(seconds, found.time.dims, part)
        for station, own in rows_by_station(None if is_shared else found.owners.of(block)):
            known = stamps[own][np.isfinite(stamps[own])].astype(np.int64)
            if station >= 0 and is_finer_than_daily(known, _MOST_A_DAY):
                return True
    return False


def read_steps(
    found: Found, ids: list[str], how: str, options: ReadOptions, notes: list[Note]
) -> Reading:
    gatherer, unit, dims = Gatherer(found.source), None, found.time.dims
    for block, seconds, spans in _times(found, notes):
        part, stations = part_of(found.variable, block), found.owners.of(block)
        values, unit = in_known_unit(part, found.source, options)
        timed, minutes = np.isfinite(seconds), np.zeros(len(seconds), np.int32)
        if not timed.any():
            continue
        minutes[timed] = whole_minutes(seconds[timed].astype(np.int64), found.source)
        real = spread(timed, dims, part) & (stations >= 0)
        which: Any = slice(None) if real.all() else real
        gatherer.add(
            ids,
            stations[which],
            spread(minutes, dims, part)[which],
            values[which],
            0 if spans is None else spread(_lengths(spans, timed, found), dims, part)[which],
            {"flagged in the file": flagged(found.data, part, block)[which]},
        )
    # in_known_unit gives a rate for a whole day.
    unit = f"{unit}/d" if unit in ("mm", "in") and is_per_time(found.variable) else unit
    options = replace(options, time_zone=options.time_zone or STEADY_CLOCK)
    return gatherer.reading(how, options, unit)


def _times(found: Found, notes: list[Note]) -> Iterator[tuple[Block, Floats, Floats | None]]:
    """In seconds. With bounds: each value's end and its span."""
    time, bounds = found.time, bounds_of(found.data, found.time, found.source)
    last: list[slice] | None = None
    for block in blocks_of(found.variable, time):
        if (own := [block[name] for name in time.dims]) != last:
            given = time if bounds is None else bounds
            numbers = unpacked(part_of(given, block).transpose(*time.dims, ...))
            last, seconds, spans = own, seconds_of(numbers, time.attrs, found.source, notes), None
            if bounds is not None:
                one, other = seconds[::2], seconds[1::2]
                seconds, spans = np.maximum(one, other), np.abs(other - one)
                spans = spans if (spans > 0).any() else None
        yield block, seconds, spans


def _lengths(spans: Floats, timed: Any, found: Found) -> Any:
    minutes = np.nan_to_num(spans / 60).round()
    if minutes.max() > _LONGEST_DAY:
        raise look_alike(
            found.source, f"a series with values that span {minutes.max() / 60:g} hours"
        )
    if (minutes[timed] == 0).any():
        raise uneven_times(f"{found.source}: it")
    return np.where(minutes >= SHORTEST_DAY, DAY_MINUTES, minutes).astype(np.int16)
