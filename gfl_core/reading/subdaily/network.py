"""Pieces of gauges at any steps to one set of records. One gauge's values are held at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gfl_core.reading.grid import check_size
from gfl_core.reading.merging import Piece, check_units, merge
from gfl_core.reading.options import ReadOptions
from gfl_core.reading.subdaily.counters import RUNNING_TOTALS
from gfl_core.reading.subdaily.dumps import dump_note, possible_dumps
from gfl_core.reading.subdaily.gauge import Gauge
from gfl_core.reading.subdaily.overlaps import without_overlaps
from gfl_core.reading.subdaily.pieces import like_pieces, steps_of
from gfl_core.reading.subdaily.reduction import Days
from gfl_core.reading.subdaily.series import Series, Steps, commonest
from gfl_core.reading.subdaily.stamps import conventions
from gfl_core.reading.subdaily.stored import Row, add_stored, margins_of, stored_margins
from gfl_core.records.model import Records, unlocated_records
from gfl_core.records.windows import DAY_MINUTES, STANDARD_MINUTES, Windows
from gfl_core.support import limits
from gfl_core.support.arrays import Codes, Floats
from gfl_core.support.messages import Note, listed, quoted

_STEP_CHANGES = Note(
    "step-changes",
    "The step changes at {}. A duration is read only from the days whose step is no longer.",
    "info",
)


class TimedPiece(NamedTuple):
    """With `series`, one for each station, `records` only say which stations and days it has."""

    source: str
    records: Records
    series: tuple[Series, ...]


class _Reduced(NamedTuple):
    days: Days | None
    margins: Steps
    dumps: Steps


def merge_steps(pieces: Sequence[TimedPiece], options: ReadOptions) -> Records:
    """Only a project file's records come with windows, and they come first."""
    check_units([piece[:2] for piece in pieces])
    unit, stored = pieces[0].records.unit, pieces[0].records if pieces[0].records.windows else None
    ids = tuple(dict.fromkeys(station for piece in pieces for station in piece.records.ids))
    source = pieces[0].source + " and the other files" * (len(pieces) > 1)
    check_size(len(ids), np.concatenate([piece.records.dates[[0, -1]] for piece in pieces]), source)
    of_days: list[Piece] = [(p.source, _whole_days(p.records)) for p in pieces if not p.series]
    daily = merge(of_days, options) if of_days else None
    series: dict[str, list[Series]] = {}
    for piece in pieces:
        for station, own in zip(piece.records.ids, piece.series, strict=False):
            if own.parts:
                series.setdefault(station, []).append(own)
    gauges = {
        station: Gauge(station, series[station][-1].source, options, unit is not None)
        for station in series
    }
    stamps = conventions(series)
    reduced = {
        station: _reduce(gauges[station], series[station], stamps[station], daily, stored)
        for station in series
    }
    found = {station: own.days for station, own in reduced.items() if own.days}
    days = _calendar(pieces, [own.days for own in found.values()])
    durations = _durations([own.longest for own in found.values()], stored)
    cells = len(ids) * len(days) * (len(durations) + 2)
    limits.CELLS.check(
        cells, f"{source}, with {len(durations)} durations", "Read fewer stations or years"
    )

    values, shares = np.full((len(ids), len(days)), np.nan), np.zeros((len(ids), len(days)))
    longest = np.zeros(values.shape, np.int16)
    sums = {minutes: np.full(values.shape, np.nan) for minutes in durations}
    margins = [np.zeros((0, 4))]
    for at, station in enumerate(ids):
        row = Row(values[at], shares[at], longest[at], {m: own[at] for m, own in sums.items()})
        if station in found:
            _fill(row, days, found[station])
        elif daily and station in daily.ids and station not in reduced:
            row.totals[days.searchsorted(daily.dates.astype(np.int64))] = _totals(daily, station)
            row.shares[:] = ~np.isnan(row.totals)
            row.longest[:] = row.shares * DAY_MINUTES
        own_margins = reduced[station].margins if station in reduced else None
        if stored and station in stored.ids:
            gauge = gauges.setdefault(station, Gauge(station, source, options, unit is not None))
            add_stored(row, days, stored, stored.ids.index(station), gauge)
            own_margins = own_margins or stored_margins(stored, stored.ids.index(station))
        if own_margins:
            margins.append(np.column_stack([np.full(len(own_margins.ends), at), *own_margins]))
    dumps = {station: own.dumps for station, own in reduced.items() if len(own.dumps.ends)}
    return replace(
        unlocated_records(days.astype("datetime64[D]"), values, ids),
        unit=unit,
        notes=(*_notes(gauges), *([dump_note(dumps)] if dumps else [])),
        dropped=(
            *(daily.dropped if daily else ()),
            *(entry for gauge in gauges.values() for entry in gauge.dropped),
        ),
        windows=Windows(sums, longest, shares, np.concatenate(margins)) if durations else None,
    )


