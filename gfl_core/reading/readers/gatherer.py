"""Where a reader of values finer than a day leaves them, a part at a time."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from gfl_core.reading.grid import check_size
from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers.csv_table import NoRows
from gfl_core.reading.readers.outcome import Reading
from gfl_core.reading.subdaily.series import Series, commonest, run_starts
from gfl_core.reading.subdaily.shelf import Shelved, shelved
from gfl_core.reading.subdaily.spacing import uneven_times
from gfl_core.records.model import unlocated_records
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.support import limits
from gfl_core.support.arrays import Bools, Codes, Floats, Ints

# A logger's clock, or a spreadsheet's rounding, may be off by so many seconds.
_JITTER = 5


@dataclass(eq=False)
class _Gathered:
    """`totals` has days as they are printed, and their rough sums."""

    parts: list[Shelved] = field(default_factory=list)
    ends: list[int] = field(default_factory=list)
    gaps: Counter[int] = field(default_factory=Counter)
    totals: list[tuple[Codes, Floats]] = field(default_factory=list)


class Gatherer:
    def __init__(self, source: str) -> None:
        self._source, self._has_lengths = source, False
        self._stations: dict[str, _Gathered] = {}
        self._reasons: list[str] = []

    def add(
        self,
        ids: Sequence[str],
        stations: Codes | None,
        stamps: Codes,
        values: Floats,
        lengths: Codes | int = 0,
        drop: Mapping[str, Bools] | None = None,
    ) -> None:
        """`stations` are positions in `ids`, or None for one. With `lengths`, stamps are ends."""
        marks = np.zeros(len(values), np.int8)
        for reason, marked in (drop or {}).items():
            self._reasons += [reason] * (reason not in self._reasons)
            marks[marked & (marks == 0) & ~np.isnan(values)] = self._reasons.index(reason) + 1
        self._has_lengths |= bool(np.any(lengths))
        minutes = np.broadcast_to(lengths, values.shape).astype(np.int16)
        for station in ids:
            self._stations.setdefault(station, _Gathered())
        limits.STATIONS.check(len(self._stations), self._source, "Check the station column")
        for at, rows in rows_by_station(stations if len(ids) > 1 else None):
            own = stamps[rows].astype(np.int32)
            if len(own):
                packed = np.diff(own, prepend=np.int32(0)), minutes[rows], values[rows], marks[rows]
                self._stations[ids[at]].parts.append(shelved(*packed))
                _survey(self._stations[ids[at]], own, values[rows])

    def reading(self, how: str, options: ReadOptions, unit: str | None, **series: Any) -> Reading:
        """`series` are further fields of each `Series`."""
        stations = self._stations
        if not any(own.parts for own in stations.values()):
            raise NoRows(f"{self._source}: no value has a time. Choose a file with data.")
        days = np.unique(np.concatenate([d for own in stations.values() for d, _ in own.totals]))
        check_size(len(stations), days.astype("datetime64[D]"), self._source)
        totals = np.full((len(stations), len(days)), np.nan)
        for row, own in zip(totals, stations.values(), strict=True):
            for listed, sums in own.totals:
                at = days.searchsorted(listed)
                row[at] = np.where(np.isnan(row[at]), sums, row[at] + np.nan_to_num(sums))
        options = replace(options, stamps="end") if self._has_lengths else options
        return Reading(
            self._source,
            how,
            unlocated_records(days.astype("datetime64[D]"), totals, tuple(stations)),
            unit,
            series=tuple(
                Series(
                    self._source,
                    options,
                    tuple(own.parts),
                    tuple(self._reasons),
                    first=min(own.ends, default=0),
                    last=(min(own.ends[-2:], default=0), max(own.ends, default=0)),
                    usual_gap=max(own.gaps, key=own.gaps.__getitem__, default=0),
                    has_lengths=self._has_lengths,
                    **series,
                )
                for own in stations.values()
            ),
        )


def rows_by_station(stations: Codes | None) -> Iterator[tuple[int, Codes | slice]]:
    """Each one's rows stay in their order."""
    if stations is None:
        yield 0, slice(None)
        return
    in_order = (stations[1:] >= stations[:-1]).all()
    order = None if in_order else np.argsort(stations, kind="stable")
    ordered = stations if order is None else stations[order]
    starts = run_starts(ordered).tolist()
    for start, end in zip(starts, [*starts[1:], len(ordered)], strict=False):
        yield int(ordered[start]), slice(start, end) if order is None else order[start:end]


def whole_minutes(seconds: Ints, source: str) -> Ints:
    """Stamps may all be some seconds past the minute, but not each by another number."""
    past = (seconds + 30) % 60
    if np.ptp(past) > _JITTER:
        apart = (past - commonest(past) + 30) % 60 - 30
        if np.mean(np.abs(apart) > _JITTER) > 0.2:
            raise uneven_times(f"{source}: it")
    return (seconds + 30) // 60


def _survey(own: _Gathered, stamps: Codes, values: Floats) -> None:
    if (stamps[1:] < stamps[:-1]).any():
        order = np.argsort(stamps, kind="stable")
        stamps, values = stamps[order], values[order]
    ends = sorted({*own.ends, int(stamps[0]), *stamps[-2:].tolist()})
    own.ends = ends[:1] + ends[1:][-2:]
    known = values >= 0
    gaps = np.diff(stamps[known])
    if len(gaps := gaps[gaps > 0]):
        own.gaps[commonest(gaps)] += len(gaps)
    days = stamps // DAY_MINUTES
    firsts = run_starts(days)
    sums = np.add.reduceat(np.where(known, values, 0), firsts)
    own.totals.append((days[firsts], np.where(np.logical_or.reduceat(known, firsts), sums, np.nan)))
