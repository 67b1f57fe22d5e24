"""Files to records."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from gfl_core.messages import InputError, quoted
from gfl_core.records.model import Records, check_grid_size, unlocated_records
from gfl_core.records.quality import quality_notes
from gfl_core.records.readers.csv_table import CsvTable, open_table
from gfl_core.records.readers.edges import read_edge_table
from gfl_core.records.readers.observations import read_observations
from gfl_core.records.readers.stations import with_stations
from gfl_core.records.units import in_standard_unit

FilePath = str | os.PathLike[str]


def read_records(
    files: FilePath | Iterable[FilePath],
    stations: FilePath | None = None,
    *,
    unit: str | None = None,
) -> Records:
    """Read daily observations from wide or long CSV files, plain or gzipped.

    Args:
        files: One file or several. Pieces of one station are merged.
        stations: A table with the columns station, lon, lat and, if you like, name.
        unit: What the files hold: "mm", "in", "0.1mm", "m3/s" or "ft3/s". Depths are converted
            to mm and flows to m3/s. With None the values stay as they are, unlabelled.

    Raises:
        InputError: Names the file, the row or station, and what to do.
    """
    paths = [files] if isinstance(files, str | os.PathLike) else list(files)
    if not paths:
        raise InputError("No file of observations was given. Name at least one.")
    records = records_from_tables([open_table(Path(path)) for path in paths])
    if stations is not None:
        records = with_stations(records, open_table(Path(stations)))
    return records if unit is None else in_standard_unit(records, unit)


def read_edges(file: FilePath, records: Records) -> tuple[tuple[str, str], ...]:
    """Read a CSV of two station ids a row, under a header, for `Settings(edges=...)`."""
    return read_edge_table(open_table(Path(file)), records.ids)


def records_from_tables(tables: Sequence[CsvTable]) -> Records:
    pieces = [read_observations(table) for table in tables]
    records = pieces[0] if len(pieces) == 1 else _merged(pieces, [table.name for table in tables])
    return replace(records, notes=records.notes + quality_notes(records))


def _merged(pieces: list[Records], names: list[str]) -> Records:
    ids = tuple(dict.fromkeys(station for piece in pieces for station in piece.ids))
    position = {station: at for at, station in enumerate(ids)}
    dates = np.unique(np.concatenate([piece.dates for piece in pieces]))
    check_grid_size(len(ids), len(dates), f"{names[0]} and the other files")
    values = np.full((len(ids), len(dates)), np.nan)
    for piece, name in zip(pieces, names, strict=True):
        rows = np.array([position[station] for station in piece.ids])
        cells = np.ix_(rows, dates.searchsorted(piece.dates))
        earlier = values[cells]
        clashes = np.abs(earlier - piece.values) > 0
        if clashes.any():
            at, day = np.argwhere(clashes)[0]
            station, date = piece.ids[at], piece.dates[day]
            source = next(n for n, p in zip(names, pieces, strict=True) if _has(p, station, date))
            raise InputError(
                f"{name}: station {quoted(station)} has {piece.values[at, day]:g} on {date}, but "
                f"{earlier[at, day]:g} in {source}. Keep one value a day, or give different "
                "stations different ids."
            )
        values[cells] = np.fmax(earlier, piece.values)
    notes = tuple(note for piece in pieces for note in piece.notes)
    return replace(unlocated_records(dates, values, ids), notes=notes)


def _has(records: Records, station: str, date: np.datetime64) -> bool:
    return station in records.ids and bool(
        np.isfinite(records.values[records.ids.index(station), records.dates == date]).any()
    )
