"""Values finer than a day from a user's table, once its layout is known."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from gfl_core.reading.namesakes import told_apart
from gfl_core.reading.options import Question, ReadOptions
from gfl_core.reading.readers import numbers, vocabulary
from gfl_core.reading.readers.csv_table import TRACE, CsvTable, Rows
from gfl_core.reading.readers.gatherer import Gatherer
from gfl_core.reading.readers.outcome import Reading
from gfl_core.reading.readers.parts import rows_in_parts
from gfl_core.reading.readers.stations import hemisphere_columns
from gfl_core.reading.readers.tables.clock_columns import dates_from_parts, stamps_for
from gfl_core.reading.readers.tables.evidence import Column
from gfl_core.reading.readers.tables.hours import times_across
from gfl_core.reading.readers.tables.layout import Layout
from gfl_core.reading.readers.tables.observations import (
    cautions,
    check_finite,
    in_words,
    note_unread,
    wide_ids,
)
from gfl_core.reading.readers.tables.preamble import stated_codes, stated_site
from gfl_core.reading.readers.tables.row_stations import stations_of
from gfl_core.reading.readers.tables.step_units import unit_of_steps
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.support.arrays import Floats
from gfl_core.support.messages import quoted

_STARTS = re.compile(r"start\w*|begin\w*|from|von|anfang|debut|inicio")
_ENDS = re.compile(r"end|ending|ende|endtime|until|to|bis|fin")


def read_steps(table: CsvTable, columns: list[Column], layout: Layout) -> Reading:
    described = [at for role in ("name", "lon", "lat") for at in layout.all(role)]
    described += hemisphere_columns(table) if layout.all("lon") else []
    text = [*layout.when, *layout.clock, *layout.all("id"), *layout.all("unit"), *described]
    gatherer, stamps = Gatherer(table.name), stamps_for(layout)
    places, unit_cells, unit = list[pd.DataFrame](), set[str](), None
    times = times_across(table) if layout.kind == "hours" else {}
    across = np.array([times[at] for at in layout.all("value")] if times else [0])
    watched = _constant_so_far(table, columns, layout)
    for rows in rows_in_parts(table, [*text, *watched], layout.all("value")):
        _check_still_constant(table, rows, watched)
        check_finite(table, layout, rows)
        unit_cells |= {cell for at in layout.all("unit") for cell in rows.texts[at].texts}
        unit = unit_of_steps(table, layout, unit_cells)
        minutes = stamps.minutes(table, rows, dates_from_parts(table, layout, rows))
        values = _with_traces(table, rows)
        if layout.kind == "wide":
            for station, own in zip(wide_ids(table, layout), values.T, strict=True):
                gatherer.add([station], None, minutes, np.ascontiguousarray(own))
        else:
            stations, sites = stations_of(table, layout, rows, described)
            codes = stations.codes.repeat(len(across))
            gatherer.add(stations.texts, codes, (minutes[:, None] + across).ravel(), values.ravel())
            places += [] if sites is None else [sites]
    spelling = stamps.spelling or "dates from separate columns"
    reading = gatherer.reading(
        f"{in_words(table, layout)}; {spelling}, with times",
        _with_what_it_states(table, layout, stamps.has_hour_24 or DAY_MINUTES in across),
        unit,
        has_hour_24=stamps.has_hour_24,
        offset=min(stamps.offsets, default=None),
    )
    assert reading.records
    note_unread(table, layout, [*described, *table.filters])
    alone = layout.kind == "wide" and len(reading.records.ids) == 1
    return replace(
        reading,
        sites=stated_site(table, reading.records.ids[0]) if alone else _joined(table, places),
        notes=(*dict.fromkeys(table.notes), *cautions(table, layout, reading.records)),
        other_id=table.stem if alone and table.options.column is None else None,
    )


def _constant_so_far(table: CsvTable, columns: list[Column], layout: Layout) -> dict[int, str]:
    """Beyond the opening of a large file, such a column may yet tell gauges or variables apart."""
    return {
        column.at: column.filled[0]
        for column in (layout.free(columns) if table.rest else ())
        if column.is_constant
        and column.could_be_ids
        and column.at not in table.filters
        and not vocabulary.mentions_flag(column.title)
    }


def _check_still_constant(table: CsvTable, rows: Rows, watched: dict[int, str]) -> None:
    for at, first in watched.items():
        if others := sorted(set(rows.texts[at].texts) - {first, ""}):
            title = table.title(at)
            raise Question(
                f"{table.name}: the column {quoted(title)} holds {quoted(first)}, and later "
                f"{quoted(others[0])}. Are these different gauges? If they are different "
                "variables, filter the rows instead.",
                "role",
                {f"{title}=id": "yes", f"{title}=ignore": "no"},
            )


def _with_traces(table: CsvTable, rows: Rows) -> Floats:
    traces = [code for code in table.options.trace if not isinstance(code, str)]
    if not traces or not (found := np.isin(rows.values, traces)).any():
        return rows.values
    table.notes.append(TRACE)
    return np.where(found, 0, rows.values)


def _with_what_it_states(table: CsvTable, layout: Layout, has_hour_24: bool) -> ReadOptions:
    """Codes for missing, and which end of its step a stamp is."""
    titles = [table.header[at] for at in (*layout.all("date"), *layout.clock)]
    words = [word for title in titles for word in vocabulary.words(title)]
    starts, ends = (any(map(pattern.fullmatch, words)) for pattern in (_STARTS, _ENDS))
    shown = "end" if has_hour_24 or (ends and not starts) else "start" if starts > ends else None
    codes = filter(numbers.looks_like_code, stated_codes(table))
    options = table.options
    return replace(options, stamps=options.stamps or shown, missing=(*options.missing, *codes))


def _joined(table: CsvTable, places: list[pd.DataFrame]) -> pd.DataFrame | None:
    """Namesakes are told apart within each part, so none may be left between the parts."""
    if len(places) < 2:
        return places[0] if places else None
    sites = pd.concat(places, ignore_index=True).drop_duplicates()
    if told_apart(sites, table.name, table.options) != sites["station"].tolist():
        raise table.error("different gauges share an id in this long table. Give each its own.")
    return sites
