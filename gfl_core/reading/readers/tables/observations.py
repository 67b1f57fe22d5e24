"""Daily values from a user's table, once its layout is known."""

import unicodedata
from collections.abc import Iterator

import numpy as np

from gfl_core.reading.grid import Cells, check_size, to_records
from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.csv_table import CsvTable, Rows, every_title
from gfl_core.reading.readers.outcome import Reading
from gfl_core.reading.readers.stations import hemisphere_columns
from gfl_core.reading.readers.tables.cleaning import finished
from gfl_core.reading.readers.tables.dating import read_dates
from gfl_core.reading.readers.tables.layout import Layout
from gfl_core.reading.readers.tables.months import month_cells
from gfl_core.reading.readers.tables.preamble import stated_site, stated_unit
from gfl_core.reading.readers.tables.row_stations import check_ids, stations_of
from gfl_core.reading.readers.vocabulary import plain
from gfl_core.records.model import Records, unlocated_records
from gfl_core.records.units import split_unit, unit_named
from gfl_core.support.arrays import Codes, Dates
from gfl_core.support.messages import Note, listed, quoted


def read_observations(table: CsvTable, layout: Layout) -> Reading:
    described = [at for role in ("name", "lon", "lat") for at in layout.all(role)]
    sides = hemisphere_columns(table) if layout.all("lon") else []
    text = [*layout.when, *layout.all("id"), *layout.all("unit"), *described, *sides]
    rows = table.read(text, layout.all("value"))
    check_finite(table, layout, rows)
    dates, days, spelling = read_dates(table, layout, rows)
    unit = _stated_unit(table, layout, rows)
    sites, fillers = None, list[float]()
    if layout.kind == "wide":
        records = _wide(table, layout, rows, dates, days)
    else:
        stations, sites = stations_of(table, layout, rows, [*described, *sides])
        check_ids(table, layout, rows, stations, dates[days] if len(rows) == len(dates) else None)
        if layout.kind == "monthly":
            cells, fillers = month_cells(table, stations, dates[days], rows.values, rows.numbers)
        else:
            cells = Cells(
                tuple(stations.texts),
                stations.codes,
                dates,
                rows.values[:, 0],
                lambda at: f"row {rows.numbers[at]}",
                days,
            )
        records = to_records(cells, table.name, table.options)
    records = finished(table, records, fillers)
    note_unread(table, layout, [*sides, *table.filters])
    alone = layout.kind == "wide" and len(records.ids) == 1
    sites = stated_site(table, records.ids[0]) if alone else sites
    return Reading(
        table.name,
        f"{in_words(table, layout)}; {spelling}",
        records,
        unit,
        sites,
        notes=(*dict.fromkeys(table.notes), *cautions(table, layout, records)),
        other_id=table.stem if alone and table.options.column is None else None,
    )


def in_words(table: CsvTable, layout: Layout) -> str:
    column = quoted(table.title(layout.all("value")[0]))
    words = {
        "wide": "a column a station",
        "monthly": "a month a row",
        "hours": "a row a day, with a column a step",
        "long": f"a row a value, from the column {column}"
        if layout.all("id")
        else f"one station, named after the file or sheet, from the column {column}",
    }[layout.kind]
    where = [f"{table.title(at)} is {value}" for at, value in table.filters.items()]
    return f"{words}, where {' and '.join(where)}" if where else words


def wide_ids(table: CsvTable, layout: Layout) -> tuple[str, ...]:
    return tuple(table.header[at] or f"{table.stem} {at + 1}" for at in layout.all("value"))


def _wide(table: CsvTable, layout: Layout, rows: Rows, dates: Dates, days: Codes) -> Records:
    ids = wide_ids(table, layout)
    check_size(len(ids), dates, table.name)
    given, dates = rows.values, dates[days]
    order = np.argsort(dates, kind="stable")
    if (np.diff(dates[order]).astype(int) > 0).all():
        values = given.T if (np.diff(order) == 1).all() else given[order].T
        return unlocated_records(dates[order], np.ascontiguousarray(values), ids)
    cells = Cells(
        ids,
        np.tile(np.arange(len(ids), dtype=np.int32), len(dates)),
        dates,
        given.ravel(),
        lambda at: f"row {rows.numbers[at // len(ids)]}",
        np.arange(len(dates), dtype=np.int32).repeat(len(ids)),
    )
    return to_records(cells, table.name, table.options)


