"""A delimited table: a header, and rows that know their place in the file."""

import csv
import io
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow
import pyarrow.csv

from gfl_core.reading.options import Question, ReadOptions
from gfl_core.reading.readers import numbers
from gfl_core.reading.readers.dates import parse_dates
from gfl_core.reading.readers.vocabulary import plain
from gfl_core.support.arrays import Dates, Floats
from gfl_core.support.messages import InputError, Note, counted, quoted

_BLOCK_BYTES = 2**23
_UNCLOSED = "a quotation mark is never closed. Remove or close it."


@dataclass(frozen=True, eq=False)
class CsvTable:
    """Attributes:
    name, stem: See `Source`.
    body: The UTF-8 text of the rows, of which the first is row `first_row` of the file.
    units: The cells of a row of units below the header, if there is one.
    notes: Grows as the rows are read.
    preamble: The lines above the header.
    """

    name: str
    stem: str
    header: tuple[str, ...]
    first_row: int
    separator: str
    body: bytes
    options: ReadOptions
    units: tuple[str, ...] = ()
    notes: list[Note] = field(default_factory=list)
    preamble: str = ""

    def error(self, problem: str, row: int | None = None) -> InputError:
        place = self.name if row is None else f"{self.name}, row {row}"
        return InputError(f"{place}: {problem}")

    def column(self, names: Collection[str]) -> int | None:
        """The column with the earliest of these names, whatever its case and punctuation."""
        titles = [plain(title) for title in self.header]
        for name in names:
            found = [at for at, title in enumerate(titles) if title == name]
            if len(found) > 1:
                both = " and ".join(quoted(self.header[at]) for at in found[:2])
                raise self.error(f"the columns {both} mean the same. Remove one.")
            if found:
                return found[0]
        return None

    def first_cells(self) -> list[str]:
        return next((cells for cells in self._records() if any(cells)), [""] * len(self.header))

    def rows(self, numeric: Collection[int] = ()) -> pd.DataFrame:
        """The rows that are not empty, indexed by row number, with columns numbered from 0.

        Columns in `numeric` are floats, NaN where missing. The rest are trimmed text.
        """
        self._check_row_lengths()
        numeric = sorted(numeric)
        frame = self._parse_plain(numeric) if numeric else None
        if frame is None:
            frame = self._parse_as_text()
            frame = frame[frame[0] != self.header[0]] if self.header[0] else frame  # Joined files.
            if numeric:
                values = pd.DataFrame(self.numbers(frame[numeric]), frame.index, numeric)
                frame = pd.concat([frame.drop(columns=numeric), values], axis=1)
        filled = np.zeros(len(frame), dtype=bool)
        for column in set(range(len(self.header))).difference(numeric):
            filled |= (frame[column] != "").to_numpy()
        if not filled.all():
            frame = frame[filled | frame[numeric].notna().any(axis=1).to_numpy()]
        if frame.empty:
            raise self.error("there are no rows below the header. Add the data.")
        return frame

    def dates(self, cells: "pd.Series[str]") -> tuple[Dates, str]:
        codes, texts = pd.factorize(cells)

        def error(problem: str, at: int) -> InputError:
            return self.error(problem, cells.index[int(np.argmax(codes == at))])

        dates, spelling = parse_dates(list(texts), self.options.date_order, self.name, error)
        return dates[codes], spelling

    def numbers(self, cells: pd.DataFrame) -> Floats:
        """Text cells as numbers, the slow way: each distinct spelling is looked at."""
        codes, distinct = pd.factorize(pd.concat([cells[column] for column in cells.columns]))
        texts = list(distinct)
        meanings = [numbers.meanings(text) for text in texts]
        evident = {next(iter(meaning)) for meaning in meanings if len(meaning) == 1}
        mark = evident.pop() if len(evident) == 1 else self.options.decimal
        values = np.full(len(texts), np.nan)
        for at, (text, meaning) in enumerate(zip(texts, meanings, strict=True)):
            if len(set(meaning.values())) > 1:
                if mark is None and (self.separator != "," or "," in text):
                    raise Question(
                        f"{self.name}: is the mark in {quoted(text)} decimal, or for thousands?",
                        "decimal",
                    )
                values[at] = meaning[mark or "point"]
            elif meaning:
                values[at] = next(iter(meaning.values()))
            elif numbers.is_trace(text):
                values[at] = 0
                self.notes.append(Note("trace", "a trace of rain is read as 0.", "info"))
            elif not numbers.is_missing(text) and text not in numbers.DASHES:
                column, row = divmod(int(np.argmax(codes == at)), len(cells))
                title = quoted(self.header[int(cells.columns[column])])
                problem = f"{quoted(text)} in the column {title} is not a number."
                raise self.error(f"{problem} Correct it, or leave it empty.", cells.index[row])
        dashes = np.isin(texts, numbers.DASHES)
        if dashes.any() and self.options.dash is None and not (values == 0).any():
            raise Question(
                f"{self.name}: it has dashes but no zeros. What does a dash mean?", "dash"
            )
        values[dashes] = 0 if self.options.dash == "zero" else np.nan
        grid: Floats = values[codes].reshape(cells.shape[::-1]).T
        return grid

    def _evident_mark(self) -> str | None:
        """The decimal mark for a quick parse; None if each spelling must be looked at."""
        if self.separator == "," or not (b"." in self.body or b"," in self.body):
            return "." if self.options.decimal != "comma" else None
        return next((mark for mark in ".," if numbers.shows_decimal_mark(self.body, mark)), None)

    def _parse_plain(self, numeric: list[int]) -> pd.DataFrame | None:
        """Quick, and None for anything but plain numbers and tidy quoting."""
        mark, quotes = self._evident_mark(), self.body.count(b'"')
        if mark is None or quotes % 2 or (quotes and b' "' in self.body):
            return None
        names, is_numeric = [str(at) for at in range(len(self.header))], set(numeric)
        kinds = {name: "float64" if at in is_numeric else "string" for at, name in enumerate(names)}
        try:
            table = pyarrow.csv.read_csv(
                pyarrow.BufferReader(self.body),
                pyarrow.csv.ReadOptions(column_names=names, block_size=_BLOCK_BYTES),
                pyarrow.csv.ParseOptions(
                    delimiter=self.separator,
                    newlines_in_values=quotes > 0,
                    ignore_empty_lines=False,
                ),
                pyarrow.csv.ConvertOptions(
                    column_types=kinds, null_values=["", "NA"], decimal_point=mark
                ),
            )
        except pyarrow.ArrowInvalid:
            return None
        return self._tidied(table.to_pandas().set_axis(range(len(names)), axis=1), is_numeric)

    def _parse_as_text(self) -> pd.DataFrame:
        try:
            frame = pd.read_csv(
                io.BytesIO(self.body),
                sep=self.separator,
                names=list(range(len(self.header))),
                dtype=str,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                index_col=False,
            )
        except pd.errors.ParserError:
            raise self.error(_UNCLOSED) from None
        return self._tidied(frame, set())

    def _tidied(self, frame: pd.DataFrame, numeric: set[int]) -> pd.DataFrame:
        for column in set(range(len(self.header))) - numeric:
            frame[column] = frame[column].fillna("").str.strip()
        frame.index += self.first_row
        return frame

    def _check_row_lengths(self) -> None:
        """pandas pads a short row, which would shift values to the wrong station unseen."""
        separator = self.separator.encode()
        if b'"' in self.body:
            lengths = (len(cells) if any(cells) else 0 for cells in self._records())
        else:
            lines = io.BytesIO(self.body)
            lengths = (0 if line.isspace() else line.count(separator) + 1 for line in lines)
        for row, length in enumerate(lengths, self.first_row):
            if length not in (0, len(self.header)):
                raise self.error(
                    f"it has {counted(length, 'cell')}, but the header has {len(self.header):,}. "
                    "Look for a cut-off file, a stray separator or an unquoted decimal comma.",
                    row,
                )

    def _records(self) -> Iterator[list[str]]:
        text = io.TextIOWrapper(io.BytesIO(self.body), encoding="utf-8", newline="")
        try:
            yield from csv.reader(text, delimiter=self.separator, skipinitialspace=True)
        except csv.Error:
            raise self.error(_UNCLOSED) from None
