"""Yearbook tables: days down, months across, and one year a sheet or a block."""

import calendar
import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from gfl_core.reading.grid import to_records
from gfl_core.reading.options import Question, ReadOptions
from gfl_core.reading.readers import numbers, vocabulary
from gfl_core.reading.readers.blocks import cells_of
from gfl_core.reading.readers.coded import Coded
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.dates import MONTHS, is_year
from gfl_core.reading.readers.framing import Sheet, table_at
from gfl_core.reading.readers.outcome import Reading
from gfl_core.reading.readers.tables.cleaning import finished
from gfl_core.reading.readers.tables.months import month_cells
from gfl_core.reading.readers.tables.preamble import stated_site, stated_unit
from gfl_core.reading.readers.text import Text
from gfl_core.reading.readers.vocabulary import clean, plain
from gfl_core.support.messages import Note, counted, listed, quoted

ROMAN = dict(
    zip(
        ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"),
        range(1, 13),
        strict=True,
    )
)
_FEWEST_MONTHS = 5
_YEARS = re.compile(
    r"(?<![\d.,/-])(1[7-9]\d\d|2[0-2]\d\d)(?:\s*[/–-]\s*(\d{4}|\d\d))?(?![\d/-]|[.,]\d)"
)
_YEAR_LABEL = re.compile(rf"(?i)(?<!\w)(?:{'|'.join(vocabulary.YEAR)})\W*(?=\d{{4}})")


@dataclass
class _Block:
    """`months` by column. `above` are the rows between the last block and this one's days."""

    months: dict[int, int]
    titles: list[str]
    above: list[list[str]]
    days: dict[int, tuple[int, list[str]]] = field(default_factory=dict)


def is_yearbook(sheet: Sheet, options: ReadOptions) -> bool:
    """A row of months, and soon below it the days 1, 2 and 3."""
    if options.layout not in (None, "yearbook"):
        return False
    for line, cells in enumerate(sheet.rows[:60]):
        if months := _month_columns(cells, options):
            below = [row[: max(min(months), 1)] for row in sheet.rows[line + 1 : line + 8]]
            return (
                all(any(str(day) in map(_bare, row) for row in below) for day in (1, 2, 3))
                or options.layout is not None
            )
    return options.layout is not None


