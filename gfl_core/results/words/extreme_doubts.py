"""Annual maxima and listed peaks that are kept, but may be wrong."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gfl_core.reading.quality import NINES, RARER_CODES, WORLD_RECORD_MM
from gfl_core.records.durations import duration_text
from gfl_core.records.model import Records, time_label
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.results.words.finding import WORLD_RECORD, Finding
from gfl_core.support.arrays import Bools, Floats, Ints
from gfl_core.support.messages import counted, listed

_FEWEST = 8
# Times the second largest, both measured from the median.
_FAR_BEYOND = 8
# The same, measured from 0.
_TIMES_THE_NEXT = 3
_SAME_YEARS_RUNNING = 4
# Rounding, and durations measured by different gauges, explain as much.
_DEPTH_SLACK = 1.05


def doubts_of_extremes(records: Records) -> Iterator[Finding]:
    twins = _twins(records.values)
    layers = records.layers
    suspects = {minutes: _suspects(minutes, values) for minutes, values in layers.items()}
    crossed = np.zeros(len(records.ids), dtype=bool)
    for (_, first), (_, second) in combinations(records.by_duration, 2):
        crossed |= _is_deeper(first, second).any(axis=1)
    for at, station in enumerate(records.ids):
        for minutes, values in layers.items():
            if suspects[minutes][at]:
                yield from _of_one_series(records, at, minutes, values[at])
        if records.unit == "mm" and crossed[at]:
            yield from _deeper_in_less_time(records, at)
        if at in twins:
            text = f"Its values are those of {records.ids[twins[at]]}. Is one gauge listed twice?"
            yield Finding(station, "same as another station", text)


def _suspects(minutes: int, values: Floats) -> Bools:
    """(stations,) False where `_of_one_series` can find nothing, as in nearly all series."""
    if values.shape[1] < _FEWEST:
        return np.ones(len(values), dtype=bool)
    falling = -np.sort(-values, axis=1)
    largest, same = falling[:, 0], (values[:, 1:] == values[:, :-1]) & (values[:, 1:] > 0)
    runs = sliding_window_view(same, _SAME_YEARS_RUNNING - 1, axis=1)
    suspects: Bools = (
        (largest > world_record(minutes or DAY_MINUTES))
        | np.isin(largest, NINES + RARER_CODES)
        | (largest > _TIMES_THE_NEXT * falling[:, 1])
        | (values < 0).any(axis=1)
        | (runs.sum(axis=2) == _SAME_YEARS_RUNNING - 1).any(axis=1)
    )
    return suspects


def _of_one_series(records: Records, at: int, minutes: int, values: Floats) -> Iterator[Finding]:
    known = np.sort(values[~np.isnan(values)])
    if not len(known):
        return
    largest, top = known[-1], np.flatnonzero(values == known[-1])
    duration = f" in {duration_text(minutes)}" if minutes else ""
    said = f"{largest:g}{duration} ({time_label(records, top[0])})"

    def finding(kind: str, text: str, positions: Ints) -> Finding:
        dates = tuple(records.dates[positions].astype(str).tolist())
        return Finding(records.ids[at], kind, text, dates)

    if records.unit == "mm" and largest > (record := world_record(minutes or DAY_MINUTES)):
        text = (
            f"{said} is above the most rain ever measured in {'that time' if minutes else 'a day'}"
            f", at most {record:,.0f} mm. Is it a code, an intensity, or another unit?"
        )
        yield finding(WORLD_RECORD, text, np.flatnonzero(values > record))
    elif largest in NINES + RARER_CODES and largest > 100:
        yield finding("possible code", f"The largest value, {said}, looks like a code.", top)
    elif len(known) >= _FEWEST and known[-2] > (usual := np.median(known)):
        is_far = largest - usual > _FAR_BEYOND * (known[-2] - usual)
        if is_far and (largest > _TIMES_THE_NEXT * known[-2] or known[0] < 0):
            text = f"{said} is far beyond the next largest, {known[-2]:g}."
            yield finding("far beyond its other values", text, top)
    # One or two are more likely codes than a variable that goes below zero.
    if 0 < len(below := np.flatnonzero(values < 0)) <= 0.1 * len(known) and records.unit is None:
        yield finding("negative values", f"{len(below):,} below zero, down to {known[0]:g}.", below)
    if records.kind == "maxima" and len(np.unique(known)) > len(known) / 2:
        same = (values[1:] == values[:-1]) & (values[1:] > 0)
        for start, end in np.flatnonzero(np.diff(same, prepend=False, append=False)).reshape(-1, 2):
            if (years := end - start + 1) >= _SAME_YEARS_RUNNING:
                since = time_label(records, start)
                text = f"{values[start]:g}{duration} in {years} years running from {since}."
                yield finding("repeated values", text, np.arange(start, end + 1))


def world_record(minutes: int) -> float:
    """An envelope through the day's record. Cyclones that stall make it steeper beyond."""
    days = minutes / DAY_MINUTES
    return float(WORLD_RECORD_MM * days ** (0.475 if days < 1 else 0.75))


def _is_deeper(shorter: Floats, longer: Floats) -> Bools:
    return shorter > _DEPTH_SLACK * longer + 0.2


def _deeper_in_less_time(records: Records, at: int) -> Iterator[Finding]:
    found: dict[int, str] = {}
    for (short, first), (long, second) in combinations(records.by_duration, 2):
        for year in np.flatnonzero(_is_deeper(first[at], second[at])).tolist():
            found.setdefault(
                year,
                f"{first[at, year]:g} in {duration_text(short)} but {second[at, year]:g} in "
                f"{duration_text(long)} ({time_label(records, year)})",
            )
    if years := sorted(found):
        yield Finding(
            records.ids[at],
            "deeper in a shorter time",
            f"In {counted(len(years), 'year')}: {listed([found[year] for year in years], 1)}.",
            tuple(records.dates[years].astype(str).tolist()),
        )


def _twins(values: Floats) -> dict[int, int]:
    """For a station, an earlier one with the same values at the same times."""
    first: dict[tuple[bytes, bytes], int] = {}
    twins = {}
    for at, own in enumerate(values):
        known = np.flatnonzero(~np.isnan(own))
        if len(np.unique(own[known])) >= 5:
            twins[at] = first.setdefault((known.tobytes(), own[known].tobytes()), at)
    return {at: other for at, other in twins.items() if other != at}
