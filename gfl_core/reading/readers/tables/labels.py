"""Columns that say whose a row is: ids, names, places, units, and which variable it holds."""

import re

import numpy as np

from gfl_core.reading.options import Question
from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.coded import combinations
from gfl_core.reading.readers.csv_table import CsvTable, Rows
from gfl_core.reading.readers.stations import coordinate_columns
from gfl_core.reading.readers.tables.evidence import ENOUGH_ROWS, Column
from gfl_core.reading.readers.tables.layout import Layout
from gfl_core.records.units import unit_named
from gfl_core.support.messages import listed, quoted

_STATUS_WORD = re.compile(
    r"(?i)provis|approv|estim|valid|verif|check|good|suspect|final|raw|observ|measur"
)
_MOST_CHOICES = 12


def find_labels(table: CsvTable, columns: list[Column], layout: Layout) -> None:
    _find_unit(table, columns, layout)
    if layout.kind == "wide":
        return
    if not layout.all("id"):
        _find_id(table, columns, layout)
    _find_places(table, columns, layout)
    _settle_what_parts_a_record(table, columns, layout)
    if layout.one("name") is None and (name := _name_column(table, columns, layout)) is not None:
        layout.roles[name] = "name"


def _find_unit(table: CsvTable, columns: list[Column], layout: Layout) -> None:
    for column in layout.free(columns) if layout.one("unit") is None else ():
        titled = column.key in vocabulary.UNIT or (
            column.is_text and not set(vocabulary.words(column.title)).isdisjoint(vocabulary.UNIT)
        )
        # "IN" may be Indiana or India.
        if titled or (column.is_text and all(unit_named(c) and c != "IN" for c in column.distinct)):
            layout.roles[column.at] = "unit"
            return


def _find_id(table: CsvTable, columns: list[Column], layout: Layout) -> None:
    free = layout.free(columns)
    titled = table.column(vocabulary.ID + vocabulary.NAME)
    likely = [c for c in free if c.could_be_ids and _titled_as_id(c)]
    likely.sort(key=lambda column: not vocabulary.mentions_code(column.title))
    if titled is not None and titled not in layout.roles:
        # A database's own key, one for each row.
        row_key = (
            columns[titled].key == "id"
            and len(columns[titled].distinct) == len(columns[titled].cells) >= ENOUGH_ROWS
        )
        others = [column.at for column in likely if column.at != titled]
        layout.roles |= (
            {titled: "ignore", others[0]: "id"} if row_key and others else {titled: "id"}
        )
        return
    # Under titles such as Gauge 1 and Gauge 2 stand values.
    if sum(vocabulary.mentions_station(c.title) and not c.is_text for c in free) > 1:
        likely = [column for column in likely if column.is_text or column.repeats]
    in_stem = [c for c in free if c.could_be_ids and c.distinct == {table.stem}]
    first = [c for c in free[:1] if not table.header_row and c.at == 0 and c.could_be_ids]
    if found := likely or in_stem or first:
        layout.roles[found[0].at] = "id"


def _titled_as_id(column: Column) -> bool:
    other = vocabulary.mentions_parameter(column.title) or vocabulary.mentions_flag(column.title)
    about = {"type", "class", "status", "elevation", "height", "altitude"} & set(
        vocabulary.words(column.title)
    )
    return vocabulary.mentions_station(column.title) and not other and not about


def _find_places(table: CsvTable, columns: list[Column], layout: Layout) -> None:
    east, north = coordinate_columns(table) or ([], [])
    if not east or any(layout.roles.get(at) not in (None, "lon", "lat") for at in east + north):
        return
    # North and East, or X and Y, may just as well be stations.
    certain = layout.all("id") or layout.all("lon") or columns[east[0]].key in ("lon", "longitude")
    if certain or all(
        columns[at].repeats and "0" not in columns[at].distinct for at in east + north
    ):
        layout.roles |= dict.fromkeys(east, "lon") | dict.fromkeys(north, "lat")


def _name_column(table: CsvTable, columns: list[Column], layout: Layout) -> int | None:
    if (titled := table.column(vocabulary.NAME)) is not None and titled not in layout.roles:
        return titled
    names = (
        c
        for c in layout.free(columns)
        if c.is_text
        and _titled_as_id(c)
        and not set(vocabulary.words(c.title)).isdisjoint(vocabulary.NAME)
    )
    return next((column.at for column in names), None)


