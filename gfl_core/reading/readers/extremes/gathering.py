"""The values of a table of extremes, once its layout is known."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gfl_core.reading.entries import Entries
from gfl_core.reading.readers import numbers
from gfl_core.reading.readers.csv_table import CsvTable, Rows
from gfl_core.reading.readers.extremes.durations import durations_across, minutes_in, row_durations
from gfl_core.reading.readers.extremes.years import read_years
from gfl_core.reading.readers.stations import hemisphere_columns
from gfl_core.reading.readers.tables.dating import read_dates
from gfl_core.reading.readers.tables.evidence import columns_of
from gfl_core.reading.readers.tables.layout import Layout
from gfl_core.reading.readers.tables.observations import check_finite
from gfl_core.reading.readers.tables.preamble import stated_site
from gfl_core.reading.readers.tables.row_stations import stations_of
from gfl_core.support.arrays import Dates, Floats, Ints
from gfl_core.support.messages import InputError, Note, listed, quoted


class Gathered(NamedTuple):
    """`month` is that in which the years start, if the table gives years and no dates."""

    entries: Entries
    rows: Rows
    sites: pd.DataFrame | None
    month: int | None
    spelling: str


def gather(table: CsvTable, layout: Layout) -> Gathered:
    columns = layout.all("value")
    described = [at for role in ("name", "lon", "lat") for at in layout.all(role)]
    described += hemisphere_columns(table) if layout.all("lon") else []
    labels = [at for role in ("id", "unit", "duration", "record_years") for at in layout.all(role)]
    rows = table.read([*layout.when, *labels, *described] or [0], columns)
    check_finite(table, layout, rows)
    if layout.kind == "wide":
        ids = tuple(table.header[at] or f"{table.stem} {at + 1}" for at in columns)
        stations = np.arange(len(ids))[None]
        sites = stated_site(table, ids[0]) if len(ids) == 1 else None
    else:
        coded, sites = stations_of(table, layout, rows, described)
        ids, stations = tuple(coded.texts), coded.codes.astype(np.int64)[:, None]
    dates, month, spelling = _dates(table, layout, rows)
    parts: tuple[Any, ...] = (
        stations,
        dates,
        rows.values,
        _minutes(table, layout, rows),
        rows.numbers[:, None],
    )
    # With dates down and stations across, nearly every cell is empty.
    filled = ~np.isnan(rows.values)
    filled |= not filled.any()
    parts = tuple(np.broadcast_to(part, filled.shape)[filled] for part in parts)
    return Gathered(Entries(ids, *parts), rows, sites, month, spelling)


def stated_record_years(table: CsvTable, layout: Layout, gathered: Gathered) -> Floats:
    """For each station, NaN if the list does not say."""
    entries, rows = gathered.entries, gathered.rows
    years = np.full(len(entries.ids), np.nan)
    for at in layout.all("record_years"):
        cells = rows.texts[at]
        for code, text in enumerate(cells.texts):
            if not numbers.meanings(text) and not numbers.is_missing(text):
                problem = f"{quoted(text)} is not a number of years of record. Correct it."
                raise table.error(problem, rows.numbers[cells.first_row_of(code)])
        given = np.array(list(map(numbers.any_number, cells.texts)))[cells.codes]
        given = given[rows.numbers.searchsorted(entries.rows)]
        np.fmax.at(years, entries.stations, given)
        for other in np.flatnonzero(given < years[entries.stations])[:1]:
            station = entries.stations[other]
            raise table.error(
                f"station {quoted(entries.ids[station])} has {given[other]:g} years of record "
                f"here, and {years[station]:g} in another row. Give it one number.",
                entries.rows[other],
            )
    return years


def _dates(table: CsvTable, layout: Layout, rows: Rows) -> tuple[Dates, int | None, str]:
    """Those of the rows as a column, or those of the columns as a row."""
    if layout.kind == "years":
        titles = [table.header[at] for at in layout.all("value")]
        days, month = read_years(table, titles, "", lambda problem, _: table.error(problem))
        return days[None], month, ""
    if [layout.roles[at] for at in layout.when] != ["year"]:
        days, positions, spelling = read_dates(table, layout, rows)
        return days[positions][:, None], None, spelling
    cells = rows.texts[layout.when[0]]

    def error(problem: str, at: int) -> InputError:
        return table.error(problem, rows.numbers[cells.first_row_of(at)])

    days, month = read_years(table, cells.texts, table.header[layout.when[0]], error)
    return days[cells.codes][:, None], month, ""


def _minutes(table: CsvTable, layout: Layout, rows: Rows) -> Ints:
    titles = [table.header[at] for at in layout.all("value")]
    if layout.kind == "durations":
        columns = columns_of(table)
        across = durations_across(table, [columns[at] for at in layout.all("value")])
        if len(across) < len(titles):
            raise table.error("each column of values needs a duration in its title, such as 1 h.")
        if not minutes_in(titles[0]):
            unit = "minutes" if int(titles[0]) in list(across.values())[:1] else "hours"
            text = (
                f"the titles {listed(titles)} are taken for durations in {unit}. If they are "
                "stations, set the layout to wide."
            )
            table.notes.append(Note("duration-unit", text))
        return np.array([list(across.values())])
    if (at := layout.one("duration")) is not None:
        return row_durations(table, rows, at)[:, None]
    return np.array([[(layout.kind == "long" and minutes_in(titles[0])) or 0]])
