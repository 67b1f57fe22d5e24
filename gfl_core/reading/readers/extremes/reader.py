"""A table of annual maxima or a list of peaks, from its columns to a reading."""

import calendar
from dataclasses import replace

import numpy as np

from gfl_core.reading.entries import Entries, first_month_of, maxima_of, peaks_of
from gfl_core.reading.options import CHOICES, Question
from gfl_core.reading.quality import usual_codes
from gfl_core.reading.readers import numbers
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.extremes.columns import find_roles
from gfl_core.reading.readers.extremes.gathering import Gathered, gather, stated_record_years
from gfl_core.reading.readers.extremes.kinds import is_day_by_day, kind_shown
from gfl_core.reading.readers.extremes.quantity import check_not_totals, unit_of
from gfl_core.reading.readers.outcome import Reading
from gfl_core.reading.readers.stations import hemisphere_columns
from gfl_core.reading.readers.tables.cleaning import note_stated_codes
from gfl_core.reading.readers.tables.evidence import Column, columns_of
from gfl_core.reading.readers.tables.layout import Layout
from gfl_core.reading.readers.tables.observations import cautions, note_unread
from gfl_core.reading.readers.tables.preamble import stated_codes
from gfl_core.reading.readers.tables.when import without_days
from gfl_core.records.durations import duration_text
from gfl_core.records.model import KINDS, Kind, Records
from gfl_core.support.messages import InputError, Note, quoted

# A larger table that was refused as daily values is not parsed again on the off chance.
_MOST_TRIED = 1_000_000
_LAYOUTS = {
    "wide": "a column a station",
    "years": "a column a year",
    "durations": "a column a duration",
}


def read_yearly(table: CsvTable, layout: Layout) -> Reading:
    """`layout` has the columns of the years."""
    if table.options.lists_peaks:
        raise table.error(
            "a list of peaks needs each peak's date, and this table has only years. Add the "
            "dates, or read it as annual maxima."
        )
    table = _for_extremes(table)
    columns = columns_of(table)
    find_roles(table, columns, layout)
    gathered = gather(table, layout)
    entries = gathered.entries
    series_years = np.unique([entries.stations, entries.minutes, entries.dates.astype(int)], axis=1)
    if len(entries.values) > 3 * series_years.shape[1] and table.options.holds is None:
        if layout.kind == "years":
            raise table.error("its rows are not told apart. Give the stations' column its role.")
        raise without_days(table, columns, layout)
    return _reading(table, layout, gathered, "maxima")


def read_dated(table: CsvTable, layout: Layout, is_certain: bool) -> Reading | None:
    """`layout` has the columns of the dates. None if they may be days, unless `is_certain`."""
    table, options = _for_extremes(table), table.options
    try:
        columns = columns_of(table)
        find_roles(table, columns, layout)
        if not is_certain and _values_expected(table, columns, layout) > _MOST_TRIED:
            return None
        gathered = gather(table, layout)
    except InputError:
        if is_certain:
            raise
        return None
    entries = gathered.entries
    said = "peaks" if options.lists_peaks else options.holds
    if said:
        if is_day_by_day(entries):
            raise table.error(
                f"it holds daily values, not {KINDS[said]}. Read it as daily values, apart from "
                "other kinds; the fit then picks the peaks or maxima itself."
            )
        return _reading(table, layout, gathered, "peaks" if said == "peaks" else "maxima")
    kind = kind_shown(entries.only(~np.isin(entries.values, _codes(table, entries))))
    if kind == "daily":
        return None
    if kind == "peaks" and not layout.all("record_years"):
        raise Question(
            f"{table.name}: it has only a few days a year, as a list of peaks over a threshold "
            "has. Read as daily values, it would give levels far too high. What does it hold?",
            "holds",
            {name: CHOICES["holds"][name] for name in ("peaks", "maxima", "daily")},
        )
    return _reading(table, layout, gathered, kind)


