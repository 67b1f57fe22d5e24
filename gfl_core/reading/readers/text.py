"""Text in any usual encoding, as UTF-8 with plain line ends."""

import codecs
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from gfl_core.reading.options import Question, ReadOptions
from gfl_core.reading.readers.sources import Source
from gfl_core.support.messages import InputError, Note

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_OTHER_SCRIPTS = ("cp932", "gb18030", "cp949", "big5", "cp1251", "cp1253", "cp1252")
_JMA_WORDS = tuple(word.encode("cp932") for word in ("ダウンロードした時刻", "観測所番号"))
_HEAD_BYTES = 2**20


class NotText(InputError):
    """Neither text nor a binary format that is known."""


@dataclass(frozen=True, eq=False)
class Rest:
    """What follows the opening of a large file. Only a reader that goes by parts can claim it."""

    unread: Callable[[], Iterator[bytes]]
    claims: list[bool] = field(default_factory=list)

    def claim(self) -> None:
        self.claims.append(True)

    def edited(self, edit: Callable[[bytes], bytes]) -> "Rest":
        return replace(self, unread=lambda: map(edit, self.unread()))

    def blocks(self) -> Iterator[bytes]:
        """Of whole lines, and only once."""
        self.claim()
        return self.unread()


@dataclass(frozen=True, eq=False)
class Text:
    """`book` is the stem of the workbook, if this is one of its sheets."""

    name: str
    stem: str
    content: bytes
    notes: tuple[Note, ...] = ()
    book: str | None = None
    rest: Rest | None = None

    def edited(self, edit: Callable[[bytes], bytes]) -> "Text":
        """`edit` takes whole lines."""
        return replace(self, content=edit(self.content), rest=self.rest and self.rest.edited(edit))

    @cached_property
    def head(self) -> list[str]:
        return self.first_lines(200)

    def first_lines(self, count: int) -> list[str]:
        lines = self.content[:_HEAD_BYTES].split(b"\n", count)
        whole = len(self.content) <= _HEAD_BYTES and len(lines) <= count
        return [line.decode(errors="replace") for line in (lines if whole else lines[:-1] or lines)]

    def line_matching(self, pattern: str) -> int | None:
        matches = re.compile(pattern).match
        return next((at for at, line in enumerate(self.head) if matches(line)), None)

    def mentions(self, words: str) -> bool:
        return words in "\n".join(self.head)


def decode(source: Source, options: ReadOptions) -> Text:
    content, notes = source.content, ()
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    start = content[:200]
    if not encoding and b"\0" in start and len(start) >= 8:
        halves = {"utf-16-be": start[::2], "utf-16-le": start[1::2]}
        encoding = next(
            (name for name, half in halves.items() if half.count(0) > 0.6 * len(half)), None
        )
    if not encoding and b"\0" in content:
        raise NotText(
            f"{source.name}: this is not a text file, nor a workbook, Parquet, netCDF or "
            "map file. Save the table as CSV."
        )
    if not encoding and not content.isascii() and not _decodes(content, "utf-8"):
        encoding = options.encoding or _legacy_encoding(source)
        if not options.encoding and not any(word in content[:500] for word in _JMA_WORDS):
            text = f"not UTF-8, so read as {encoding}. If names look wrong, set the encoding."
            notes = (Note("encoding", text, "info"),)  # type: ignore[assignment]
    source.take()
    if encoding:
        try:
            # In two steps, so that no more than two copies are in memory.
            decoded, content = content.decode(encoding), b""
            content = decoded.encode()
            del decoded
        except UnicodeError:
            raise NotText(
                f"{source.name}: this is not a text file in {encoding}. Save it as UTF-8."
            ) from None
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n")
        content = content.replace(b"\r", b"\n")
    return Text(source.name, source.stem, content, notes)


def _decodes(content: bytes, encoding: str) -> bool:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for start in range(0, len(content), _HEAD_BYTES):
            decoder.decode(content[start : start + _HEAD_BYTES])
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    return True


def _legacy_encoding(source: Source) -> str:
    """Only names depend on it: digits and separators are the same in all of these."""
    if any(word in source.content[:500] for word in _JMA_WORDS):
        return "cp932"
    words = re.findall(rb"[A-Za-z]*[\x80-\xff][\x40-\xff]*", source.content[:_HEAD_BYTES])
    sample = b" ".join(dict.fromkeys(words))
    # In Western text an accented letter stands among plain ones.
    if (
        sum(byte > 127 for byte in sample) <= 0.45 * len(sample.replace(b" ", b""))
        or len(sample) < 4
    ):
        return "cp1252" if _decodes(source.content, "cp1252") else "latin-1"
    possible = [name for name in _OTHER_SCRIPTS if _decodes(source.content, name)]
    if "cp932" in possible and not re.search(
        "[\uff61-\uff9f\ue000-\uf8ff]", sample.decode("cp932", "ignore")
    ):
        return "cp932"
    choices = {name: sample.decode(name, "ignore")[:30] for name in possible}
    raise Question(
        f"{source.name}: the text is not UTF-8. Which encoding spells its names right?",
        "encoding",
        choices,
    )
