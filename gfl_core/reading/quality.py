"""Missing-value codes, and what to say about the records as read."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gfl_core.records.model import Dropped, Records
from gfl_core.support.arrays import Bools, Floats
from gfl_core.support.messages import Note, counted, listed, quoted

MISSING_CODES = (
    *(-9, -9.9, -9.99, -99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -9999.99),
    *(-99999, -999999, -88.8, -888, -8888, -32768),
)
# These could be real, so they are codes only where they dwarf all of a station's other values.
NINES = (99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999, 32767)
# These are less usual as codes, so they must also be repeated, or beyond any rain.
RARER_CODES = (777.7, 888, 888.8, 7777, 8888, 8888.8, 9998, 88888, 99998, 32766, 65535)
# Réunion, January 1966.
WORLD_RECORD_MM = 1825
_DWARFS = 3
_FEWEST_TO_JUDGE, _FEWEST_FOR_RARER = 100, 20
_FEWEST_EXTREMES = 4
CODE = "missing-value code"
_LONELY_YEARS = 10


def usual_codes(extremes: Floats) -> tuple[float, ...]:
    """Among other negative levels or temperatures, −9 is one more."""
    negative = np.setdiff1d(extremes[extremes < 0], MISSING_CODES)
    floor = _DWARFS * negative.min() if len(negative) > 1 else 0
    return tuple(code for code in MISSING_CODES if code < floor)


def without_missing_codes(records: Records, more_codes: tuple[float, ...]) -> Records:
    values = records.values
    largest, smallest = np.fmax.reduce(values, axis=1), np.fmin.reduce(values, axis=1)
    large = NINES + RARER_CODES
    suspects = np.flatnonzero((smallest < 0) | np.isin(largest, large) | bool(more_codes))
    is_daily, dropped = records.kind == "daily", []
    always = (MISSING_CODES if is_daily else ()) + more_codes
    for station in suspects:
        own = values[station]
        coded = coded_among(own, always, is_daily)
        if coded.any():
            values = values if values.flags.writeable else values.copy()
            codes, counts = np.unique(own[coded], return_counts=True)
            dropped += [
                Dropped(records.ids[station], f"{CODE} {c:g}", int(n))
                for c, n in zip(codes, counts, strict=True)
            ]
            values[station, coded] = np.nan
    return replace(records, values=values, dropped=(*records.dropped, *dropped))


def coded_among(own: Floats, always: tuple[float, ...], is_daily: bool) -> Bools:
    """Of one station's values."""
    coded, large = np.isin(own, always), NINES + RARER_CODES
    others = own[~coded & ~np.isin(own, large) & ~np.isnan(own)]
    dwarfing = own > _DWARFS * others.max(initial=0)
    coded |= np.isin(own, NINES) & dwarfing & (len(others) >= _FEWEST_TO_JUDGE)
    if not is_daily and len(others) >= _FEWEST_EXTREMES:
        coded |= np.isin(own, large) & dwarfing
    elif len(others) >= _FEWEST_FOR_RARER:
        is_rain = np.mean(others == 0) > 0.1
        for code in np.intersect1d(own[dwarfing], large):
            if (is_rain and code > WORLD_RECORD_MM) or (code > 100 and np.sum(own == code) > 1):
                coded |= own == code
    return coded


def reading_notes(records: Records) -> Iterator[Note]:
    if records.dropped:
        days = sum(entry.days for entry in records.dropped)
        reasons = listed(list(dict.fromkeys(entry.reason for entry in records.dropped)))
        yield Note("dropped", f"{counted(days, 'value')} read as missing: {reasons}.", "info")
    if hiding := [entry for entry in records.dropped if entry.hides_peak]:
        top = max(hiding, key=lambda entry: entry.largest or 0)
        yield Note(
            "dropped-peak",
            f"A dropped value would have been its year's largest at "
            f"{counted(len({entry.station for entry in hiding}), 'station')}, such as "
            f"{top.largest:.4g} at {quoted(top.station)} on {top.date_of_largest} ({top.reason}). "
            "If it was real, the levels are too low.",
        )
    gaps = np.flatnonzero(np.diff(records.dates).astype(int) > 365 * _LONELY_YEARS)
    for gap in gaps:
        if min(gap + 1, len(records.dates) - gap - 1) <= 5:
            lonely = records.dates[gap if gap < len(records.dates) / 2 else gap + 1]
            yield Note(
                "lonely-date", f"{lonely} lies many years from the other dates. Is it mistyped?"
            )
