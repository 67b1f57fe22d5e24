"""A large table is opened at its start. If it is finer than a day, it is never held whole."""

import gzip
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from typing import IO

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers import parts, workbooks
from gfl_core.reading.readers.sources import DAMAGE, Budget, File, Source, damaged, stem_of
from gfl_core.reading.readers.text import Rest, Text, decode
from gfl_core.support.messages import InputError


def opening_of(file: File, options: ReadOptions, budget: Budget, stack: ExitStack) -> Text | None:
    """None unless it is one large table: plain, gzipped, alone in a zip, or Parquet."""
    try:
        name, blocks = _blocks_in(file, stack)
        first, second = next(blocks, b""), next(blocks, b"")
        # Text of two or four bytes a letter cannot be cut at any line feed.
        if not second or b"\0" in first or not first.endswith(b"\n"):
            return None
        text = decode(Source(name, stem_of(name.rpartition("/")[2]), first), options)
    except (InputError, *DAMAGE):
        return None

    def rest() -> Iterator[bytes]:
        budget.spend_on_steps(len(first), name, files=1)
        block = second
        while block:
            budget.spend_on_steps(len(block), name)
            yield decode(Source(name, text.stem, block), options).content
            try:
                block = next(blocks, b"")
            except DAMAGE:
                raise damaged(name) from None

    return replace(text, rest=Rest(rest))


def _blocks_in(file: File, stack: ExitStack) -> tuple[str, Iterator[bytes]]:
    if not file.path.is_file() or not (size := file.path.stat().st_size):
        return file.name, iter(())
    stream = stack.enter_context(file.path.open("rb"))
    start, large = stream.read(4), 2 * parts.PART_BYTES
    stream.seek(max(size - 4, 0))
    # A gzip ends with its unpacked size, but for multiples of 4 GB.
    unpacked = int.from_bytes(stream.read(), "little")
    stream.seek(0)
    if start == b"PAR1":
        return file.name, workbooks.parquet_blocks(stream, parts.PART_BYTES)
    if start.startswith(b"\x1f\x8b") and max(size, unpacked) > large:
        return file.name, _lines(stack.enter_context(gzip.GzipFile(fileobj=stream)))
    if start == b"PK\x03\x04":
        archive = stack.enter_context(zipfile.ZipFile(stream))
        entries = [entry for entry in archive.infolist() if not entry.is_dir()]
        if len(entries) == 1 and entries[0].file_size > large:
            member = stack.enter_context(archive.open(entries[0]))
            return f"{file.name}/{entries[0].filename}", _lines(member)
    return file.name, _lines(stream) if size > large else iter(())


def _lines(stream: IO[bytes] | gzip.GzipFile) -> Iterator[bytes]:
    while block := stream.read(parts.PART_BYTES):
        yield block + stream.readline(parts.PART_BYTES)
