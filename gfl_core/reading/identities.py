"""Stations of one id in several files, which are not always pieces of one gauge."""

from dataclasses import replace
from itertools import pairwise, starmap
from typing import cast

import numpy as np
import pandas as pd

from gfl_core.reading.namesakes import told_apart
from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers.outcome import Reading
from gfl_core.records.model import Records
from gfl_core.support.messages import Note, listed

_FEWEST_WET_DAYS = 5
_BY_FILE = Note(
    "named-after-file",
    "named after the file, since others have the same title over other values.",
    "info",
)


def with_distinct_ids(readings: list[Reading], options: ReadOptions) -> list[Reading]:
    if len(readings) < 2:
        return readings
    if options.conflicts is None:
        readings = _named_after_their_files(readings)
    return _with_places_apart(readings, options)


def _named_after_their_files(readings: list[Reading]) -> list[Reading]:
    """A title that several one-column files share, over unlike values, is no station's id."""
    # Days that end at different hours disagree anyway, so only pieces of one step are compared.
    by_title: dict[tuple[str, int], list[Records]] = {}
    for reading in readings:
        if reading.records and reading.other_id:
            step = reading.series[0].usual_gap if reading.series else 0
            by_title.setdefault((reading.records.ids[0], step), []).append(reading.records)
    general = {
        title
        for (title, _), pieces in by_title.items()
        if any(starmap(_disagree, pairwise(sorted(pieces, key=lambda piece: piece.dates[0]))))
    }
    return [
        replace(
            _renamed(reading, {reading.records.ids[0]: reading.other_id}),
            notes=(*reading.notes, _BY_FILE),
        )
        if reading.records and reading.other_id and reading.records.ids[0] in general
        else reading
        for reading in readings
    ]


def _disagree(one: Records, other: Records) -> bool:
    """On most wet days that they share, which a revised record would not."""
    _, here, there = np.intersect1d(one.dates, other.dates, assume_unique=True, return_indices=True)
    first, second = one.values[0, here], other.values[0, there]
    wet = first + second > 0
    return bool(wet.sum() >= _FEWEST_WET_DAYS and (first != second)[wet].mean() > 0.5)


def _with_places_apart(readings: list[Reading], options: ReadOptions) -> list[Reading]:
    placed = {at: r.sites for at, r in enumerate(readings) if r.records and r.sites is not None}
    ids = [station for at in placed for station in cast(Records, readings[at].records).ids]
    if len(set(ids)) == len(ids):
        return readings
    sites = pd.concat(placed)
    shared = sites["station"].duplicated(keep=False)
    sources = [readings[at].source for at in sites[shared].index.unique(0)]
    sites["apart"] = told_apart(sites, listed(sources), options)
    changed = sites[sites["apart"] != sites["station"]]
    renamed = list(readings)
    for at in changed.index.unique(0):
        own = changed.loc[[at]]
        renamed[at] = _renamed(readings[at], dict(zip(own["station"], own["apart"], strict=True)))
    return renamed


def _renamed(reading: Reading, names: dict[str, str]) -> Reading:
    assert reading.records
    records, sites = reading.records, reading.sites
    dropped = tuple(d._replace(station=names.get(d.station, d.station)) for d in records.dropped)
    ids = tuple(names.get(station, station) for station in records.ids)
    sites = None if sites is None else sites.replace({"station": names})
    return replace(reading, records=replace(records, ids=ids, dropped=dropped), sites=sites)