def check_finite(table: CsvTable, layout: Layout, rows: Rows) -> None:
    infinite = np.isinf(rows.values)
    if infinite.any():
        row, at = np.argwhere(infinite)[0]
        problem = (
            f"the value in the column {quoted(table.title(layout.all('value')[at]))} is infinite."
        )
        raise table.error(f"{problem} Correct it or leave it empty.", rows.numbers[row])


def _stated_unit(table: CsvTable, layout: Layout, rows: Rows) -> str | None:
    """From the titles, a row of units, a column of them, or the lines above."""
    values = layout.all("value")
    texts, title = (
        {table.units[at] for at in values if at < len(table.units)},
        table.header[values[0]],
    )
    if layout.kind == "long":
        texts |= {split_unit(title)[1] or (title if unit_named(title) else "")}
    else:
        stated = {split_unit(table.header[at])[1] for at in values}
        texts |= stated if any(map(unit_named, stated)) else set()
    for at in layout.all("unit"):
        texts |= set(rows.texts[at].texts)
    units = {unit_named(text) for text in texts if text.strip("-–[]() ")}
    if len(units) > 1:
        raise table.error(f"it mixes units ({listed(sorted(texts))}). Convert all to one.")
    if units == {None}:
        taken = f"taken for {table.options.unit}" if table.options.unit else "as they stand"
        text = f"the unit {quoted(max(texts))} is not known, so the values are {taken}."
        table.notes.append(Note("unknown-unit", text))
    return units.pop() if units else stated_unit(table, title)


def note_unread(table: CsvTable, layout: Layout, also_used: list[int]) -> None:
    """In a wide table a station could be among them, so there it is a warning."""
    used = {at for at, role in layout.roles.items() if role != "ignore"} | set(also_used)
    unread = [at for at in range(len(table.header)) if at not in used]
    untitled = [at for at in unread if not table.header[at]]
    rows = table.body.sample(20, 20) if untitled else []
    # Row numbers, and what a closing separator makes, hold nothing to speak of.
    idle = {at for at in untitled if not any(cells[at] for cells in rows if at < len(cells))}
    idle |= {at for at in unread if plain(table.header[at]) in vocabulary.INDEX}
    idle |= {0} if table.header_row and not table.header[0] else set()
    if not (unread := [at for at in unread if at not in idle]):
        return
    text = f"not read: the column{'s' * (len(unread) > 1)} {every_title(table, unread)}."
    if layout.kind == "wide" and not set(unread) <= set(table.pointed):
        remedy = "If each column is a station, set the column option to *."
        table.notes.append(Note("ignored-columns", f"{text} {remedy}"))
    else:
        table.notes.append(Note("ignored-columns", text, "info"))


def cautions(table: CsvTable, layout: Layout, records: Records) -> Iterator[Note]:
    """What was read as it stands, but may have been meant otherwise."""
    years = {str(date)[:4] for date in records.dates[[0, -1]]}
    if records.ids == (table.stem,) and years == {table.stem}:
        yield Note(
            "year-as-id",
            "it is named after its year, and read as a station of that name. Add a station "
            "column to join the years.",
        )
    spellings: dict[str, list[str]] = {}
    for station in records.ids:
        key = "".join(unicodedata.normalize("NFKC", station).casefold().split()).rstrip(".")
        spellings.setdefault(key, []).append(quoted(station))
    if alike := [" and ".join(each) for each in spellings.values() if len(each) > 1]:
        yield Note(
            "ids-alike",
            f"some ids look alike, but are read as different stations: {listed(alike)}. If they "
            "are one gauge, spell it one way.",
        )
    if layout.kind == "wide" and len(records.dates) > 20:
        for at in np.flatnonzero((np.diff(records.values[:, :21]) == 1).all(axis=1)):
            yield Note(
                "row-counter",
                f"the column {quoted(records.ids[at])} counts the rows, yet is read as a "
                "station. Leave it out.",
            )