def _settle_what_parts_a_record(table: CsvTable, columns: list[Column], layout: Layout) -> None:
    """Any column left over could tell gauges or variables apart, so all its rows are looked at."""
    days = list(
        zip(*(columns[at].cells[: columns[at].in_a_row] for at in layout.keys), strict=True)
    )
    repeated_days = len(days) >= 8 and len(set(days)) < 0.8 * len(days)
    left = [
        column
        for column in layout.free(columns)
        if column.at not in table.filters
        and not vocabulary.mentions_flag(column.title)
        and column.key
        not in (
            *vocabulary.CLOCK,
            *vocabulary.YEAR,
            *vocabulary.MONTH,
            *vocabulary.DAY,
            *vocabulary.VALUE,
        )
        and (
            column.could_be_ids
            or _names_variables(column)
            or (
                repeated_days
                and column.is_whole
                and "0" not in column.distinct
                and column.at < len(columns) - 1
            )
        )
    ]
    if not left or len(left) > 40:
        return
    places = layout.all("lon")[:1] + layout.all("lat")[:1]
    rows = table.read([*layout.keys, *layout.all("id"), *places, *(c.at for c in left)])

    def count(*positions: int) -> int:
        """Of the distinct combinations in these columns."""
        return len(combinations([rows.texts[at] for at in positions])[1][0]) if positions else 1

    varying = [column for column in left if len(rows.texts[column.at].distinct) > 1]
    for column in varying:
        if _names_variables(column):
            raise _which_rows(table, column, rows, "several variables")
    # Codes before names, and ids before what else may differ.
    varying.sort(
        key=lambda c: (
            not _titled_as_id(c),
            not vocabulary.mentions_code(c.title),
            -len(rows.texts[c.at].distinct),
        )
    )
    for column in varying:
        ids = layout.all("id")
        if count(*ids, column.at) == count(*ids):
            continue
        before = count(*ids, *layout.keys)
        gained = count(*ids, *layout.keys, column.at) - before
        tells_apart = (
            gained > 0
            and gained >= 0.9 * (len(rows) - before)
            and (gained >= 10 or gained > 0.2 * before)
        )
        like_ids = column.is_text or min(map(len, column.distinct)) >= 3
        few = len(rows.texts[column.at].distinct) <= max(len(rows) / 4, 2)
        by_name = (
            len(ids) == 1 and ids[0] not in table.pointed and columns[ids[0]].key in vocabulary.NAME
        )
        if (
            by_name
            and few
            and like_ids
            and (_titled_as_id(column) or vocabulary.mentions_code(column.title))
        ):
            layout.roles |= {ids[0]: "name", column.at: "id"}
        elif tells_apart and few and not ids and like_ids:
            layout.roles[column.at] = "id"
        elif tells_apart and few and table.options.conflicts is None:
            raise _which_rows(table, column, rows, "several rows for one day")
        elif not ids and few and like_ids and _comes_in_stretches(rows, column, layout):
            _settle_stretches(table, column, layout, rows, moves=count(*places) > 1)


def _names_variables(column: Column) -> bool:
    if column.key in vocabulary.VARIABLE or (
        vocabulary.mentions_parameter(column.title) and (column.is_text or column.is_whole)
    ):
        return True
    named = [
        vocabulary.mentions_water(c)
        or vocabulary.is_other_weather(c)
        or vocabulary.may_be_weather(c)
        for c in column.distinct
    ]
    return column.is_text and not _titled_as_id(column) and sum(named) > len(named) / 2


def _which_rows(table: CsvTable, column: Column, rows: Rows, problem: str) -> Question:
    title, cells = table.title(column.at), rows.texts[column.at].texts
    likely_first = sorted(cells, key=lambda cell: not vocabulary.mentions_water(cell))
    return Question(
        f"{table.name}: it holds {problem}, told apart by the column {quoted(title)} "
        f"({listed(cells)}). Which rows are meant? If these are stations, give it the role id.",
        "where",
        {f"{title}={cell}": f"{title}={cell}" for cell in likely_first[:_MOST_CHOICES]},
    )


def _comes_in_stretches(rows: Rows, column: Column, layout: Layout) -> bool:
    """Each of its cells holds for one long run of rows, as when gauges follow each other."""
    own = rows.texts[column.at]
    runs = 1 + np.count_nonzero(np.diff(own.codes))
    long = np.bincount(own.codes).min() >= (2 if layout.kind == "monthly" else ENOUGH_ROWS)
    return bool(
        runs == len(own.distinct)
        and long
        and all(len(c) > 2 and not _STATUS_WORD.search(c) for c in own.texts)
    )


def _settle_stretches(
    table: CsvTable, column: Column, layout: Layout, rows: Rows, moves: bool
) -> None:
    cells, title = rows.texts[column.at].texts, table.title(column.at)
    if moves or vocabulary.mentions_code(column.title):
        layout.roles[column.at] = "id"
        return
    raise Question(
        f"{table.name}: the column {quoted(title)} holds {listed([quoted(c) for c in cells])}, one "
        "after the other. Are these different gauges?",
        "role",
        {f"{title}=id": "yes", f"{title}=ignore": "no"},
    )