def _whole_days(records: Records) -> Records:
    if records.windows is None:
        return records
    values = np.where(records.windows.step_minutes == DAY_MINUTES, records.values, np.nan)
    return replace(records, values=values, windows=None)


def _totals(records: Records, station: str) -> Floats:
    totals: Floats = records.values[records.ids.index(station)]
    return totals


def _reduce(
    gauge: Gauge,
    pieces: list[Series],
    stamps: tuple[str, Note],
    daily: Records | None,
    stored: Records | None,
) -> _Reduced:
    parts = []
    if stored and gauge.id in stored.ids:
        parts.append(stored_margins(stored, stored.ids.index(gauge.id)))
    if daily and gauge.id in daily.ids:
        totals = _totals(daily, gauge.id)
        parts.append(Steps.of_days(daily.dates.astype(np.int64), totals).only(~np.isnan(totals)))
    for group in like_pieces(pieces, stamps[0]):
        parts.append(steps_of(group, stamps[0], gauge))
        is_open = group[0].options.stamps is None and RUNNING_TOTALS not in gauge.notes
        if is_open and (parts[-1].lengths < DAY_MINUTES).any():
            gauge.notes.append(stamps[1])
    steps = without_overlaps(parts, gauge)
    if not len(steps.ends):
        return _Reduced(None, steps, steps)
    days = Days.of(steps)
    if np.ptp(days.longest):
        gauge.notes.append(_STEP_CHANGES)
    return _Reduced(days, margins_of(steps), possible_dumps(steps))


def _calendar(pieces: Sequence[TimedPiece], observed: list[Codes]) -> Codes:
    """The days with a value, and those that a file lists without one."""
    days = np.unique(np.concatenate([piece.records.dates for piece in pieces]).astype(np.int64))
    with_value = np.unique(np.concatenate([days[:0], *observed]))
    # The last stamp may be the midnight that ends the day before.
    is_beyond = len(with_value) and days[-1] == with_value[-1] + 1
    if is_beyond and all(p.series or p.records.dates[-1].astype(int) < days[-1] for p in pieces):
        days = days[:-1]
    return np.union1d(days, with_value)


def _durations(longest: list[Codes], stored: Records | None) -> list[int]:
    """`longest` has each gauge's steps, day by day."""
    fine = [own[own < DAY_MINUTES] for own in longest if own.min() < DAY_MINUTES]
    finest = min((own.min() for own in fine), default=np.inf)
    durations = {minutes for minutes in STANDARD_MINUTES if minutes >= finest}
    durations |= {step for step in map(commonest, fine) if step > STANDARD_MINUTES[0]}
    return sorted(durations.union(stored.windows.sums if stored and stored.windows else ()))


def _fill(row: Row, days: Codes, own: Days) -> None:
    at = days.searchsorted(own.days)
    row.totals[at], row.shares[at], row.longest[at] = own.totals, own.shares, own.longest
    for sums, largest in zip(row.sums.values(), own.windows(list(row.sums)), strict=True):
        sums[at] = largest


def _notes(gauges: dict[str, Gauge]) -> Iterator[Note]:
    stations: dict[Note, list[str]] = {}
    for gauge in gauges.values():
        for note in dict.fromkeys(gauge.notes):
            stations.setdefault(note, []).append(quoted(gauge.id))
    for note, named in stations.items():
        yield replace(note, text=note.text.format(listed(named)))
