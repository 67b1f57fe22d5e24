"""Find the table in a text: its separator, its header below any titles, and its end."""

import io
import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

from gfl_core.reading.options import LAST_HEADER_ROW, ReadOptions
from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.blocks import Body, cells_of
from gfl_core.reading.readers.csv_table import CsvTable, NoRows
from gfl_core.reading.readers.dates import looks_like_date
from gfl_core.reading.readers.header import find_header, holds_units
from gfl_core.reading.readers.pointing import unpointed
from gfl_core.reading.readers.text import Text
from gfl_core.reading.readers.vocabulary import clean
from gfl_core.records.units import any_unit_named
from gfl_core.support.messages import Note, listed, quoted

# A comma is last, since it may be a decimal mark.
_SEPARATORS = "\t;|,"
_HAS_YEAR = re.compile(r"^(?!#).*(?:1[7-9]|2[0-2])\d\d")


def footer_of(labels: tuple[str, ...]) -> re.Pattern[bytes]:
    """Matches a row that starts with one of these, or is a remark."""
    return re.compile(
        rf"(?i)\W*(?:{'|'.join(labels)})\W*?[,;\t|]|[^\d,;\t|][^,;\t|]*[,;\t|]*$".encode()
    )


_FOOTER = footer_of(vocabulary.SUMMARY)


def table_at(
    text: Text, line: int, separator: str, options: ReadOptions, skip: int = 0
) -> CsvTable:
    """An agency's table, whose header is this line from 0, with `skip` more lines below it."""
    titles = Body.below(text.content, line, separator).first_bytes(2**20).partition(b"\n")[0]
    header = tuple(cells_of(titles.decode(errors="replace"), separator))
    body = Body.below(text.content, line + skip + 1, separator)
    table = CsvTable(text.name, text.stem, header, body, unpointed(options), rest=text.rest)
    return replace(table, notes=list(text.notes), header_row=line + 1)


@dataclass(frozen=True, eq=False)
class Sheet:
    """A text with its separator, and its first lines as cells.

    With `blanks`, runs of blanks parted the cells, so an empty one has left no trace.
    """

    text: Text
    separator: str
    blanks: bool
    lines: list[str]

    @cached_property
    def rows(self) -> list[list[str]]:
        return [cells_of(line, self.separator) for line in self.lines]


def sheet_of(text: Text, header_row: int | None = None) -> Sheet:
    if not re.search(rb"[^ \t\n,;]", text.content):
        raise NoRows(f"{text.name}: the file is empty. Choose a file with a header and data.")
    lines = text.head
    # Some agencies' descriptions run to hundreds of lines.
    if (header_row or 0) > len(lines) - 20 or not any(map(_HAS_YEAR.search, lines[-5:])):
        lines = text.first_lines(LAST_HEADER_ROW + 200)
    if separator := _separator(lines):
        return Sheet(text, separator, False, lines)
    text = text.edited(_parted_by_tabs)
    return Sheet(text, "\t", True, text.first_lines(len(lines)))


def _parted_by_tabs(content: bytes) -> bytes:
    """Columns parted by blanks, as R and Fortran write them."""
    parted, start = io.BytesIO(), 0
    while start < len(content):
        stop = content.find(b"\n", start + 2**20) + 1 or len(content)
        block = re.sub(rb"(?m)^ +| +$", b"", content[start:stop])
        outside_quotes = rb'(?=(?:[^"\n]*"[^"\n]*")*[^"\n]*(?:\n|$))' if b'"' in block else b""
        # The blank between a date and its hour parts nothing.
        parted.write(re.sub(rb" +(?! |\d\d:\d\d)" + outside_quotes, b"\t", block))
        start = stop
    return parted.getvalue()


