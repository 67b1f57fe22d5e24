"""A CSV file, plain or gzipped, as a header and rows that know their place in the file."""

import codecs
import csv
import gzip
import io
import re
import zlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from gfl_core.arrays import Floats
from gfl_core.messages import InputError, counted, quoted

MOST_BYTES = 2 * 2**30
MISSING_WORDS = ("", "NA", "na", "N/A", "n/a", "#N/A", "NaN", "nan", "NAN", "null", "NULL", "None")
_TRUTH_VALUES = (b"TRUE", b"True", b"true", b"FALSE", b"False", b"false")
_NUMBER = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"


@dataclass(frozen=True, eq=False)
class CsvTable:
    """Attributes:
    name: What messages call the file.
    body: The UTF-8 text below the header, which stands in row `header_row`.
    """

    name: str
    header: tuple[str, ...]
    header_row: int
    separator: str
    body: bytes

    def error(self, problem: str, row: int | None = None) -> InputError:
        place = self.name if row is None else f"{self.name}, row {row}"
        return InputError(f"{place}: {problem}")

    def column(self, names: Collection[str]) -> int | None:
        """The column that bears one of these names, whatever its case and punctuation."""
        found = [at for at, title in enumerate(self.header) if plain(title) in names]
        if len(found) > 1:
            titles = " and ".join(quoted(self.header[at]) for at in found[:2])
            raise self.error(f"the columns {titles} mean the same. Remove one.")
        return found[0] if found else None

    def first_row(self) -> list[str]:
        return next((cells for cells in self._records() if any(cells)), [""] * len(self.header))

    def rows(self, numeric: Collection[int] = ()) -> pd.DataFrame:
        """The rows that are not empty, indexed by row number, with columns numbered from 0.

        Columns in `numeric` are floats, NaN where missing. The rest are trimmed text.
        """
        self._check_row_lengths()
        numeric = set(numeric)
        try:
            frame = self._parse(numeric)
        except ValueError:
            frame = self._parse(set())
            for column in sorted(numeric):
                frame[column] = self._numbers(frame[column], column)
        filled = np.zeros(len(frame), dtype=bool)
        for column in set(range(len(self.header))) - numeric:
            filled |= (frame[column] != "").to_numpy()
        if not filled.all():
            frame = frame[filled | frame[list(numeric)].notna().any(axis=1).to_numpy()]
        if frame.empty:
            raise self.error("there are no rows below the header. Add the data.")
        return frame

    def _parse(self, numeric: set[int]) -> pd.DataFrame:
        columns = range(len(self.header))
        missing_words: Any = {at: list(MISSING_WORDS) for at in numeric}
        # pandas would read a column of these as ones and zeros.
        if numeric and any(word in self.body for word in _TRUTH_VALUES):
            raise ValueError("not a number")
        try:
            frame = pd.read_csv(
                io.BytesIO(self.body),
                sep=self.separator,
                names=list(columns),
                dtype={at: float if at in numeric else str for at in columns},
                na_values=missing_words,
                keep_default_na=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                index_col=False,
            )
        except pd.errors.ParserError:
            raise self.error("a quotation mark is never closed. Remove or close it.") from None
        for column in set(columns) - numeric:
            codes, texts = pd.factorize(frame[column].fillna(""))
            frame[column] = texts.str.strip().take(codes)
        frame.index += self.header_row + 1
        return frame

    def _numbers(self, cells: "pd.Series[str]", column: int) -> Floats:
        missing = cells.isin(MISSING_WORDS)
        wrong = cells[~missing & ~cells.str.fullmatch(_NUMBER)]
        if len(wrong):
            raise self.error(
                f"{quoted(wrong.iloc[0])} in the column {quoted(self.header[column])} is not a "
                "number. Write numbers with a decimal point, and leave missing values empty.",
                wrong.index[0],
            )
        return np.asarray(cells.mask(missing).astype(float), dtype=np.float64)

    def _check_row_lengths(self) -> None:
        """pandas pads a short row, which would shift values to the wrong station unseen."""
        separator = self.separator.encode()
        if b'"' in self.body:
            lengths = (len(cells) if cells != [""] else 0 for cells in self._records())
        else:
            lines = io.BytesIO(self.body)
            lengths = (0 if line.isspace() else line.count(separator) + 1 for line in lines)
        for row, length in enumerate(lengths, self.header_row + 1):
            if length not in (0, len(self.header)):
                raise self.error(
                    f"it has {counted(length, 'cell')}, but the header has {len(self.header):,}. "
                    "The header must be the first row; look for a cut-off file, a stray "
                    "separator or a decimal comma.",
                    row,
                )

    def _records(self) -> Iterator[list[str]]:
        text = io.TextIOWrapper(io.BytesIO(self.body), encoding="utf-8", newline="")
        try:
            yield from csv.reader(text, delimiter=self.separator, skipinitialspace=True)
        except csv.Error:
            raise self.error("a quotation mark is never closed. Remove or close it.") from None


def plain(title: str) -> str:
    """'Station ID' and 'station_id' both become 'stationid'."""
    return re.sub(r"[\W_]", "", title.lower())


def open_table(path: Path) -> CsvTable:
    try:
        with path.open("rb") as file:
            return read_table(file, path.name)
    except OSError as error:
        raise InputError(f"{path}: cannot be opened ({error.strerror}). Check the path.") from None


def read_table(file: IO[bytes], name: str) -> CsvTable:
    content = _as_utf8(_unpacked(_read_all(file, name), name), name)
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    start = re.search(rb"[^\s,;]", content)
    if not start:
        raise InputError(f"{name}: the file is empty. Choose a CSV file with a header and data.")
    line_start = content.rfind(b"\n", 0, start.start()) + 1
    first_line, _, body = content[line_start:].partition(b"\n")
    line = first_line.decode()
    separator = max(",;\t", key=re.sub(r'"[^"]*"', "", line).count)
    try:
        header = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise InputError(f"{name}: the first row is not a CSV header. Save it as CSV.") from None
    header_row = content.count(b"\n", 0, line_start) + 1
    return CsvTable(name, tuple(title.strip() for title in header), header_row, separator, body)


def _read_all(file: IO[bytes] | gzip.GzipFile, name: str) -> bytes:
    content = io.BytesIO()
    while chunk := file.read(2**22):
        if content.tell() + len(chunk) > MOST_BYTES:
            raise InputError(
                f"{name}: it holds more than {MOST_BYTES / 2**30:g} GB of text. "
                "Split it into several files."
            )
        content.write(chunk)
    return content.getvalue()


def _unpacked(content: bytes, name: str) -> bytes:
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        return _read_all(gzip.GzipFile(fileobj=io.BytesIO(content)), name)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError(f"{name}: the gzip file is damaged or cut off. Fetch it again.") from None


def _as_utf8(content: bytes, name: str) -> bytes:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{name}: this is a workbook or a zip archive. Save the table as CSV.")
    try:
        if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            content = content.decode("utf-16").encode()
        if b"\0" in content:
            raise InputError(f"{name}: this is not a text file. Save the table as CSV in UTF-8.")
        if not content.isascii():
            content.decode()
    except UnicodeDecodeError as error:
        row = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{name}, row {row}: the text is not UTF-8. Save the table as CSV in UTF-8."
        ) from None
    return content.removeprefix(codecs.BOM_UTF8)
