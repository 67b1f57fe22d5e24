"""The rows of a delimited text, parsed a block at a time so that memory stays near its size."""

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow
import pyarrow.compute
import pyarrow.csv

from gfl_core.reading.readers import numbers
from gfl_core.reading.readers.coded import Coded
from gfl_core.support.arrays import Floats
from gfl_core.support.messages import InputError, counted

_BLOCK_BYTES = 2**20
# Wide tables need longer blocks, since each block costs some time for every column.
_BYTES_A_COLUMN = 1024
_UNCLOSED = "a quotation mark is never closed. Remove or close it."
Refusal = Callable[[str, int | None], InputError]


class Parsed(NamedTuple):
    """`values` is (lines, columns of numbers)."""

    texts: dict[int, Coded]
    values: Floats
    short_rows: int


def cells_of(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return list(map(str.strip, line.split(separator))) if line else []
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


@dataclass(frozen=True, eq=False)
class Body:
    """`content[start:end]`, in UTF-8. Its first line is row `first_row` of the file.

    Rows may leave out their empty last cells only with `may_be_short`.
    """

    content: bytes
    start: int
    end: int
    first_row: int
    separator: str
    may_be_short: bool = False

    @classmethod
    def below(
        cls, content: bytes, lines: int, separator: str, may_be_short: bool = False
    ) -> "Body":
        start = 0
        for _ in range(lines):
            start = content.find(b"\n", start) + 1 or len(content)
        return cls(content, start, len(content), lines + 1, separator, may_be_short)

    def holds(self, part: bytes) -> bool:
        return self.content.find(part, self.start, self.end) >= 0

    def first_bytes(self, count: int) -> bytes:
        return self.content[self.start : min(self.start + count, self.end)]

    def sample(self, first: int, spread: int) -> list[list[str]]:
        """The first rows that are not empty; then others from all over it, down to the last."""
        rows, at = list[list[str]](), self.start
        while at < self.end and len(rows) < first:
            at, cells = self._line_at(at)
            rows += [cells] if any(cells) else []
        # Unevenly, since stations of equal length would all be met on the same day.
        shares = np.sort(1 - np.arange(spread) * 0.618034 % 1)
        for place in [int(at + share * (self.end - 1 - at)) for share in shares.tolist()]:
            if (line := max(self.content.rfind(b"\n", at, place) + 1, at)) < self.end:
                at, cells = self._line_at(line)
                rows += [cells] if any(cells) else []
        return rows

    def parse(
        self,
        width: int,
        text: Sequence[int],
        numeric: Sequence[int],
        mark: str | None,
        refusal: Refusal,
        lenient: bool,
    ) -> Parsed:
        """Raises ArrowInvalid if a column of numbers holds anything but plain ones.

        A short row may have lost a cell in its middle, which would shift values to the wrong
        station. So it passes only where the file has that habit, or with `lenient`.
        """
        values = np.empty((self.content.count(b"\n", self.start, self.end) + 1, len(numeric)))
        parts: dict[int, list[pyarrow.DictionaryArray]] = {at: [] for at in text}
        parser, lines = _BlockParser(self.separator, width, text, numeric, mark, refusal), 0
        for block in self._blocks(max(_BLOCK_BYTES, _BYTES_A_COLUMN * width)):
            table = parser.parse(block, self.first_row + lines)
            for at in text:
                parts[at].append(_encoded(table[str(at)]))
            if numeric:
                (batch,) = table.select(list(map(str, numeric))).combine_chunks().to_batches()
                values[lines : lines + len(table)] = batch.to_tensor(null_to_nan=True).to_numpy()
            lines += len(table)
        if parser.short_rows and not self._may_leave_out(parser.short_rows, lenient):
            raise parser.wrong_length(*parser.first_short)
        empty = [pyarrow.array([], pyarrow.string()).dictionary_encode()]
        texts = {at: Coded.joined(parts.pop(at) or empty) for at in text}
        if self.end - self.start > 8 * _BLOCK_BYTES:
            pyarrow.default_memory_pool().release_unused()  # NumPy cannot reuse what Arrow keeps.
        return Parsed(texts, values[:lines], parser.short_rows)

    def _may_leave_out(self, short_rows: int, lenient: bool) -> bool:
        habit = short_rows > 1 and not self.holds(f"{self.separator}\n".encode())
        return self.may_be_short and (habit or lenient)

    def _line_at(self, start: int) -> tuple[int, list[str]]:
        stop = self.content.find(b"\n", start, self.end) + 1 or self.end
        line = self.content[start:stop].decode(errors="replace").rstrip("\n")
        return stop, cells_of(line, self.separator)

    def _blocks(self, size: int) -> Iterator[bytes]:
        """Each ends with a line, and not inside quotation marks unless they are never closed."""
        start = self.start
        while start < self.end:
            stop = self.content.find(b"\n", start + size, self.end) + 1 or self.end
            quotes = self.content.count(b'"', start, stop)
            while quotes % 2 and stop < min(self.end, start + 2 * size):
                last, stop = stop, self.content.find(b"\n", stop, self.end) + 1 or self.end
                quotes += self.content.count(b'"', last, stop)
            yield self.content[start:stop]
            start = stop


def _encoded(cells: pyarrow.ChunkedArray) -> pyarrow.DictionaryArray:
    """With indices no wider than they need be."""
    encoded = cells.combine_chunks().fill_null("").dictionary_encode()
    narrow = pyarrow.from_numpy_dtype(np.min_scalar_type(-len(encoded.dictionary) - 1))
    return pyarrow.DictionaryArray.from_arrays(encoded.indices.cast(narrow), encoded.dictionary)


@dataclass
class _BlockParser:
    separator: str
    width: int
    text: Sequence[int]
    numeric: Sequence[int]
    mark: str | None
    refusal: Refusal
    short_rows: int = 0
    first_short: tuple[int, int] = (0, 0)

    def parse(self, block: bytes, first_row: int) -> pyarrow.Table:
        """Its columns are named by their numbers."""
        quotes = block.count(b'"')
        first_line = block[: block.find(b"\n")].decode(errors="replace")
        length = max(len(cells_of(first_line, self.separator)), self.width)
        if not quotes % 2 and not (quotes and b' "' in block):
            try:
                table = self._quickly(block, length)
            except pyarrow.ArrowInvalid as error:
                if "conversion error" in str(error):
                    raise
            else:
                beyond = (table[str(at)] for at in range(self.width, length))
                if not any(
                    pyarrow.compute.any(pyarrow.compute.not_equal(cells, "")).as_py()
                    for cells in beyond
                ):
                    return table
        return self._quickly(self._evened(block, first_row), self.width)

    def wrong_length(self, row: int, length: int) -> InputError:
        return self.refusal(
            f"it has {counted(length, 'cell')}, but the header has {self.width:,}, so its values "
            "cannot be placed. Give the row one cell for each column.",
            row,
        )

    def _quickly(self, block: bytes, length: int) -> pyarrow.Table:
        kinds = dict.fromkeys(map(str, (*self.text, *range(self.width, length))), pyarrow.string())
        kinds |= dict.fromkeys(map(str, self.numeric), pyarrow.float64())
        return pyarrow.csv.read_csv(
            pyarrow.BufferReader(block),
            pyarrow.csv.ReadOptions(
                column_names=list(map(str, range(length))),
                block_size=len(block) + 1,
                use_threads=False,
            ),
            pyarrow.csv.ParseOptions(
                delimiter=self.separator, newlines_in_values=True, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(
                column_types=kinds,
                include_columns=list(kinds),
                null_values=numbers.MISSING_WORDS,
                decimal_point=self.mark or ".",
            ),
        )

    def _evened(self, block: bytes, first_row: int) -> bytes:
        """Every row with as many cells as the header."""
        lines, evened = io.StringIO(block.decode() + "\n\0", newline=""), io.StringIO()
        writer = csv.writer(evened, delimiter=self.separator, lineterminator="\n")
        try:
            *rows, closing = csv.reader(lines, delimiter=self.separator, skipinitialspace=True)
        except csv.Error:
            closing = []
        # An open quotation swallows the line that was added.
        if closing != ["\0"]:
            raise self.refusal(_UNCLOSED, None)
        for row, cells in enumerate(rows[: len(rows) - block.endswith(b"\n")], first_row):
            if any(cell.strip() for cell in cells[self.width :]):
                raise self.wrong_length(row, len(cells))
            if len(cells) < self.width and any(cell.strip() for cell in cells):
                self.first_short = self.first_short if self.short_rows else (row, len(cells))
                self.short_rows += 1
            writer.writerow((cells + [""] * self.width)[: self.width])
        return evened.getvalue().encode()
