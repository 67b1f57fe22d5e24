"""Excel, OpenDocument and Parquet tables, as CSV text, so that one reader serves all."""

import csv
import datetime
import io
from collections.abc import Iterator
from typing import IO

import pyarrow
import pyarrow.csv
import pyarrow.parquet

from gfl_core.reading.readers.sources import Budget, Source
from gfl_core.reading.readers.text import Text
from gfl_core.reading.readers.vocabulary import clean
from gfl_core.support import limits
from gfl_core.support.messages import InputError


def is_workbook(source: Source) -> bool:
    """Other zip archives have been unpacked by now."""
    return source.content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheets(source: Source) -> Iterator[Text]:
    """Values as last saved. No formula is run, and no link followed."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.content))
        tables = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except (CalamineError, OSError):
        raise InputError(
            f"{source.name}: the workbook is damaged or has a password. Save it again."
        ) from None
    tables = {name: rows for name, rows in tables.items() if rows}
    for name, rows in tables.items():
        text = io.StringIO()
        first = min(
            (next((at for at, c in enumerate(row) if c != ""), len(row)) for row in rows), default=0
        )
        csv.writer(text, lineterminator="\n").writerows(map(_cell, row[first:]) for row in rows)
        unnamed = len(tables) == 1 and name.rstrip("0123456789 ") in (
            "Sheet",
            "Tabelle",
            "Feuil",
            "Hoja",
        )
        yield Text(
            f"{source.name} [{name}]",
            source.stem if unnamed else clean(name),
            text.getvalue().encode(),
            book=source.stem,
        )


def _cell(value: object) -> object:
    if isinstance(value, float):
        # Excel has only floats: the id 1526 must not become 1526.0.
        return int(value) if value.is_integer() else value
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date()
    return " ".join(value.split()) if isinstance(value, str) else value


def is_parquet(source: Source) -> bool:
    return source.content.startswith(b"PAR1") and b"\0" in source.content[:4096]


def parquet_blocks(stream: IO[bytes], size: int) -> Iterator[bytes]:
    """Lines of text, about so many bytes at a time. Raises ValueError if it is damaged."""
    text = io.BytesIO()
    try:
        file = pyarrow.parquet.ParquetFile(stream)
        for at, batch in enumerate(file.iter_batches(4096)):
            pyarrow.csv.write_csv(batch, text, pyarrow.csv.WriteOptions(include_header=at == 0))
            if text.tell() >= size:
                yield text.getvalue()
                text = io.BytesIO()
    except pyarrow.ArrowException as error:
        raise ValueError(error) from None
    yield text.getvalue()


def parquet_text(source: Source, budget: Budget) -> Text:
    text = io.BytesIO()
    try:
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(source.content))
        limits.CELLS.check(
            file.metadata.num_rows * max(file.metadata.num_columns - 2, 1), source.name, "Read less"
        )
        for at, batch in enumerate(file.iter_batches(4096)):
            start = text.tell()
            pyarrow.csv.write_csv(batch, text, pyarrow.csv.WriteOptions(include_header=at == 0))
            budget.spend(text.tell() - start, source.name)
    except (pyarrow.ArrowException, OSError):
        raise InputError(
            f"{source.name}: the Parquet file is damaged, or is not a flat table."
        ) from None
    return Text(source.name, source.stem, text.getvalue())
