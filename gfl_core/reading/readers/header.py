"""Which line of a table is its header, and where its rows begin. The rows themselves tell."""

import re
from itertools import takewhile

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers import numbers, vocabulary
from gfl_core.reading.readers.dates import date_part, is_compact_date, is_year, looks_like_date
from gfl_core.reading.readers.pointing import pointed_header
from gfl_core.reading.readers.vocabulary import plain

_DATE_TITLES = {*vocabulary.DATE, *vocabulary.YEAR, *vocabulary.DAY, "time"}
_LEADING_CELLS = 16
_ROWS_THAT_CONVINCE = 12
_TELLING_PAIRS: tuple[tuple[tuple[str, ...], tuple[str, ...]], ...] = (
    (vocabulary.YEAR, vocabulary.MONTH + vocabulary.DAY_OF_YEAR),
    (vocabulary.LON, vocabulary.LAT),
    (vocabulary.X, vocabulary.Y),
)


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
    return len(cells) > 1 and (holds_units(cells) or plain(cells[0]) in labels)


def _header_by_titles(rows: list[list[str]]) -> int:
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


def holds_units(cells: list[str]) -> bool:
    unit = (
        r"|[-–]|\[.*\]|\(.*\)"
        r"|(?i:mm(/d\w*)?|0.1 ?mm|in(ch(es)?)?|m.?3.?s.*|m³/s|ft.?3.?s.*|cfs|l/s|cm|m"
        r"|°.?|deg\w*|[ymd./-]{6,})"
    )
    return any(cells) and all(
        re.fullmatch(unit, cell) and not numbers.meanings(cell) for cell in cells
    )


def find_header(rows: list[list[str]], options: ReadOptions) -> tuple[int | None, int]:
    """The header's line, or None if there is none, and the body's first. Both count from 0."""
    data = _first_dated_row(rows)
    line = pointed_header(rows, options)
    if options.header_row == 0:
        return None, data[0] if data else 0
    if line is None and data is not None:
        line = _header_above(rows, *data)
        if line is None:
            return None, _extended_upward(rows, *data)
    if line is None:
        line = _header_by_titles(rows)
    if data is not None and data[0] > line:
        # Further rows of titles or units have no digit where the date stands.
        between = rows[line + 1 : data[0]]
        titles = takewhile(
            lambda cells: not _has_digit(cells, data[1]) or _describes_columns(cells), between
        )
        return line, line + 1 + len(list(titles))
    # In an edge list, any text may be an id.
    described = {plain(cell) for cell in rows[line]} & {*_DATE_TITLES, *vocabulary.LAT}
    return line, line + 1 + len(
        list(takewhile(_describes_columns, rows[line + 1 :] if described else []))
    )


def _first_dated_row(rows: list[list[str]]) -> tuple[int, int] | None:
    """The line and column at which the longest run of dates, one below the other, begins."""
    runs: list[tuple[int, int, int]] = []  # Length, line and column.
    previous, filled = None, 0
    for line, cells in enumerate(rows):
        if not any(cells):
            continue
        column, filled = _dated_at(cells), filled + 1
        if column is not None and column == previous:
            runs[-1] = (runs[-1][0] + 1, *runs[-1][1:])
        elif column is not None:
            runs.append((1, line, column))
        previous = column
        if runs and runs[-1][0] == _ROWS_THAT_CONVINCE:
            break
    if not runs:
        return None
    _, line, column = max(runs)
    # A station table may hold a year or two.
    below = [cells for cells in rows[line:][:_ROWS_THAT_CONVINCE] if any(cells)]
    if sum(_dated_at(cells) == column for cells in below) < 0.5 * len(below):
        return None
    # A bad row, or the header again, may have broken off an earlier run of the same table.
    return min(
        at for _, at, own in runs if own == column and len(rows[at]) == len(rows[line])
    ), column


def _dated_at(cells: list[str]) -> int | None:
    """The column of the date or the year, in a row that has a value too."""
    leading = cells[:_LEADING_CELLS]
    if len(cells) < 2 or cells[0].startswith("#"):
        return None
    for at, cell in enumerate(leading):
        if looks_like_date(cell) or is_compact_date(cell):
            return at if any(map(_could_be_value, cells[:at] + cells[at + 1 :])) else None
    for at, cell in enumerate(leading if len(cells) > 2 else ()):
        beside = leading[max(at - 2, 0) : at] + leading[at + 1 : at + 3]
        if is_year(cell) and any(1 <= date_part(other) <= 366 for other in beside):
            return at
    return None


def _could_be_value(cell: str) -> bool:
    return (
        bool(numbers.meanings(cell))
        or numbers.is_missing(cell)
        or numbers.is_trace(cell)
        or cell in numbers.DASHES
    )


def _has_digit(cells: list[str], column: int) -> bool:
    return (
        column < len(cells)
        and not cells[0].startswith("#")
        and any(map(str.isdigit, cells[column]))
    )


def _header_above(rows: list[list[str]], start: int, column: int) -> int | None:
    """The nearest row that titles the dates; else the nearest that could be one of titles."""
    above = [line for line in range(start - 1, -1, -1) if any(rows[line])]
    width = len(rows[start])
    for line in above:
        cells = rows[line]
        # R leaves its row numbers untitled, which moves the titles one to the left.
        near = (
            cells[max(column - 1, 0) : column + 1]
            if len(cells) < width
            else cells[column : column + 1]
        )
        if (
            len(cells) > 1
            and not _DATE_TITLES.isdisjoint(map(plain, near))
            and not any(map(looks_like_date, cells[:_LEADING_CELLS]))
        ):
            return line
    for line in above:
        cells = rows[line]
        is_rule = not re.search(r"\w", "".join(cells))
        is_data = (
            len(cells) == width
            and not re.search(r"[^\W\d_]{3}", cells[column])
            and _has_digit(cells, column)
        )
        if is_rule or is_data or (_describes_columns(cells) and line != above[-1]):
            continue
        # Lines of details are as wide as each other, not as the table.
        is_detail = line and len(cells) != width and len(rows[line - 1]) == len(cells)
        fits = sum(map(bool, cells)) >= min(width - 1, 2) and len(cells) >= max(width - 1, 2)
        if fits and not is_detail and not any(map(looks_like_date, cells[:_LEADING_CELLS])):
            return line
        return None
    return None


def _extended_upward(rows: list[list[str]], start: int, column: int) -> int:
    """A first row with a fault must be refused, not taken for a title."""
    while (
        start and len(rows[start - 1]) == len(rows[start]) and rows[start - 1][column][:1].isdigit()
    ):
        start -= 1
    return start
