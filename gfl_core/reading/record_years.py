"""How long each station of a list of peaks observed. The list itself cannot show it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gfl_core.reading.options import Question
from gfl_core.records.model import Records
from gfl_core.support.arrays import Dates
from gfl_core.support.messages import Note, counted, listed, quoted

_LONGEST_YEARS = 1000
# Years with gaps count in part, so a record may be somewhat shorter than its peaks suggest.
_LEAST_SHARE = 0.8
_HOW = "Give one number for all stations, or ID=N for each."


def with_years_checked(records: Records, by_station: dict[str, float]) -> Records:
    """`by_station` overrules what the files state."""
    if unknown := [quoted(station) for station in by_station if station not in records.ids]:
        raise _question(f"Years of record are given for {listed(unknown)}, which the list lacks.")
    assert records.record_years is not None
    stated = zip(records.ids, records.record_years.tolist(), strict=True)
    years = np.array([by_station.get(station, own) for station, own in stated])
    peaks = {
        at: dates
        for at, own in enumerate(records.values)
        if len(dates := records.dates[own == own])
    }
    if lacking := [quoted(records.ids[at]) for at in peaks if np.isnan(years[at])]:
        raise _question(
            f"A list of peaks does not show how long its stations observed. How many years of "
            f"record {'has' if len(lacking) == 1 else 'have'} {listed(lacking)}? A column headed "
            "record_years, in the list or the station table, can say so too."
        )
    for at, dates in peaks.items():
        stated_as = f"Station {quoted(records.ids[at])} is given {years[at]:g} years of record"
        if not 0 < years[at] <= _LONGEST_YEARS:
            raise _question(f"{stated_as}; it must be above 0, and at most {_LONGEST_YEARS:,}.")
        if years[at] < _LEAST_SHARE * ((needed := _years_with_peaks(dates)) - 1):
            raise _question(
                f"{stated_as}, but its peaks, from {dates[0]} to {dates[-1]}, fall in at least "
                f"{needed} different years."
            )
    records = replace(records, record_years=years)
    notes = _notes(records.ids, {at: (years[at], dates) for at, dates in peaks.items()})
    return replace(records, notes=(*records.notes, *notes))


def _question(problem: str) -> Question:
    return Question(f"{problem} {_HOW}", "record_years")


def _years_with_peaks(dates: Dates) -> int:
    """The fewest stretches of a year that hold them all."""
    count = at = 0
    while at < len(dates):
        count, at = count + 1, int(dates.searchsorted(dates[at] + 366))
    return count


def _notes(ids: tuple[str, ...], observed: dict[int, tuple[float, Dates]]) -> Iterator[Note]:
    """Either way round, the rate of peaks would be wrong."""
    short, long = [], []
    for at, (years, dates) in observed.items():
        span = np.ptp(dates).astype(int) / 365.25
        if years < _years_with_peaks(dates) - 1:
            short.append(quoted(ids[at]))
        elif len(dates) >= 10 and years > 1.5 * span + 3:
            long.append(quoted(ids[at]))
    for stations, finding in (
        (short, "fewer than the years in which peaks fell, which raises"),
        (long, "far more than the time from the first peak to the last, which lowers"),
    ):
        if stations:
            where = f"At {counted(len(stations), 'station')} ({listed(stations)})"
            text = f"{where} the years of record are {finding} the levels. Check them."
            yield Note("record-years", text)
