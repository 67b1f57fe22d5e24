"""From dated values, in any order, to a grid of stations by days."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from gfl_core.reading.options import DAY_CONFLICTS, Question, ReadOptions
from gfl_core.records.model import Dropped, Records, unlocated_records
from gfl_core.support import limits
from gfl_core.support.arrays import Bools, Codes, Dates, Floats, Ints
from gfl_core.support.messages import quoted

_AT_ONCE = 2**17
CONFLICT = "given twice, differently"


class Cells(NamedTuple):
    """`stations` are positions in `ids`. `place` says where the n-th value stands: 'row 12'.

    With `days`, `dates` holds each date once, and `days` are the values' positions in it.
    """

    ids: tuple[str, ...]
    stations: Codes
    dates: Dates
    values: Floats
    place: Callable[[int], str]
    days: Codes | None = None


def check_size(stations: int, dates: Dates, source: str) -> None:
    """Counts every day from the first to the last, as one mistyped year would have it."""
    limits.STATIONS.check(stations, source, "Check the station column")
    first, last = dates.min(), dates.max()
    span = f"{source}, with {stations:,} stations from {first} to {last}"
    limits.CELLS.check(
        stations * ((last - first).astype(int) + 1), span, "Look for a mistyped year"
    )


def to_records(
    cells: Cells, source: str, options: ReadOptions, drop: Mapping[str, Bools] | None = None
) -> Records:
    """`drop` marks, for each reason, the values that are not to be taken."""
    ids, stations, given = cells.ids, cells.stations, cells.values
    check_size(len(ids), cells.dates, source)
    column_of, calendar = np.arange(len(cells.dates)), cells.dates.astype(np.int64)
    if not (np.diff(calendar) > 0).all():
        column_of, calendar = pd.factorize(calendar, sort=True)
    dates = np.asarray(calendar).astype("datetime64[D]")
    taken, gone, reasons = ~np.isnan(given), np.zeros(len(given), dtype=bool), {}
    for reason, marked in (drop or {}).items():
        reasons[reason], gone = np.flatnonzero(marked & ~gone), gone | marked
    taken[gone] = False

    def days(at: Ints) -> Codes:
        return column_of[at if cells.days is None else cells.days[at]]

    def blocks(step: int = 1) -> Iterator[Ints]:
        """A few values at a time, since the positions of all would outweigh the file."""
        for start in range(0, len(given), _AT_ONCE)[::step]:
            yield (start + np.flatnonzero(taken[start : start + _AT_ONCE]))[::step]

    values = np.full((len(ids), len(dates)), np.nan)
    for at in blocks(-1 if options.conflicts == "first" else 1):
        if options.conflicts == "larger":
            np.fmax.at(values, (stations[at], days(at)), given[at])
        else:
            values[stations[at], days(at)] = given[at]
    overruled = np.concatenate([at[values[stations[at], days(at)] != given[at]] for at in blocks()])
    if len(overruled) and options.conflicts is None:
        one, day = int(overruled[0]), days(overruled[:1])[0]
        rivals = np.flatnonzero(taken & (stations == stations[one]) & (given != given[one]))
        other = int(rivals[days(rivals) == day][0])
        raise Question(
            f"{source}: station {quoted(ids[stations[one]])} has two values on {dates[day]}: "
            f"{given[one]:g} in {cells.place(one)} and {given[other]:g} in {cells.place(other)}. "
            "Which counts? Values finer than a day need their times, and different stations "
            "need different ids, in a column headed 'station'.",
            "conflicts",
            DAY_CONFLICTS,
        )
    if options.conflicts == "drop":
        values[stations[overruled], days(overruled)] = np.nan
    records = unlocated_records(dates, values, ids)
    dropped = [
        entry
        for reason, at in {**reasons, CONFLICT: overruled}.items()
        for entry in describe_dropped(records, reason, stations[at], dates[days(at)], given[at])
    ]
    return replace(records, dropped=tuple(dropped))


def describe_dropped(
    kept: Records, reason: str, stations: Codes, dates: Dates, values: Floats
) -> list[Dropped]:
    entries = []
    if len(stations):
        years, year_of_day = np.unique(kept.dates.astype("datetime64[Y]"), return_index=True)
        for _, own in pd.Series(np.arange(len(stations))).groupby(stations):
            at, row = own.to_numpy(), int(stations[own.iloc[0]])
            entry = Dropped(kept.ids[row], reason, len(at))
            if np.isfinite(values[at]).any():
                top = at[np.nanargmax(values[at])]
                maxima = np.fmax.reduceat(kept.values[row], year_of_day)
                hides = values[at] > maxima[years.searchsorted(dates[at].astype("datetime64[Y]"))]
                entry = Dropped(*entry[:3], float(values[top]), str(dates[top]), bool(hides.any()))
            entries.append(entry)
    return entries
