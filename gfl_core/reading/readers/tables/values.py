"""Which columns hold the values: one for each station, or one among a place's variables."""

import re
from collections import Counter

import numpy as np

from gfl_core.reading.options import ALL_COLUMNS, Question
from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.tables.evidence import ENOUGH_ROWS, Column
from gfl_core.reading.readers.tables.layout import Layout
from gfl_core.reading.readers.tables.preamble import lines_about
from gfl_core.records.units import split_unit
from gfl_core.support.messages import listed, quoted

EACH_A_STATION = {ALL_COLUMNS: "each column is a station"}
_UNIT_OF_WEATHER = re.compile(r"(?i)\W*(°|deg|%|h$|hours?|hpa|mbar|k?m/[sh]|[mw]j?/m|[cfk]$)")
_FEW_VARIABLES = 30


def find_values(table: CsvTable, columns: list[Column], layout: Layout) -> None:
    if layout.kind == "monthly":
        if (count := len(layout.all("value"))) != 31:
            raise table.error(f"with a month a row, 31 columns hold the values, not {count}.")
        return
    chosen = table.named(table.options.column or "")
    if chosen is not None and layout.kind != "wide" and not layout.all("value"):
        layout.roles[chosen] = "value"
    if len(pointed := layout.all("value")) > 1 and layout.all("id"):
        raise table.error("it has ids, so only one column can hold the values. Ignore the others.")
    if len(pointed) > 1 and table.options.layout is None:
        layout.kind = "wide"
    if pointed and layout.kind != "wide":
        if len(pointed) > 1:
            raise table.error("with a row a day, only one column can hold the values.")
        return
    free = [c for c in layout.free(columns) if c.at not in table.filters]
    if layout.kind == "wide" or (
        table.options.layout is None and _holds_stations(table, free, layout)
    ):
        layout.kind = "wide"
        layout.roles |= dict.fromkeys(station_columns(table, free, layout), "value")
    else:
        layout.roles[_value_column(table, free, layout)] = "value"


def _holds_stations(table: CsvTable, free: list[Column], layout: Layout) -> bool:
    if layout.all("id") or layout.all("lon") or not table.header_row:
        return False
    measured = [c for c in _without_others(free) if c.title]
    weather = sum(_is_weather(column, free) for column in free)
    if any(column.key in vocabulary.VALUE for column in free):
        return False
    if weather:
        # Among many unknown titles, one such word is part of a place's name.
        return len(measured) > _FEW_VARIABLES and weather < 0.1 * len(measured)
    if len(measured) == 1:
        return not _says_values(table, measured[0])
    water = [vocabulary.water_words(column.title) for column in measured]
    others = [column for column, words in zip(measured, water, strict=True) if not words]
    if others and any(water) and all(map(_is_a_constant, others)):
        return False
    if water and not others:
        # Rain Ulm and Rain Bonn are stations; precipitation_sum and rain_sum are not.
        rests = {
            tuple(
                w
                for w in vocabulary.words(split_unit(c.title)[0])
                if not vocabulary.mentions_statistic(w)
            )
            for c in measured
        }
        return len(set(water)) == 1 and len(rests) == len(measured)
    return len(free) > _FEW_VARIABLES or not _unlike_in_content(
        [c for c in free if not c.is_text and c.key not in vocabulary.NEVER_VALUES]
    )


def _is_weather(column: Column, columns: list[Column]) -> bool:
    if _UNIT_OF_WEATHER.match(split_unit(column.title)[1]):
        return True
    certain = vocabulary.is_other_weather(column.title)
    if not certain and not vocabulary.may_be_weather(column.title):
        return False
    if any(vocabulary.mentions_water(other.title) for other in columns):
        return True
    # A gauge may be called Wind River, but then it has rain.
    return certain and ("snow" in column.key or len(columns) < 3 or not column.looks_like_rain)


def _is_a_constant(column: Column) -> bool:
    return column.is_constant and len(column.filled) >= ENOUGH_ROWS


def _says_values(table: CsvTable, column: Column) -> bool:
    """Its title is that of a quantity, not of a station such as Rain 1204."""
    title = column.title
    if vocabulary.mentions_water(title) or vocabulary.mentions_values(title):
        return not re.search(r"\d{3}", title)
    return any(map(vocabulary.mentions_water, lines_about(table, title))) and not any(
        map(vocabulary.mentions_station, lines_about(table, title))
    )


def _unlike_in_content(columns: list[Column]) -> bool:
    """Rain beside what is never dry, or beside a count of its own hours."""
    rain = [column for column in columns if column.looks_like_rain]
    if rain and any(column.looks_like_weather for column in columns):
        return True
    hours = [c for c in rain if c.is_whole and 3 < c.numbers.max() <= 24]
    return any(
        not depth.is_whole
        and len(depth.filled) == len(count.filled)
        and np.mean((depth.numbers > 0) == (count.numbers > 0)) > 0.95
        for count in hours
        for depth in rain
    )


def _without_others(free: list[Column]) -> list[Column]:
    """Less totals, flags, words, and what the vocabulary knows to be no values."""
    never, keys = {*vocabulary.NEVER_VALUES, *vocabulary.SUMMARY}, {column.key for column in free}
    flags = {key + ending for key in keys for ending in (*vocabulary.REMARK, "q", "cd", "status")}
    kept = [c for c in free if c.key not in never and not (c.key in flags and c.title)]
    return [column for column in kept if not column.is_text] or kept


def station_columns(table: CsvTable, free: list[Column], layout: Layout) -> list[int]:
    for column in free:
        counts_rows = (
            column.at == 0 and column.is_whole and len(column.distinct) == len(column.cells)
        )
        if table.header_row and not column.title and column.filled and not counts_rows:
            raise table.error(
                f"column {column.at + 1} has no heading. Give it a station id or remove it."
            )
    free = [column for column in free if column.title or (not table.header_row and column.filled)]
    chosen = free if table.options.column == ALL_COLUMNS else _without_others(free) or free
    if not chosen and not layout.all("value"):
        raise table.error("there is no column beside the date. Add one column a station.")
    for station, count in Counter(column.title for column in chosen if column.title).items():
        if count > 1:
            raise table.error(
                f"{count} columns are headed {quoted(station)}. Rename or remove one."
            )
    return [column.at for column in chosen]


def _value_column(table: CsvTable, free: list[Column], layout: Layout) -> int:
    free = [column for column in free if column.title or (not table.header_row and column.filled)]
    rest = _without_others(free)
    rest = [column for column in rest if not vocabulary.mentions_flag(column.title)] or rest
    if not rest:
        raise table.error("there is no column of values. Add one, headed 'value'.")
    unknown = [c for c in rest if not _is_weather(c, rest)]
    if len(rest) == 1 and unknown:
        return rest[0].at
    exact = [column for column in rest if column.key in vocabulary.VALUE]
    likely = [c for c in unknown if c in exact or vocabulary.mentions_water(c.title)]
    if len(exact) == 1 and layout.all("id"):
        return exact[0].at
    # Among unknown columns, one headed Rain could be the town of that name.
    others = [c for c in unknown if c not in likely and not _is_a_constant(c)]
    if len(likely) == 1 and (layout.all("id") or layout.all("lon") or not others):
        return likely[0].at
    shown = [
        column
        for column in free
        if not column.is_text and column.key not in vocabulary.NEVER_VALUES
    ] or rest
    choices = {
        table.title(c.at): table.title(c.at) if c.title else f"such as {listed(c.filled[:3])}"
        for c in shown[:30]
    }
    raise Question(
        f"{table.name}: which column holds the values?", "column", choices | EACH_A_STATION
    )