def find_table(
    sheet: Sheet,
    options: ReadOptions,
    footer: re.Pattern[bytes] = _FOOTER,
    lines: tuple[int | None, int] | None = None,
) -> CsvTable:
    """`footer` matches the closing lines that are no rows. `lines` stand in for `find_header`."""
    text, rows = sheet.text, sheet.rows
    line, start = lines or find_header(rows, options)
    skipped = [] if line is None else [cells for cells in rows[line + 1 : start] if any(cells)]
    body = Body.below(text.content, start, sheet.separator, may_be_short=not sheet.blanks)
    first = [cells for cells in rows[start : start + 40] if any(cells)]
    header = (
        ("",) * max(map(len, first), default=0) if line is None else tuple(map(clean, rows[line]))
    )
    if first and len(first[0]) == len(header) + 1 and first[0][0] == "1" and first[0][-1]:
        header = ("", *header)  # R leaves its row numbers untitled.
    if sheet.blanks and first and len(first[0]) == len(header) - 1:
        header = _without_title_of_time(header, first[0])
    header, details = _without_details(header, first)
    is_units = _holds_any_units if lines else holds_units
    table = CsvTable(
        text.name,
        text.stem,
        header,
        body,
        options,
        units=next((tuple(cells) for cells in skipped if is_units(cells[1:])), ()),
        notes=list(text.notes),
        preamble="\n".join([*sheet.lines[: start if line is None else line], *details]),
        header_row=0 if line is None else line + 1,
        rest=text.rest,
    )
    unread = [
        cells for cells in skipped if not is_units(cells[1:]) and re.search(r"\w", "".join(cells))
    ]
    if labels := [quoted(next(filter(None, cells))) for cells in unread]:
        table.notes.append(Note("ignored-rows", f"not read: the row {listed(labels)}.", "info"))
    return without_footer(table, footer)


def _without_title_of_time(header: tuple[str, ...], cells: list[str]) -> tuple[str, ...]:
    """Where blanks part the cells, a date and its time have stayed one."""
    for at, cell in enumerate(cells):
        if re.search(r"\d \d\d:\d\d", cell) and vocabulary.plain(header[at + 1]) in vocabulary.HOUR:
            return header[: at + 1] + header[at + 2 :]
    return header


def _holds_any_units(cells: list[str]) -> bool:
    return holds_units(cells) or (any(cells) and all(map(any_unit_named, filter(None, cells))))


def _without_details(
    header: tuple[str, ...], first_rows: list[list[str]]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Cells such as 'Station: 12' may stand in the header, beyond the last column."""
    width = max(map(len, first_rows), default=len(header))
    beyond = header[width:]
    if beyond and (not any(beyond) or any(": " in cell for cell in beyond)):
        return header[:width], beyond
    return header, ()


def _separator(lines: list[str]) -> str | None:
    bare = [
        re.sub(r'"[^"]*"', "text", line) if '"' in line else line
        for line in lines
        if line.strip() and line[0] not in "#`"
    ]
    if bare and (stated := re.fullmatch(r"sep=(.)\s*", bare[0])):
        return stated[1]
    for separator in _SEPARATORS:
        counts = Counter(line.count(separator) for line in bare[-20:])
        # The header has it too, which a decimal comma does not.
        if counts[0] < 0.5 * counts.total() and any(
            separator in line and re.search(r"[^\W\d]", line) for line in bare
        ):
            return separator
    # Without a header, a comma between blanks and digits is a decimal one.
    in_data = [s for s in _SEPARATORS if bare and all(s in line for line in bare[-3:])]
    if in_data == [","] and re.search(r"\d +-?\d+,\d", bare[-1]):
        return None
    return next(iter(in_data), None)


def without_footer(table: CsvTable, pattern: re.Pattern[bytes] = _FOOTER) -> CsvTable:
    """Totals and remarks at the very end. A line that starts with a digit is always data."""
    body, end = table.body, table.body.end
    while end > body.start and len(table.header) > 1:
        start = max(body.content.rfind(b"\n", body.start, end - 1) + 1, body.start)
        line = body.content[start:end].strip(b" \n")
        if line.strip(b",;\t|"):
            lone_id = (
                line.count(body.separator.encode()) == len(table.header) - 1
                and table.column(vocabulary.ID) == 0
            )
            footer = pattern.match(line)
            if (
                not footer
                or (lone_id and footer.end() == len(line))
                or any(map(looks_like_date, cells_of(line.decode(), body.separator)[:8]))
            ):
                break
            table.notes.append(
                Note("footer", f"the closing line {quoted(line.decode())} is passed over.", "info")
            )
        end = start
    return table if end == body.end else replace(table, body=replace(body, end=end))
