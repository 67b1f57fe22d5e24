"""Pieces of a network, and of one station, to one set of records."""

from dataclasses import replace

import numpy as np

from gfl_core.reading.grid import CONFLICT, check_size, describe_dropped
from gfl_core.reading.options import CHOICES, DAY_CONFLICTS, Question, ReadOptions
from gfl_core.records.durations import duration_text
from gfl_core.records.model import Records, of_durations, time_phrase, unlocated_records
from gfl_core.support.arrays import Floats
from gfl_core.support.messages import InputError, quoted

Piece = tuple[str, Records]


def check_units(pieces: list[Piece]) -> None:
    units = {piece.unit: name for name, piece in pieces}
    if units.keys() == {"mm", "m3/s"}:
        raise InputError(
            f"{units['mm']} holds rain and {units['m3/s']} holds flow. Analyse them separately."
        )
    if len(units) > 1:
        both = " and ".join(f"{name} is in {unit}" for unit, name in list(units.items())[:2])
        raise InputError(f"{both}. Convert them to one unit, or analyse them separately.")


def merge(pieces: list[Piece], options: ReadOptions) -> Records:
    """Each piece comes with its file's name, and is already in a standard unit or in none."""
    check_units(pieces)
    if len(pieces) == 1:
        return pieces[0][1]
    stated = {bool(piece.duration): name for name, piece in pieces}
    if len(stated) > 1:
        raise InputError(
            f"{stated[True]} states the duration of its maxima, and {stated[False]} does not. Add "
            "a column duration_min to it."
        )
    layers = {
        minutes: _merged([(name, _layer(piece, minutes)) for name, piece in pieces], options)
        for minutes in sorted({minutes for _, piece in pieces for minutes in piece.layers})
    }
    records = of_durations(layers)
    dropped = [entry for _, piece in pieces for entry in piece.dropped]
    dropped += [entry for layer in layers.values() for entry in layer.dropped]
    years = _record_years(pieces, records.ids) if records.kind == "peaks" else None
    return replace(records, dropped=tuple(dropped), record_years=years)


def _layer(piece: Records, minutes: int) -> Records:
    values = piece.layers.get(minutes)
    values = np.full(piece.values.shape, np.nan) if values is None else values
    return replace(piece, values=values, duration=minutes or None, by_duration=())


def _record_years(pieces: list[Piece], ids: tuple[str, ...]) -> Floats:
    """Unknown where pieces differ, since they may or may not overlap."""
    stated: dict[str, set[float]] = {station: set() for station in ids}
    for _, piece in pieces:
        assert piece.record_years is not None
        for station, years in zip(piece.ids, piece.record_years, strict=True):
            stated[station] |= {years} if years == years else set()
    return np.array([own.pop() if len(own) == 1 else np.nan for own in stated.values()])


def _merged(pieces: list[Piece], options: ReadOptions) -> Records:
    """Of one duration. Only what is overruled here counts as dropped."""
    ids = tuple(dict.fromkeys(station for _, piece in pieces for station in piece.ids))
    position = {station: at for at, station in enumerate(ids)}
    days = [piece.dates.astype(np.int64) for _, piece in pieces]
    ends = np.array([end for own in days for end in (own[0], own[-1])])
    check_size(len(ids), ends.astype("datetime64[D]"), f"{pieces[0][0]} and the other files")
    present = np.zeros(np.ptp(ends) + 1, dtype=bool)
    for own in days:
        present[own - ends.min()] = True
    dates = (np.flatnonzero(present) + ends.min()).astype("datetime64[D]")

    values, lost = np.full((len(ids), len(dates)), np.nan), []
    for name, piece in pieces:
        rows, columns = np.array([position[s] for s in piece.ids]), dates.searchsorted(piece.dates)
        earlier = values[np.ix_(rows, columns)]
        at, day = np.nonzero(np.abs(earlier - piece.values) > 0)
        if len(at) and options.conflicts is None:
            raise _question(pieces, name, piece, int(at[0]), int(day[0]), earlier[at[0], day[0]])
        kept, other = (
            (piece.values, earlier) if options.conflicts == "last" else (earlier, piece.values)
        )
        if options.conflicts == "larger":
            kept, other = np.fmax(kept, other), np.fmin(kept, other)
        values[np.ix_(rows, columns)] = np.where(np.isnan(kept), other, kept)
        lost.append((rows[at], columns[day], other[at, day]))
    rows, columns, overruled = map(np.concatenate, zip(*lost, strict=True))
    if options.conflicts == "drop":
        values[rows, columns] = np.nan
    records = unlocated_records(dates, values, ids)
    dropped = describe_dropped(records, CONFLICT, rows, dates[columns], overruled)
    return replace(records, unit=pieces[0][1].unit, kind=pieces[0][1].kind, dropped=tuple(dropped))


def _question(
    pieces: list[Piece], name: str, piece: Records, at: int, day: int, earlier: float
) -> Question:
    station, date = piece.ids[at], piece.dates[day]
    source = next(
        other
        for other, own in pieces
        if station in own.ids
        and (own.values[own.ids.index(station), own.dates == date] == earlier).any()
    )
    when = time_phrase(piece, day)
    when += f" at {duration_text(piece.duration)}" if piece.duration else ""
    return Question(
        f"{name}: station {quoted(station)} has {piece.values[at, day]:g} {when}, but "
        f"{earlier:g} in {source}. Which counts? If these are different stations, give them "
        "different ids instead.",
        "conflicts",
        DAY_CONFLICTS if piece.kind == "daily" else CHOICES["conflicts"],
    )