def _values_expected(table: CsvTable, columns: list[Column], layout: Layout) -> float:
    a_row = sum(len(columns[at].filled) for at in layout.all("value")) / len(columns[0].cells)
    return a_row * table.body.content.count(b"\n")


def _for_extremes(table: CsvTable) -> CsvTable:
    """Among extremes a dash is no dry day."""
    options = replace(table.options, dash=table.options.dash or "missing")
    return replace(table, options=options, notes=list(table.notes))


def _codes(table: CsvTable, entries: Entries) -> tuple[float, ...]:
    stated = filter(numbers.looks_like_code, stated_codes(table))
    return (*table.options.missing_numbers, *stated, *usual_codes(entries.values))


def _reading(table: CsvTable, layout: Layout, gathered: Gathered, kind: Kind) -> Reading:
    options, entries = table.options, gathered.entries
    traces = [code for code in options.trace if not isinstance(code, str)]
    entries = replace(entries, values=np.where(np.isin(entries.values, traces), 0, entries.values))
    if kind == "peaks":
        _check_one_duration(table, layout, gathered)
        records = peaks_of(entries, table.name, options, _codes(table, entries))
        records = replace(records, record_years=stated_record_years(table, layout, gathered))
    else:
        layout.roles |= dict.fromkeys(layout.all("record_years"), "ignore")
        month = gathered.month or _first_month(table, entries)
        records = maxima_of(entries, month, table.name, options, _codes(table, entries))
    unit = unit_of(table, layout, gathered.rows, records)
    if kind == "maxima" and options.holds is None:
        check_not_totals(table, layout, records, unit or options.unit)
    note_stated_codes(table, records)
    note_unread(table, layout, [*hemisphere_columns(table), *table.filters])
    alone = layout.kind == "wide" and len(records.ids) == 1
    return Reading(
        table.name,
        "; ".join(filter(None, (_in_words(table, layout, records), gathered.spelling))),
        records,
        unit,
        gathered.sites,
        notes=(*dict.fromkeys(table.notes), *cautions(table, layout, records)),
        other_id=table.stem if alone and options.column is None else None,
    )


def _first_month(table: CsvTable, entries: Entries) -> int:
    if table.options.first_month:
        return table.options.first_month
    missing = np.isnan(entries.values) | np.isin(entries.values, _codes(table, entries))
    month = first_month_of(entries.only(~missing))
    text = (
        f"by the dates of the maxima, its years are taken to start in {calendar.month_name[month]}."
        " If they do not, set the first month."
    )
    table.notes.append(Note("first-month", text, "info"))
    return month


def _check_one_duration(table: CsvTable, layout: Layout, gathered: Gathered) -> None:
    if len(np.unique(gathered.entries.minutes)) < 2:
        return
    problem = f"{table.name}: a list of peaks can have only one duration. Which is meant?"
    if (at := layout.one("duration")) is None:
        titles = map(table.title, layout.all("value"))
        raise Question(problem, "column", {title: title for title in titles})
    pairs = [f"{table.title(at)}={cell}" for cell in gathered.rows.texts[at].texts]
    problem += f" If {quoted(table.title(at))} says how long each event lasted, ignore that column."
    raise Question(problem, "where", {pair: pair for pair in pairs})


def _in_words(table: CsvTable, layout: Layout, records: Records) -> str:
    column = f"from the column {quoted(table.title(layout.all('value')[0]))}"
    parts = [KINDS[records.kind], _LAYOUTS.get(layout.kind, column)]
    if layout.kind != "wide" and not layout.all("id"):
        parts.append("of one station, named after the file or sheet")
    if durations := [duration_text(minutes) for minutes in records.layers if minutes]:
        parts.append(f"for {', '.join(durations)}")
    if where := [f"{table.title(at)} is {value}" for at, value in table.filters.items()]:
        parts.append(f"where {' and '.join(where)}")
    return ", ".join(parts)
