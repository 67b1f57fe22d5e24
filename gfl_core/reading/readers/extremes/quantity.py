"""The unit of a table of extremes, and whether its values are depths and maxima at all."""

import re
from itertools import pairwise

import numpy as np

from gfl_core.reading.options import Question
from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.csv_table import CsvTable, Rows
from gfl_core.reading.readers.extremes import titles
from gfl_core.reading.readers.extremes.durations import minutes_in
from gfl_core.reading.readers.tables.evidence import columns_of
from gfl_core.reading.readers.tables.layout import Layout
from gfl_core.reading.readers.tables.preamble import stated_unit
from gfl_core.records.model import Records
from gfl_core.records.units import RATES, UNITS, any_unit_named, is_unit_text, split_any_unit
from gfl_core.support.messages import Note, listed, quoted

_RATE_ABOVE = re.compile(r"(?i)\b(?:mm|in) ?/ ?(?:h|hr|hour|min)\b")
_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]+)[)\]]|\bin (\S+?)[.,;]*$", re.MULTILINE)
# Hardly anywhere does the wettest day of a usual year bring more, and few places get less a year.
_TOTALS_FROM_MM = 300


def unit_of(table: CsvTable, layout: Layout, rows: Rows, records: Records) -> str | None:
    """As the table states it. Intensities must have a unit that says so."""
    given = any_unit_named(table.options.unit or "") or table.options.unit
    unit = _in_the_table(table, layout, rows, records) or _above_the_table(table)
    stated = unit or given
    if stated in RATES or (stated and UNITS.get(stated, ("",))[0] != "mm"):
        return unit
    said = any(map(titles.says_intensity, _value_titles(table, layout))) and not stated
    if not said and not _falls_with_duration(records):
        return unit
    if given in RATES:
        return given
    sign = "its titles speak of intensities" if said else "its values fall as the duration grows"
    raise Question(
        f"{table.name}: {sign}, so they are no depths of rain. Which unit are they in?",
        "unit",
        {rate: rate for rate in RATES},
        takes_others=True,
    )


def check_not_totals(table: CsvTable, layout: Layout, records: Records, unit: str | None) -> None:
    own = _value_titles(table, layout) if layout.kind == "long" else []
    sign = None
    # Such as a column that says 'mean' in every row.
    cells = [c.filled[0] for c in layout.free(columns_of(table)) if c.filled and c.is_constant]
    file_name = table.name.rpartition("/")[2]
    for text in (*own, *table.filters.values(), *cells, table.preamble, file_name):
        if titles.says_maximum(text):
            return
        if word := titles.word_against_maxima(text):
            sign = f"{'its name' if text == file_name else 'it'} says {word!r}"
            break
    if not sign and not records.duration:
        sign = _size_of_totals(records, unit, any(map(vocabulary.mentions_rain, own)))
    if sign:
        raise Question(
            f"{table.name}: it has one value a year, but {sign}. Yearly totals, means and minima "
            "cannot be analysed. Is each value its year's largest?",
            "holds",
            {"maxima": "Yes, they are annual maxima"},
        )


def _size_of_totals(records: Records, unit: str | None, is_rain: bool) -> str | None:
    standard, factor = UNITS.get(unit or "mm", ("", 1))
    series = [own[~np.isnan(own)] * factor for own in records.values]
    series = [own for own in series if len(own) and own.mean() > 0]
    if standard != "mm" or not series:
        return None
    usual = np.median([np.median(own) for own in series])
    # Floods of that size vary more from year to year than totals of rain do.
    is_steady = np.median([own.std() / own.mean() for own in series]) < 0.3
    if usual > _TOTALS_FROM_MM and (unit or is_rain or is_steady):
        return f"values around {usual / factor:,.0f} look like a whole year's rain"
    return None


def _value_titles(table: CsvTable, layout: Layout) -> list[str]:
    return [table.header[at] for at in layout.all("value")]


def _in_the_table(table: CsvTable, layout: Layout, rows: Rows, records: Records) -> str | None:
    """A row or column of units may name any; a title's brackets may hold something else."""
    texts = {table.units[at] for at in layout.all("value") if at < len(table.units)}
    texts |= {text for at in layout.all("unit") for text in rows.texts[at].texts}
    texts = {re.sub(r"^[(\[](.*)[)\]]$", r"\1", text) for text in texts if text.strip("-–[]() ")}
    for text in texts:
        if not any_unit_named(text) and not is_unit_text(text):
            raise table.error(f"{quoted(text)} is not a unit. Write a short one, such as m or m/s.")
    for title in _value_titles(table, layout):
        text = (
            title if layout.kind == "long" and any_unit_named(title) else split_any_unit(title)[1]
        )
        if any_unit_named(text):
            texts.add(text)
        elif text and layout.kind == "long" and not minutes_in(text) and not table.options.unit:
            problem = f"{quoted(text)} is not a known unit. If it is the values', give it as such."
            table.notes.append(Note("unknown-unit", problem))
    units = {any_unit_named(text) or text for text in texts}
    if len(units) > 1:
        raise table.error(f"it mixes units ({listed(sorted(texts))}). Convert all to one.")
    if units == {"mm"} and records.duration and any("/d" in text.lower() for text in texts):
        return "mm/d"
    return next(iter(units), None)


def _above_the_table(table: CsvTable) -> str | None:
    if table.options.unit is not None:
        return None
    if rate := _RATE_ABOVE.search(table.preamble):
        raise Question(
            f"{table.name}: the lines above the table mention {quoted(rate[0])}. Which unit are "
            "the values in?",
            "unit",
            {unit: unit for unit in (*RATES, *UNITS)},
        )
    lines = "\n".join(filter(titles.says_maximum, table.preamble.splitlines()))
    named = {any_unit_named("".join(found)) for found in _IN_BRACKETS.findall(lines)} - {None}
    return stated_unit(table, "") or (named.pop() if len(named) == 1 else None)


def _falls_with_duration(records: Records) -> bool:
    pairs = list(pairwise(values for _, values in records.by_duration))
    falls = sum(np.count_nonzero(longer < shorter) for shorter, longer in pairs)
    return bool(falls > sum(np.count_nonzero(longer >= shorter) for shorter, longer in pairs))
