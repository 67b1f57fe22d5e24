"""What a sample of its cells shows of each column."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gfl_core.reading.quality import MISSING_CODES, NINES
from gfl_core.reading.readers import numbers
from gfl_core.reading.readers.csv_table import CsvTable, NoRows
from gfl_core.reading.readers.dates import is_compact_date, looks_like_date
from gfl_core.reading.readers.vocabulary import plain
from gfl_core.records.units import split_unit
from gfl_core.support.arrays import Floats

_SAMPLED_CELLS = 30_000
_FEWEST_ROWS, _MOST_ROWS = 6, 62
ENOUGH_ROWS = 20


@dataclass(frozen=True, eq=False)
class Column:
    """The first `in_a_row` of `cells` follow each other in the file; the rest lie all over it."""

    at: int
    title: str
    cells: tuple[str, ...]
    in_a_row: int

    @cached_property
    def key(self) -> str:
        """The title as the vocabulary has it."""
        return plain(split_unit(self.title)[0])

    @cached_property
    def filled(self) -> list[str]:
        return [c for c in self.cells if not numbers.is_missing(c) and c not in numbers.DASHES]

    @cached_property
    def distinct(self) -> set[str]:
        return set(self.filled)

    @cached_property
    def numbers(self) -> Floats:
        """Of the filled cells; NaN for words."""
        return np.array([0 if numbers.is_trace(c) else numbers.any_number(c) for c in self.filled])

    @cached_property
    def is_text(self) -> bool:
        """Words among values do not make it so: they must be refused, not passed over."""
        known = [cell for cell in self.distinct if numbers.meanings(cell)]
        words = [c for c in self.distinct if not numbers.meanings(c) and not numbers.is_trace(c)]
        measured = any(not cell.isdecimal() or cell == "0" for cell in known)
        return len(words) >= max(len(known), 1) and not measured

    @cached_property
    def is_dates(self) -> bool:
        dated = [looks_like_date(cell) or is_compact_date(cell) for cell in self.filled[:8]]
        return sum(dated) > len(dated) / 2 and len(self.filled) > len(self.cells) / 2

    @cached_property
    def is_whole(self) -> bool:
        return bool(self.filled) and all(cell.isdecimal() for cell in self.distinct)

    @property
    def is_constant(self) -> bool:
        return len(self.distinct) <= 1

    @property
    def repeats(self) -> bool:
        """As ids, units and codes do, and as measurements do not."""
        return len(self.cells) >= 8 and len(self.distinct) <= len(self.cells) / 4

    @cached_property
    def could_be_ids(self) -> bool:
        if self.is_text:
            return not self.is_dates
        complete = (
            self.is_whole and len(self.filled) == len(self.cells) and "0" not in self.distinct
        )
        return complete and (self.repeats or min(map(len, self.distinct)) >= 5)

    @property
    def looks_like_rain(self) -> bool:
        """Many dry days, and wet spells that soon end."""
        wet = self.numbers[: self.in_a_row] > 0
        enough = len(wet) >= ENOUGH_ROWS and (self.numbers == 0).mean() >= 0.2
        return bool(enough and (wet[1:] != wet[:-1]).mean() >= 0.1)

    @property
    def looks_like_weather(self) -> bool:
        """As temperature, pressure or humidity: often below 0, or steady and never 0."""
        values = self.numbers[np.isfinite(self.numbers)]
        values = values[~np.isin(values, MISSING_CODES + NINES)]
        if len(values) < ENOUGH_ROWS:
            return False
        if len(np.unique(values[values < 0])) >= 4:
            return True
        return bool(
            values.min() > 0 and values.max() < 2.5 * np.median(values) and not self.is_constant
        )


def columns_of(table: CsvTable) -> list[Column]:
    width = len(table.header)
    count = min(max(_SAMPLED_CELLS // (2 * width), _FEWEST_ROWS), _MOST_ROWS)
    rows = [
        (cells + [""] * width)[:width]
        for cells in table.body.sample(count, count)
        if not table.header_row or tuple(cells[:2]) != table.header[:2]
    ]
    if not rows:
        raise NoRows(f"{table.name}: there are no rows below the header. Add the data.")
    return [
        Column(at, title, cells, min(count, len(rows)))
        for at, (title, cells) in enumerate(zip(table.header, zip(*rows, strict=True), strict=True))
    ]
