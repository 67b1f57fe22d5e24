"""A delimited table: a header, and rows that know their place in the file."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import groupby

import numpy as np
import pandas as pd
import pyarrow

from gfl_core.reading.options import Question, ReadOptions
from gfl_core.reading.readers import numbers
from gfl_core.reading.readers.blocks import Body
from gfl_core.reading.readers.coded import Coded
from gfl_core.reading.readers.dates import parse_dates
from gfl_core.reading.readers.text import Rest
from gfl_core.reading.readers.vocabulary import plain
from gfl_core.support.arrays import Bools, Dates, Floats, Ints
from gfl_core.support.messages import InputError, Note, counted, listed, quoted

_LOOKED_AT = 2**16


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows of a table that are not empty.

    Attributes:
        texts: By column.
        values: (rows, columns of numbers), NaN where missing.
        kept: Which lines of the body these are; None for all.
    """

    texts: dict[int, Coded]
    values: Floats
    first_row: int
    kept: Bools | None

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def numbers(self) -> Ints:
        """Of the rows in the file, for messages."""
        lines = np.arange(len(self)) if self.kept is None else np.flatnonzero(self.kept)
        return lines + self.first_row


@dataclass(frozen=True, eq=False)
class CsvTable:
    """Attributes:
    name, stem: See `Source`.
    header: All empty if the table has none.
    units: The cells of a row of units below the header, if there is one.
    notes: Grows as the rows are read.
    preamble: The lines above the header.
    header_row: Counted from 1; 0 if there is none.
    rest: The further rows, if `body` is only the opening of a large file.
    """

    name: str
    stem: str
    header: tuple[str, ...]
    body: Body
    options: ReadOptions
    units: tuple[str, ...] = ()
    notes: list[Note] = field(default_factory=list)
    preamble: str = ""
    header_row: int = 0
    rest: Rest | None = None

    def error(self, problem: str, row: int | None = None) -> InputError:
        place = self.name if row is None else f"{self.name}, row {row}"
        return InputError(f"{place}: {problem}")

    def title(self, column: int) -> str:
        """By which an option can name it."""
        title = self.header[column]
        return (
            title if title and "=" not in title and self._counts[title] == 1 else f"#{column + 1}"
        )

    def named(self, title: str) -> int | None:
        """The column that an option names."""
        if title in self._counts and title:
            return self.header.index(title)
        number = int(title[1:]) if re.fullmatch("#[0-9]{1,6}", title) else 0
        return number - 1 if 0 < number <= len(self.header) else None

    def column(self, names: Collection[str]) -> int | None:
        """The column with the earliest of these names, whatever its case and punctuation."""
        for found in filter(None, map(self._by_plain_title.get, names)):
            if len(found) > 1:
                both = " and ".join(quoted(self.header[at]) for at in found[:2])
                raise self.error(f"the columns {both} mean the same. Remove one.")
            return found[0]
        return None

    @cached_property
    def pointed(self) -> dict[int, str]:
        """The roles that the user has given to its columns."""
        found = ((self.named(title), role) for title, role in self.options.roles.items())
        return {at: role for at, role in found if at is not None}

    @cached_property
    def filters(self) -> dict[int, str]:
        found = ((self.named(title), value) for title, value in self.options.filters.items())
        return {at: value for at, value in found if at is not None}

    def first_cells(self) -> list[str]:
        return next(iter(self.body.sample(1, 0)), [""] * len(self.header))

    def rows(self) -> pd.DataFrame:
        """As trimmed text, indexed by row number, with columns numbered from 0."""
        rows = self.read(range(len(self.header)))
        columns = {
            at: pd.array(coded.distinct.take(coded.codes), dtype="str")
            for at, coded in rows.texts.items()
        }
        return pd.DataFrame(columns, rows.numbers)

    def read(self, text: Iterable[int], numeric: Sequence[int] = ()) -> Rows:
        """Only these columns, of the rows that pass the user's filters."""
        text = sorted({*text, *self.filters})
        parsed = self._parse_plain(text, numeric)
        texts, values = parsed or self._parse(sorted({*text, *numeric}), (), None)
        wanted = self._wanted_rows({at: texts[at] for at in text})
        if not parsed:
            values = self._spelled([texts[at] for at in numeric], numeric, wanted)
            texts = {at: texts[at] for at in text}
        empty = np.logical_and.reduce([coded.is_("") for coded in texts.values()])
        empty[empty] = np.isnan(values[empty]).all(axis=1)
        if not (wanted := wanted & ~empty).any():
            raise NoRows(f"{self.name}: there are no rows below the header. Add the data.")
        if wanted.all():
            return Rows(texts, values, self.body.first_row, None)
        texts = {at: coded.kept(wanted) for at, coded in texts.items()}
        return Rows(texts, values[wanted], self.body.first_row, wanted)

    def dates(self, cells: "pd.Series[str]") -> tuple[Dates, str]:
        codes, texts = pd.factorize(cells)

        def error(problem: str, at: int) -> InputError:
            return self.error(problem, cells.index[int(np.argmax(codes == at))])

        distinct = pyarrow.array(texts.tolist(), pyarrow.string())
        dates, spelling = parse_dates(distinct, self.options.date_order, self.name, error)
        return dates[codes], spelling

    def numbers(self, cells: pd.DataFrame) -> Floats:
        """Text cells as numbers."""
        codes, distinct = pd.factorize(pd.concat([cells[column] for column in cells.columns]))

        def place(at: int) -> tuple[int, int]:
            column, row = divmod(int(np.argmax(codes == at)), len(cells))
            return cells.index[row], int(cells.columns[column])

        grid: Floats = self.meanings(list(distinct), place)[codes].reshape(cells.shape[::-1]).T
        return grid

    @cached_property
    def _counts(self) -> Counter[str]:
        return Counter(self.header)

    @cached_property
    def _by_plain_title(self) -> dict[str, list[int]]:
        """A column with a role of the user's is not looked for by its title."""
        found: dict[str, list[int]] = {}
        for at, title in enumerate(self.header):
            if at not in self.pointed:
                found.setdefault(plain(title), []).append(at)
        return found

    def _wanted_rows(self, texts: dict[int, Coded]) -> Bools:
        """Without the headers of files that were joined to this one."""
        first = min(texts)
        wanted = ~texts[first].is_(self.header[first] or "\n")
        for at, value in self.filters.items():
            cells = texts[at].texts
            same = [cell == value or _same_number(cell, value) for cell in cells]
            if not any(same):
                raise NoSuchRows(
                    f"{self.name}: no row has {quoted(value)} in the column "
                    f"{quoted(self.title(at))}, which holds "
                    f"{listed([quoted(cell) for cell in cells], 6)}. Choose one of those."
                )
            wanted &= np.array(same)[texts[at].codes]
        return wanted

    def _parse_plain(
        self, text: list[int], numeric: Sequence[int]
    ) -> tuple[dict[int, Coded], Floats] | None:
        """Quick, and None for anything but plain numbers."""
        if self.body.separator == "," or not (self.body.holds(b".") or self.body.holds(b",")):
            mark = "." if self.options.decimal != "comma" else None
        else:
            start = self.body.first_bytes(_LOOKED_AT)
            mark = next((mark for mark in ".," if numbers.shows_decimal_mark(start, mark)), None)
        if mark is None or not numeric:
            return None
        with suppress(pyarrow.ArrowInvalid):
            return self._parse(text, numeric, mark)
        return None

    def _parse(
        self, text: list[int], numeric: Sequence[int], mark: str | None
    ) -> tuple[dict[int, Coded], Floats]:
        lenient = self.options.layout is not None
        parsed = self.body.parse(len(self.header), text, numeric, mark, self.error, lenient)
        if parsed.short_rows:
            rows = counted(parsed.short_rows, "row leaves", "rows leave")
            self.notes.append(
                Note("short-rows", f"{rows} out the last cells: taken as empty.", "info")
            )
        return parsed.texts, parsed.values

    def _spelled(self, columns: list[Coded], numeric: Sequence[int], wanted: Bools) -> Floats:
        """The slow way: each distinct spelling in the wanted rows is looked at."""
        values, position = np.empty((len(wanted), len(columns))), dict[str, int]()
        for column in columns:
            for code in np.unique(column.codes[wanted]).tolist():
                position.setdefault(column.texts[code], len(position))

        def place(at: int) -> tuple[int, int]:
            text = list(position)[at]
            rows = (column.is_(text) & wanted for column in columns)
            return next(
                (self.body.first_row + int(found.argmax()), column)
                for column, found in zip(numeric, rows, strict=True)
                if found.any()
            )

        meant = np.append(self.meanings(list(position), place), np.nan)
        for at, column in enumerate(columns):
            values[:, at] = meant[[position.get(text, -1) for text in column.texts]][column.codes]
        return values

    def meanings(self, texts: list[str], place: Callable[[int], tuple[int, int]]) -> Floats:
        """`place` gives a row and a column that hold the n-th text."""
        meanings = [numbers.meanings(text) for text in texts]
        evident = {next(iter(meaning)) for meaning in meanings if len(meaning) == 1}
        mark = evident.pop() if len(evident) == 1 else self.options.decimal
        missing, traces = (
            {str(code).casefold() for code in codes}
            for codes in (self.options.missing, self.options.trace)
        )
        values = np.full(len(texts), np.nan)
        for at, (text, meaning) in enumerate(zip(texts, meanings, strict=True)):
            if len(set(meaning.values())) > 1:
                if mark is None and (self.body.separator != "," or "," in text):
                    raise Question(
                        f"{self.name}: is the mark in {quoted(text)} decimal, or for thousands?",
                        "decimal",
                    )
                values[at] = meaning[mark or "point"]
            elif meaning:
                values[at] = next(iter(meaning.values()))
            elif text.casefold() in missing:
                continue
            elif text.casefold() in traces or numbers.is_trace(text):
                values[at] = 0
                self.notes.append(TRACE)
            elif not numbers.is_missing(text) and text not in numbers.DASHES:
                row, column = place(at)
                raise self.error(
                    f"{quoted(text)} in the column {quoted(self.title(column))} is not a number. "
                    "Correct it, or name it as a code for a missing day or for a trace.",
                    row,
                )
        dashes = np.array(
            [text in numbers.DASHES and text not in missing | traces for text in texts], dtype=bool
        )
        if dashes.any() and self.options.dash is None and not (values == 0).any():
            raise Question(
                f"{self.name}: it has dashes but no zeros. What does a dash mean?", "dash"
            )
        values[dashes] = 0 if self.options.dash == "zero" else np.nan
        return values


class NoRows(InputError):
    """A file that is empty, or has only its header. Beside others it is passed over."""


class NoSuchRows(InputError):
    """No row passes the user's filter."""


TRACE = Note("trace", "a trace of rain is read as 0.", "info")


def every_title(table: CsvTable, columns: list[int]) -> str:
    """All of them, with a numbered run as its first and last."""
    parts = []
    for _, run in groupby((table.title(at) for at in columns), partial(re.sub, r"\d+", "")):
        titles = [quoted(title) for title in run]
        parts += [f"{titles[0]} to {titles[-1]}"] if len(titles) > 3 else titles
    return ", ".join(parts)


def _same_number(cell: str, value: str) -> bool:
    """A spreadsheet turns 00060 into 60."""
    return cell.isdecimal() and value.isdecimal() and cell.lstrip("0") == value.lstrip("0")
