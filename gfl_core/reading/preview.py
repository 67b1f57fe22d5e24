"""One table as the user sees it while pointing: its first rows, the roles, and what they give."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gfl_core.reading.batches import converted, merged
from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.framing import find_table, sheet_of
from gfl_core.reading.readers.outcome import Reading
from gfl_core.reading.readers.pointing import unpointed
from gfl_core.reading.readers.recognition import options_for, read_text, texts_in
from gfl_core.reading.readers.sources import Budget, File, sources_in
from gfl_core.reading.readers.tables.evidence import columns_of
from gfl_core.reading.readers.tables.layout import Layout
from gfl_core.reading.readers.text import Text
from gfl_core.records.model import Records, time_phrase
from gfl_core.support.caching import cached
from gfl_core.support.messages import InputError

# Of a larger file only the start is read, so that each click is answered at once.
_PREVIEWED_BYTES = 2**24
_ROWS_ABOVE, _ROWS_BELOW = 30, 8
_MOST_FILTER_VALUES = 12


class Glance(NamedTuple):
    """`yearly` is the median station's total, in the records' unit, if they are daily."""

    largest: tuple[float, str, str]
    yearly: float


@dataclass(frozen=True, eq=False)
class Preview:
    """Attributes:
    rows: The first ones, by their number in the file.
    header_row: 0 if there is none.
    titles: By which options name the columns. Empty for a yearbook, whose columns have no roles.
    choices: For each column of few distinct cells, those to which its rows can be filtered.
    outcome: The reading, or why there is none.
    """

    rows: dict[int, list[str]]
    header_row: int
    first_row: int
    layout: Layout
    titles: list[str]
    filters: dict[int, str]
    choices: dict[int, list[str]]
    outcome: Reading | InputError
    is_partial: bool


@cached
def find_text(
    files: tuple[File, ...], name: str, encoding: str | None
) -> tuple[Text, bool, bool] | None:
    """The start of the named file, member or sheet; if there is more; if it lists stations."""
    budget, options = Budget(), ReadOptions(encoding=encoding)
    for file in files:
        for source in sources_in(file, budget) if name.startswith(file.name) else ():
            for text in texts_in(source, options, budget) if name.startswith(source.name) else ():
                if text.name == name:
                    end = text.content.find(b"\n", _PREVIEWED_BYTES) + 1 or len(text.content)
                    return (
                        replace(text, content=text.content[:end]),
                        end < len(text.content),
                        file.lists_stations,
                    )
    return None


def preview(files: Sequence[File], name: str, options: ReadOptions) -> Preview:
    if (found := find_text(tuple(files), name, options.encoding)) is None:
        raise InputError(
            f"{name}: this is no table of the upload, so it has no columns to point at."
        )
    text, is_partial, lists_stations = found
    sheet, layout = sheet_of(text, options.header_row), Layout()
    outcome: Reading | InputError
    try:
        outcome = converted(read_text(text, options, layout, lists_stations), options)
        if outcome.series:
            records = merged([outcome], options)
            outcome = replace(outcome, records=records, notes=(*outcome.notes, *records.notes))
    except InputError as error:
        outcome = error
    try:
        table = find_table(sheet, options_for(sheet, options, lists_stations))
    except InputError:
        table = find_table(sheet, unpointed(options))
    start = table.body.first_row
    numbers = range(max(start - _ROWS_ABOVE, 1), min(start + _ROWS_BELOW, len(sheet.rows) + 1))
    rows = {number: sheet.rows[number - 1] for number in numbers if any(sheet.rows[number - 1])}
    titles = [] if layout.kind == "yearbook" else list(map(table.title, range(len(table.header))))
    choices = _filter_choices(table) if titles else {}
    return Preview(
        rows, table.header_row, start, layout, titles, table.filters, choices, outcome, is_partial
    )


def glance(records: Records) -> Glance | None:
    """None if every value is missing."""
    valid = np.isfinite(records.values).sum(axis=1)
    if not valid.any():
        return None
    station, day = np.unravel_index(np.nanargmax(records.values), records.values.shape)
    means = np.nansum(records.values, axis=1)[valid > 0] / valid[valid > 0]
    largest = (
        float(records.values[station, day]),
        time_phrase(records, int(day)),
        records.ids[station],
    )
    return Glance(largest, 365.25 * float(np.median(means)))


def _filter_choices(table: CsvTable) -> dict[int, list[str]]:
    with suppress(InputError):
        return {
            column.at: sorted(column.distinct)
            for column in columns_of(table)
            if 1 < len(column.distinct) <= min(_MOST_FILTER_VALUES, len(column.cells) / 2)
            and (column.is_text or column.is_whole)
        }
    return {}
