"""USGS annual peak streamflow, by water year."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from gfl_core.reading.entries import Entries, maxima_of
from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers.agencies.common import dates_of
from gfl_core.reading.readers.numbers import any_number
from gfl_core.records.model import Records
from gfl_core.support.arrays import Bools, Dates
from gfl_core.support.messages import InputError, Note, counted, listed, quoted

_OCTOBER = 10
# These are no sample of the years in which a gauge was kept.
_NOT_TAKEN = {
    "7": "historic peak",
    "O": "opportunistic peak",
    "3": "dam failure",
    "A": "peak of an unknown year",
}
# Leaving these out would bias the record more than keeping them does.
_KEPT = (
    ("8", "peak-bound", "only a lower bound (code 8), so the levels may be too low"),
    ("4", "peak-bound", "only an upper bound (code 4)"),
    ("56C", "peak-regulated", "affected by regulation, diversion or land use (codes 5, 6, C)"),
    ("1", "daily-mean", "a daily mean (code 1), which understates the peak"),
)


def annual_peaks(
    rows: pd.DataFrame, source: str, options: ReadOptions
) -> tuple[Records, tuple[Note, ...]]:
    """`rows` are text under the file's titles, indexed by their numbers."""
    stations, ids = pd.factorize(rows["site_no"])
    values = np.array([any_number(cell.strip()) for cell in rows["peak_va"]])
    for row, cell in rows["peak_va"][~np.isfinite(values)].items():
        if cell.strip():
            raise InputError(f"{source}, row {row}: {quoted(cell)} is not a discharge. Correct it.")
    codes = rows["peak_cd"].fillna("") if "peak_cd" in rows else pd.Series("", rows.index)

    def marked(letters: str) -> Bools:
        return np.asarray(codes.str.contains(f"[{letters}]").to_numpy(bool) & ~np.isnan(values))

    unstated, numbers = np.zeros(len(rows), dtype=np.int64), rows.index.to_numpy()
    entries = Entries(tuple(ids), stations, _dates(rows, source), values, unstated, numbers)
    drop = {reason: marked(code) for code, reason in _NOT_TAKEN.items()}
    records = maxima_of(entries, _OCTOBER, source, options, options.missing_numbers, drop)
    left_out = marked("".join(_NOT_TAKEN))

    def notes() -> Iterator[Note]:
        yield Note("first-month", "its years are water years, which start in October.", "info")
        if left_out.any():
            text = f"left out, as no part of the systematic record: {_some(entries, left_out)}"
            yield Note("peak-historic", f"{text} (codes 7, O, 3, A).")
        for letters, code, meaning in _KEPT:
            if (found := marked(letters) & ~left_out).any():
                yield Note(code, f"kept as stated, though {meaning}: {_some(entries, found)}.")

    return records, tuple(notes())


def _dates(rows: pd.DataFrame, source: str) -> Dates:
    """An unknown day or month is written 00, or left off. Without a month, it is the water year."""
    parts = []
    for row, cell in rows["peak_dt"].items():
        if not (match := re.fullmatch(r"(\d{4})(?:-(\d\d)(?:-(\d\d))?)?", cell.strip())):
            raise InputError(
                f"{source}, row {row}: {quoted(cell)} is not a date such as 2005-08-22. Use the "
                "file as it was downloaded."
            )
        parts.append([int(part or 0) or 1 for part in match.groups()])
    year, month, day = np.array(parts, dtype=float).T
    return dates_of(source, year, month, day, rows.index)


def _some(entries: Entries, found: Bools) -> str:
    sites = [entries.ids[at] for at in np.unique(entries.stations[found])]
    largest = entries.values[found].max()
    return f"{counted(int(found.sum()), 'peak')} of up to {largest:,.0f} ft³/s at {listed(sites)}"