def read_yearbook(sheet: Sheet, options: ReadOptions) -> Reading:
    text = sheet.text
    lines = text.content.decode().split("\n")
    table = replace(table_at(text, 0, sheet.separator, options), header=())
    blocks, skipped = _blocks(
        [cells_of(line, sheet.separator) for line in lines], table, sheet, options
    )
    if not blocks:
        raise table.error("no row of months with the days below it was found, as a yearbook has.")
    above = (row for block in blocks for row in (*block.above, block.titles[:1]))
    table = replace(
        table,
        header=tuple(calendar.month_abbr[1:]),
        preamble="\n".join(map(sheet.separator.join, above)),
    )
    station, ids, months, cells, places = _unnamed(text), [], [], [], []
    for block in blocks:
        station = _station(block) or station
        for column, month in _months_of(block, len(blocks) == 1, sheet, table).items():
            ids.append(station)
            months.append(month)
            rows = [block.days.get(day, (0, [])) for day in range(1, 32)]
            cells.append([row[column] if column < len(row) else "" for _, row in rows])
            places.append([number for number, _ in rows])
    firsts, row_numbers = (
        np.array(months, dtype="datetime64[M]").astype("datetime64[D]"),
        np.array(places),
    )
    spelled = Coded.of([cell for month in cells for cell in month])

    def place(code: int) -> tuple[int, int]:
        at = spelled.first_row_of(code)
        return int(row_numbers.flat[at]), firsts[at // 31].item().month - 1

    values = table.meanings(spelled.texts, place)[spelled.codes].reshape(-1, 31)
    found, fillers = month_cells(table, Coded.of(ids), firsts, values, row_numbers)
    records = finished(table, to_records(found, text.name, options), fillers)
    if skipped:
        table.notes.append(
            Note("ignored-rows", f"not read: the row {listed(skipped, 12)}.", "info")
        )
    unit = stated_unit(table, "")
    sites = stated_site(table, records.ids[0]) if len(records.ids) == 1 else None
    return Reading(
        text.name, YEARBOOK, records, unit, sites, notes=tuple(dict.fromkeys(table.notes))
    )


YEARBOOK = "a yearbook, with days down and months across"


def _bare(cell: str) -> str:
    """'01', '1.' and '1.0' as '1'."""
    return re.sub(r"[.,]0*$", "", cell).lstrip("0")


def _month_columns(cells: list[str], options: ReadOptions) -> dict[int, int]:
    """Of months that follow each other, in a row that is one of months."""
    if len(cells) < _FEWEST_MONTHS:
        return {}
    keys = [plain(cell) for cell in cells]
    found = {
        at: month for at, key in enumerate(keys) if (month := MONTHS.get(key) or ROMAN.get(key))
    }
    if len(found) < _FEWEST_MONTHS and (options.layout or not set(keys).isdisjoint(vocabulary.DAY)):
        numbered = {at: int(key) for at, key in enumerate(keys) if re.fullmatch("[0-9]{1,2}", key)}
        found = numbered if sorted(numbered.values()) == list(range(1, 13)) else {}
    in_order = all((later - month) % 12 == 1 for month, later in pairwise(found.values()))
    return found if in_order and _FEWEST_MONTHS <= len(found) <= 12 else {}


def _blocks(
    rows: list[list[str]], table: CsvTable, sheet: Sheet, options: ReadOptions
) -> tuple[list[_Block], list[str]]:
    """Also the labels of the rows of numbers that are no days, such as totals."""
    blocks: list[_Block] = []
    months: dict[int, int] = {}
    titles: list[str] = []
    above: list[list[str]] = []
    skipped: dict[str, None] = {}
    for number, cells in enumerate(rows, 1):
        if found := _month_columns(cells, options):
            # Where blanks part the columns, an untitled one of days leaves no cell.
            shift = int(min(found) == 0)
            months, titles = (
                {at + shift: month for at, month in found.items()},
                [""] * shift + cells,
            )
            continue
        day = _day(cells, months, titles)
        if day is None:
            if (
                months
                and len(cells) > max(months)
                and any(numbers.meanings(c) for c in cells[min(months) + 1 :])
            ):
                skipped[quoted(cells[0])] = None
            elif any(cells):
                above.append(cells)
            continue
        if not blocks or blocks[-1].titles is not titles or day <= max(blocks[-1].days):
            if day != 1 and blocks and blocks[-1].titles is titles:
                raise table.error(
                    f"day {day} follows day {max(blocks[-1].days)}. Correct it.", number
                )
            blocks.append(_Block(months, titles, above))
        above = []
        blocks[-1].days[day] = number, cells
    return blocks, list(skipped)


def _day(cells: list[str], months: dict[int, int], titles: list[str]) -> int | None:
    if not months:
        return None
    titled = [at for at in range(min(months)) if plain(titles[at]) in vocabulary.DAY]
    at = titled[0] if titled else min(months) - 1
    text = _bare(cells[at]) if at < len(cells) else ""
    return int(text) if re.fullmatch("[0-9]{1,2}", text) and int(text) <= 31 else None


def _unnamed(text: Text) -> str:
    """The sheet's or file's name, without the year."""
    own = _YEARS.sub("", text.stem.replace("_", " ")).strip(" -")
    if own == text.stem.replace("_", " "):
        return text.stem
    is_label = plain(own) in ("", *vocabulary.YEAR)
    return (
        (text.book or "station")
        if is_label
        else re.sub(r"[ _-]*\d{4}[ _-]*", " ", text.stem).strip()
    )


def _station(block: _Block) -> str | None:
    """From a column of ids, or from a line such as 'Station: Ulm'."""
    first = block.days[min(block.days)][1]
    for at, title in enumerate(block.titles[: min(block.months)]):
        if plain(title) in vocabulary.ID + vocabulary.NAME and at < len(first) and first[at]:
            return clean(first[at])
    for cells in block.above:
        parts = [part.strip() for cell in cells for part in cell.split(":", 1) if part.strip()]
        for label, name in pairwise(parts):
            if vocabulary.mentions_station(label) and len(vocabulary.words(label)) <= 2:
                return clean(_YEAR_LABEL.split(name)[0].strip(" ,;") or name)
    return None


def _months_of(
    block: _Block, alone: bool, sheet: Sheet, table: CsvTable
) -> dict[int, np.datetime64]:
    """Each column's month, in its year. Also puts the cells of short months' days in place."""
    order = list(block.months.values())
    year, spans_two = _year(block, alone, sheet, table)
    if order != sorted(order) and not spans_two:
        if table.options.stated_year is None:
            first, last = calendar.month_name[order[0]], calendar.month_name[order[-1]]
            problem = f"its months run from {first} to {last}. Which of the two lies in {year}?"
            raise Question(f"{table.name}: {problem}", "stated_year")
        year -= table.options.stated_year == "last"
    start = np.datetime64(f"{year:04d}-{order[0]:02d}")
    months = {column: start + step for step, column in enumerate(block.months)}
    for day, (number, cells) in block.days.items():
        if sheet.blanks and len(cells) <= max(months):
            having = [
                at
                for at, month in months.items()
                if (month.astype("datetime64[D]") + day - 1).astype("datetime64[M]") == month
            ]
            given = cells[min(months) :]
            if len(given) != len(having):
                problem = (
                    f"it has {counted(len(given), 'value')} for {len(having)} months, "
                    "and blanks do not show which is missing."
                )
                raise table.error(f"{problem} Write a code in each gap.", number)
            placed = dict(zip(having, given, strict=True))
            block.days[day] = number, [placed.get(at, "") for at in range(max(months) + 1)]
    return months


def _year(block: _Block, alone: bool, sheet: Sheet, table: CsvTable) -> tuple[int, bool]:
    """The first that is stated, and whether it is written as in 2003/04."""
    number, first = block.days[min(block.days)]
    leading = min(block.months)
    lines = [" ".join(cells) for cells in (*block.above, block.titles[:leading])][::-1]
    sources = [
        [cell for cell in first[:leading] if is_year(cell)],
        [_YEAR_LABEL.split(line)[1] for line in lines if _YEAR_LABEL.search(line)],
        [sheet.text.stem.replace("_", " ")] if alone else [],
        [line for line in lines if _YEARS.fullmatch(line.strip())],
        lines,
    ]
    for labelled, texts in enumerate(sources):
        found = [
            match
            for text in texts
            for match in list(_YEARS.finditer(text))[: 1 if labelled == 1 else None]
        ]
        # Of several labelled years the nearest counts; of others, none can be trusted.
        if found and (labelled == 1 or len({match[0] for match in found}) == 1):
            year, second = int(found[0][1]), found[0][2]
            if second is None or int(second) % 100 == (year + 1) % 100:
                return year, second is not None
    raise table.error(
        "no single year is stated for the table that starts here. "
        "Put a row such as 'Year,2003' above it.",
        number,
    )
