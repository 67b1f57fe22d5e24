"""Find the table in a text: its separator, its header below any titles, and its end."""

import csv
import re
from collections import Counter
from dataclasses import replace
from itertools import takewhile

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers import numbers, vocabulary
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.dates import looks_like_date
from gfl_core.reading.readers.text import Text
from gfl_core.reading.readers.vocabulary import plain
from gfl_core.support.messages import InputError, Note, listed, quoted

# A comma is last, since it may be a decimal mark.
_SEPARATORS = "\t;|,"
_TELLING_PAIRS: tuple[tuple[tuple[str, ...], tuple[str, ...]], ...] = (
    (vocabulary.YEAR, vocabulary.MONTH + vocabulary.DAY_OF_YEAR),
    (vocabulary.LON, vocabulary.LAT),
    (vocabulary.X, vocabulary.Y),
)
_FOOTER = re.compile(
    rf"(?i)\W*(?:{'|'.join(vocabulary.SUMMARY)})\W*?[,;\t|]|[^\d,;\t|][^,;\t|]*[,;\t|]*$".encode()
)


def cells_of(line: str, separator: str) -> list[str]:
    try:
        return [
            cell.strip()
            for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        ]
    except csv.Error:
        return []


def table_at(
    text: Text, line: int, separator: str, options: ReadOptions, skip: int = 0
) -> CsvTable:
    """The table whose header is this line, counted from 0, with `skip` more lines below it."""
    parts = text.content.split(b"\n", line + skip + 1)
    body = parts[-1] if len(parts) > line + skip + 1 else b""
    header = tuple(cells_of(parts[line].decode(), separator))
    return CsvTable(
        text.name,
        text.stem,
        header,
        line + skip + 2,
        separator,
        body,
        options,
        (),
        list(text.notes),
    )


def find_table(text: Text, options: ReadOptions) -> CsvTable:
    if not any(line.strip(" \t,;") for line in text.head):
        raise InputError(f"{text.name}: the file is empty. Choose a file with a header and data.")
    separator = _separator(text.head)
    if separator is None:
        # Columns parted by blanks, as R and Fortran write them.
        content = re.sub(rb"(?m)^ +| +$", b"", text.content)
        text, separator = (
            replace(
                text, content=re.sub(rb' +(?=(?:[^"\n]*"[^"\n]*")*[^"\n]*(?:\n|$))', b"\t", content)
            ),
            "\t",
        )
    rows = [cells_of(line, separator) for line in text.head]
    line = _header_line(rows)
    skipped = list(takewhile(_describes_columns, rows[line + 1 :]))
    if not {plain(cell) for cell in rows[line]} & {
        *vocabulary.DATE,
        *vocabulary.YEAR,
        *vocabulary.LAT,
    } and not any(
        any(map(looks_like_date, cells[:8])) for cells in rows[line + 1 + len(skipped) :][:1]
    ):
        skipped = []  # In an edge list, any text may be an id.
    table = table_at(text, line, separator, options, len(skipped))
    if labels := [quoted(cells[0]) for cells in skipped if not _holds_units(cells[1:])]:
        table.notes.append(Note("ignored-rows", f"not read: the row {listed(labels)}.", "info"))
    first = next(iter(rows[line + 1 + len(skipped) :]), [])
    if len(first) == len(table.header) + 1 and first[0] == "1":
        table = replace(table, header=("", *table.header))  # R leaves its row numbers untitled.
    units = next((tuple(cells) for cells in skipped if _holds_units(cells[1:])), ())
    return _without_footer(replace(table, units=units, preamble="\n".join(text.head[:line])))


def _describes_columns(cells: list[str]) -> bool:
    """A row of units, or of something such as each station's latitude."""
    labels = (
        *vocabulary.LON,
        *vocabulary.LAT,
        *vocabulary.NAME,
        *vocabulary.UNIT,
        "elevation",
        "altitude",
    )
    return len(cells) > 1 and (_holds_units(cells) or plain(cells[0]) in labels)


def _separator(lines: list[str]) -> str | None:
    bare = [
        re.sub(r'"[^"]*"', "text", line) for line in lines if line.strip() and line[0] not in "#`"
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
    return next(
        (
            separator
            for separator in _SEPARATORS
            if bare and separator in bare[0] and separator in bare[-1]
        ),
        None,
    )


def _header_line(rows: list[list[str]]) -> int:
    """The first row that names a date or coordinates; else the one above the first of data."""
    filled = [at for at, cells in enumerate(rows) if any(cells)]
    wide = [at for at in filled if sum(map(bool, rows[at])) > 1 and not rows[at][0].startswith("#")]
    dated_rows = 0
    for at in filled:
        cells = rows[at]
        if any(map(looks_like_date, cells[:8])):
            # A few may be among the titles: when the record starts, when it was exported.
            if (dated_rows := dated_rows + 1) > 4:
                break
            continue
        titles = {plain(cell) for cell in cells}
        if any(
            titles & set(one) and titles & set(other) for one, other in _TELLING_PAIRS
        ) and not any("." in cell and numbers.meanings(cell) for cell in cells):
            return at
        following = [rows[later] for later in filled if later > at][:3]
        if (
            titles & set(vocabulary.DATE)
            and len(cells) > 1
            and (not following or any(len(cells) == len(row) for row in following))
        ):
            return at
    first_dated = next((at for at in filled if any(map(looks_like_date, rows[at][:8]))), None)
    above = [
        at
        for at in filled
        if first_dated is not None and at < first_dated and not _describes_columns(rows[at])
    ]
    named = [
        at for at in wide if {plain(cell) for cell in rows[at]} & {*vocabulary.ID, "from", "source"}
    ]
    return above[-1] if above else (named or wide or filled or [0])[0]


def _holds_units(cells: list[str]) -> bool:
    unit = (
        r"|[-–]|\[.*\]|\(.*\)"
        r"|(?i:mm(/d\w*)?|0.1 ?mm|in(ch(es)?)?|m.?3.?s.*|m³/s|ft.?3.?s.*|cfs|l/s|cm|m"
        r"|°.?|deg\w*|[ymd./-]{6,})"
    )
    return any(cells) and all(
        re.fullmatch(unit, cell) and not numbers.meanings(cell) for cell in cells
    )


def _without_footer(table: CsvTable) -> CsvTable:
    """Totals and remarks at the very end. A line that starts with a digit is always data."""
    end = len(table.body)
    while end and len(table.header) > 1:
        start = table.body.rfind(b"\n", 0, end - 1) + 1
        line = table.body[start:end].strip(b" \n")
        if line.strip(b",;\t|"):
            lone_id = (
                line.count(table.separator.encode()) == len(table.header) - 1
                and table.column(vocabulary.ID) == 0
            )
            footer = _FOOTER.match(line)
            if (
                not footer
                or (lone_id and footer.end() == len(line))
                or any(map(looks_like_date, cells_of(line.decode(), table.separator)[:8]))
            ):
                break
            table.notes.append(
                Note("footer", f"the closing line {quoted(line.decode())} is passed over.", "info")
            )
        end = start
    return table if end == len(table.body) else replace(table, body=table.body[:end])
