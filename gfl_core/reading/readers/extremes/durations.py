"""Durations in a table's titles and cells, in minutes."""

import re

import numpy as np

from gfl_core.reading.readers import numbers
from gfl_core.reading.readers.csv_table import CsvTable, Rows
from gfl_core.reading.readers.tables.evidence import Column
from gfl_core.reading.readers.vocabulary import words
from gfl_core.support.arrays import Ints
from gfl_core.support.messages import Note, quoted

_UNITS = {
    r"min(?:ut[eo]?[ns]?|s)?|mn": 1,
    r"h(?:rs?|ours?|eures?|oras?)?|std|stunden?|ore": 60,
    r"d(?:ays?|[ií]as?)?|tage?|jours?": 1440,
}
_DURATION = re.compile(
    rf"(?i)(?<![\d.,])(\d{{1,5}}(?:[.,]\d+)?)[ _-]?({'|'.join(_UNITS)})(?![^\W_])"
)
_TITLE = re.compile(r"dur|durations?|dauer(stufe)?|duree|duracion|duracao|durata|duur")
_USUAL_HOURS = {1, 2, 3, 4, 6, 8, 9, 12, 18, 24, 36, 48, 72, 96, 120, 144, 168}
_USUAL_MINUTES = {1, 2, 3, 5, 10, 15, 20, 25, 30, 40, 45, 90, *(60 * h for h in _USUAL_HOURS)}


def minutes_in(text: str) -> int | None:
    """Of '5 min', 'max_24h' or 'Rx1day'."""
    found = _DURATION.findall(text)
    if len(found) != 1:
        return None
    return round(float(found[0][0].replace(",", ".")) * _unit_of(found[0][1])) or None


def is_duration_column(column: Column) -> bool:
    """How long each event lasted is something else, and seldom repeats."""
    titled = any(map(_TITLE.fullmatch, words(column.title)))
    spelled = bool(column.filled) and all(map(_DURATION.fullmatch, column.distinct))
    return (titled or spelled) and (
        len(column.distinct) <= len(column.cells) / 2 or len(column.cells) < 20
    )


def durations_across(table: CsvTable, columns: list[Column]) -> dict[int, int]:
    """By column, if the titles are different durations."""
    titled = {column.at: minutes for column in columns if (minutes := minutes_in(column.title))}
    if titled:
        return titled if len(set(titled.values())) == len(titled) else {}
    bare = {c.at: int(c.title) for c in columns if re.fullmatch("[0-9]{1,5}", c.title)}
    sizes = list(bare.values())
    is_likely = len(sizes) > 2 and sizes == sorted(set(sizes))
    if not (is_likely or table.options.layout == "durations") or not (unit := _usual(set(sizes))):
        return {}
    return {at: size * unit for at, size in bare.items()}


def row_durations(table: CsvTable, rows: Rows, at: int) -> Ints:
    cells, title = rows.texts[at], table.header[at]
    # 1.440 is a day's minutes, since no duration has three decimals.
    sizes = [max(numbers.meanings(text).values(), default=np.nan) for text in cells.texts]
    stated = next(filter(None, map(_unit_of, words(title))), 0)
    unit = stated or _usual({size for size in sizes if size == size})
    minutes = []
    for code, (text, size) in enumerate(zip(cells.texts, sizes, strict=True)):
        if size > 0 and not unit:
            raise table.error(
                f"the column {quoted(title)} does not say whether its durations are minutes, "
                "hours or days. Head it duration_min, duration_h or duration_d."
            )
        own = round(size * unit) if 0 < size < 10**6 else minutes_in(text)
        if not own:
            problem = f"{quoted(text)} is not a duration, such as 10 min or 24 h. Correct it."
            raise table.error(problem, rows.numbers[cells.first_row_of(code)])
        minutes.append(own)
    if unit and not stated:
        text = f"its durations are taken for {'minutes' if unit == 1 else 'hours'}."
        table.notes.append(Note("duration-unit", text))
    return np.array(minutes)[cells.codes]


def _unit_of(word: str) -> int:
    return next((size for unit, size in _UNITS.items() if re.fullmatch(unit, word.lower())), 0)


def _usual(sizes: set[int] | set[float]) -> int:
    """The minutes in the unit of bare numbers, if only one makes them the usual durations."""
    if 24 in sizes and sizes <= _USUAL_HOURS:
        return 60
    return int(max(sizes, default=0) >= 30 and sizes <= _USUAL_MINUTES)
