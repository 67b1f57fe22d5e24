"""What the readers of agencies' hourly and finer downloads share."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from gfl_core.reading.options import STEADY_CLOCK, ReadOptions
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.framing import table_at
from gfl_core.reading.readers.text import Text
from gfl_core.reading.readers.vocabulary import plain


def step_table(text: Text, line: int, separator: str, options: ReadOptions) -> CsvTable:
    return table_at(text, line, separator, replace(options, decimal="point", dash="missing"))


def positions(table: CsvTable, titles: Sequence[str]) -> list[int]:
    """Whatever their case. Raises KeyError for one that it lacks."""
    own = [plain(title) for title in table.header]
    if lacking := [title for title in titles if plain(title) not in own]:
        raise KeyError(lacking[0])
    return [own.index(plain(title)) for title in titles]


def has_column(table: CsvTable, title: str) -> bool:
    return plain(title) in map(plain, table.header)


def as_published(options: ReadOptions, **otherwise: Any) -> ReadOptions:
    """An agency lists every step's own depth, on a steady clock, whatever other files do."""
    settled: Any = {"dry_steps": "none", "cumulative": "no", "time_zone": STEADY_CLOCK}
    return replace(options, **settled | otherwise)
