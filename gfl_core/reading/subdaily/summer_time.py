"""Stamps of a clock that changes for summer are moved to its standard time."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pandas as pd

from gfl_core.reading.options import STEADY_CLOCK, Question
from gfl_core.reading.subdaily.gauge import Gauge
from gfl_core.reading.subdaily.series import Steps, time_text
from gfl_core.support.arrays import Bools, Codes, Ints
from gfl_core.support.messages import InputError, Note

# One for each of the widespread rules. Others must be named.
_USUAL_ZONES = (
    *("Europe/Berlin", "Europe/London", "Europe/Helsinki", "America/New_York"),
    *("Australia/Sydney", "Pacific/Auckland"),
)
_HOUR = 60


class _Clock(NamedTuple):
    """On the clock, where each skipped and each doubled hour begins.

    A stamp at the very change may be written in the old time. Then both begin a minute later.
    """

    zone: str
    skipped: Ints
    doubled: Ints


class _Evidence(NamedTuple):
    """Counts of hours: found doubled, found skipped, not doubled, and not skipped."""

    doubled: int
    skipped: int
    single: int
    filled: int


def in_standard_time(pieces: Sequence[Steps], gauge: Gauge) -> list[Steps] | None:
    """None if the clock does not change. Each piece is in the order of its file."""
    named = gauge.options.time_zone
    if named == STEADY_CLOCK:
        return None
    stamps = [_sorted(piece.ends[~np.isnan(piece.depths)]) for piece in pieces]
    stamps = [own for own in stamps if len(own)]
    if not stamps:
        return None
    ends = np.array([min(own[0] for own in stamps), max(own[-1] for own in stamps)])
    first, last = ends.astype("datetime64[m]").astype("datetime64[Y]").astype(int) + 1970
    clocks = list(_clocks([named] if named else _USUAL_ZONES, int(first) - 1, int(last) + 1))
    found = [(clock, _evidence(clock, stamps)) for clock in clocks]
    found.sort(key=lambda each: (each[1].filled, -each[1].doubled - each[1].skipped))
    if not found or not (named or _is_evident(*found[0], stamps, gauge)):
        return None
    clock, seen = found[0]
    if not len(clock.skipped):
        return None
    if seen.filled and not seen.doubled:
        text = f"The clock of {{}} does not skip the hour that {named} does, and is read as steady."
        gauge.notes.append(Note("steady-clock", text))
        return None
    text = f"The clock of {{}} changes for summer as in {clock.zone}. It is read in standard time."
    gauge.notes.append(Note("summer-time", text, "info"))
    return [_moved(piece, clock, gauge) for piece in pieces]


def _sorted(stamps: Codes) -> Codes:
    return stamps if (stamps[1:] >= stamps[:-1]).all() else np.sort(stamps, kind="stable")


def _clocks(zones: Sequence[str], first: int, last: int) -> Iterator[_Clock]:
    for zone in zones:
        with suppress(ZoneInfoNotFoundError):
            changes = [_changes(zone, year) for year in range(max(first, 1900), last + 1)]
            skipped, doubled = (
                np.array([at for year in changes for at in year[which]], np.int64)
                for which in (0, 1)
            )
            yield from (_Clock(zone, skipped + late, doubled + late) for late in (0, 1))


@lru_cache(maxsize=2**12)
def _changes(zone: str, year: int) -> tuple[list[int], list[int]]:
    def on_the_clock(times: pd.DatetimeIndex) -> Ints:
        local = times.tz_localize("UTC").tz_convert(ZoneInfo(zone)).tz_localize(None)
        return local.to_numpy().astype("datetime64[m]").astype(np.int64)

    weeks = pd.date_range(f"{year}-01-01", f"{year + 1}-01-01", periods=53, unit="s").round("h")
    ahead = on_the_clock(weeks) - weeks.to_numpy().astype("datetime64[m]").astype(np.int64)
    skipped, doubled = [], []
    for week in np.flatnonzero(np.diff(ahead)).tolist():
        local = on_the_clock(pd.date_range(weeks[week], weeks[week + 1], freq="30min", unit="s"))
        jumps = np.diff(local) - 30
        skipped += (local[1:][jumps == _HOUR] - _HOUR).tolist()
        doubled += local[1:][jumps == -_HOUR].tolist()
    return skipped, doubled


def _evidence(clock: _Clock, pieces: list[Codes]) -> _Evidence:
    doubled = skipped = single = filled = 0
    for stamps in pieces:
        for before, inside, after in _around(clock.skipped, stamps):
            filled += len(inside) > 0
            skipped += before and after and not len(inside)
        for before, inside, after in _around(clock.doubled, stamps):
            twice = len(np.unique(inside)) < len(inside)
            doubled += twice
            single += before and after and not twice
    return _Evidence(doubled, skipped, single, filled)


def _around(hours: Ints, stamps: Codes) -> Iterator[tuple[bool, Codes, bool]]:
    """Each hour's stamps, and whether the hours before and after it have any."""
    hours = hours[(hours > stamps[0] - _HOUR) & (hours <= stamps[-1])]
    edges = (hours[:, None] + _HOUR * np.arange(-1, 3)).astype(stamps.dtype)
    for earlier, start, end, later in stamps.searchsorted(edges).tolist():
        yield earlier < start, stamps[start:end], end < later


def _is_evident(clock: _Clock, seen: _Evidence, pieces: list[Codes], gauge: Gauge) -> bool:
    if seen.filled or not (seen.doubled or seen.skipped):
        return False
    twice = np.concatenate([own[1:][own[1:] == own[:-1]] for own in pieces])
    if seen.doubled:
        # Rows that are repeated all over the file say nothing of its clock.
        return bool(_within(twice, clock.doubled).mean() > 0.5)
    # Where most hours are absent, so are these.
    if any(np.mean(np.diff(own) > _HOUR) > 0.02 for own in pieces if len(own) > 1):
        return False
    if seen.single and seen.skipped > 1:
        raise Question(
            f"{gauge.subject} lacks the hour that summer time skips, but has the hour that it "
            "repeats only once, so that one may hold two hours' rain. Which clock is it?",
            "time_zone",
            {clock.zone: "It changes as there", STEADY_CLOCK: "It does not change"},
            takes_others=True,
        )
    return not seen.single


def _within(stamps: Codes, hours: Ints) -> Bools:
    inside: Bools = hours.searchsorted(stamps, "right") > (hours + _HOUR).searchsorted(
        stamps, "right"
    )
    return inside


def _moved(piece: Steps, clock: _Clock, gauge: Gauge) -> Steps:
    unreal = _within(piece.ends, clock.skipped)
    if len(wet := piece.ends[unreal & (piece.depths > 0)]):
        raise InputError(
            f"{gauge.subject} has rain at {time_text(wet[0])}, a time that the clock skips in "
            f"{clock.zone}. Name another time zone, or {STEADY_CLOCK} if the clock does not change."
        )
    piece = piece.only(~unreal)
    stamps, changes = piece.ends, np.sort(np.append(clock.skipped, clock.doubled + _HOUR))
    passed = changes.searchsorted(stamps, "right")
    in_summer = (passed % 2 == 1) == (changes[0] in clock.skipped)
    # A doubled hour is in standard time once the clock has gone back.
    doubled = np.flatnonzero(_within(stamps, clock.doubled))
    latest = np.maximum.accumulate(stamps[doubled])
    in_summer[doubled[1:][stamps[doubled[1:]] <= latest[:-1]]] = False
    return piece._replace(ends=(stamps - _HOUR * in_summer).astype(np.int32))
