"""What the agencies' readers share."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gfl_core.reading.grid import Cells, to_records
from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.dates import checked, from_parts
from gfl_core.reading.readers.framing import table_at
from gfl_core.reading.readers.stations import site_list
from gfl_core.reading.readers.text import Text
from gfl_core.records.model import Records
from gfl_core.support.arrays import Bools, Dates, Floats
from gfl_core.support.messages import InputError, Note

DAILY_MEANS = Note(
    "daily-mean", "these are daily means, which understate the peak of a flood.", "info"
)


def named_rows(
    text: Text, line: int, separator: str, options: ReadOptions
) -> tuple[CsvTable, pd.DataFrame]:
    """The table under this line, and its rows as text under the header's own titles."""
    table = table_at(text, line, separator, replace(options, decimal="point", dash="missing"))
    return table, table.rows().set_axis(list(table.header), axis=1)


def column(table: CsvTable, rows: pd.DataFrame, title: str) -> Floats:
    """All NaN if the file lacks it."""
    if title not in rows:
        return np.full(len(rows), np.nan)
    return table.numbers(rows[[title]].set_axis([table.header.index(title)], axis=1))[:, 0]


def blanked(values: Floats, *codes: float) -> Floats:
    return np.where(np.isin(values, codes), np.nan, values)


def dates_of(source: str, year: Floats, month: Floats, day: Floats, rows: Any) -> Dates:
    def error(problem: str, at: int) -> InputError:
        return InputError(f"{source}, row {rows[at]}: {problem}")

    dates = from_parts(year, month, day)
    if np.isnat(dates).any():
        raise error(
            "there is no such date. Download the file again.", int(np.isnat(dates).argmax())
        )
    return checked(dates, error)


def records_of(
    source: str,
    options: ReadOptions,
    ids: "pd.Series[str]",
    dates: Dates,
    values: Floats,
    drop: Mapping[str, Any] | None = None,
) -> Records:
    """`ids` is indexed by row number. A day without a value is not counted as dropped."""
    stations, names = pd.factorize(ids)
    cells = Cells(tuple(names), stations, dates, values, lambda at: f"row {ids.index[at]}")
    marks: dict[str, Bools] = {
        reason: np.asarray(marked) & np.isfinite(values) for reason, marked in (drop or {}).items()
    }
    if options.missing_numbers:
        marks["missing-value code"] = np.isin(values, options.missing_numbers)
    return to_records(cells, source, options, marks)


def labelled(text: Text, label: str) -> str:
    """What follows a label, such as 'Latitude (DD):', in the lines at the top."""
    found = (re.match(rf"(?i)[#\s]*(?:{label})[^:]*:\s*(.*?)\s*$", line) for line in text.head)
    return next((match[1] for match in found if match), "")


def one_site(station: str, name: str, lon: str, lat: str) -> pd.DataFrame:
    east, north = pd.to_numeric([lon, lat], errors="coerce")
    known = abs(east) <= 180 and abs(north) <= 90
    return site_list([station], [name], [east if known else np.nan], [north if known else np.nan])
