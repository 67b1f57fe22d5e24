"""Each row's station, from the columns of ids, names and places, or from the file's name."""

import numpy as np
import pandas as pd

from gfl_core.reading.namesakes import told_apart
from gfl_core.reading.options import Question
from gfl_core.reading.readers.coded import Coded, combinations
from gfl_core.reading.readers.csv_table import CsvTable, Rows
from gfl_core.reading.readers.stations import sites_in
from gfl_core.reading.readers.tables.layout import Layout
from gfl_core.reading.readers.tables.preamble import stated_site
from gfl_core.reading.readers.tables.values import EACH_A_STATION
from gfl_core.support.arrays import Dates
from gfl_core.support.messages import quoted


def stations_of(
    table: CsvTable, layout: Layout, rows: Rows, described: list[int]
) -> tuple[Coded, pd.DataFrame | None]:
    """Each row's station, and what the table says of them."""
    ids = layout.all("id")
    if not ids and not described:
        return Coded(np.zeros(len(rows), np.int8), Coded.of([table.stem]).distinct), stated_site(
            table, table.stem
        )
    if len(ids) == 1 and not described:
        stations, sites = rows.texts[ids[0]], None
    else:
        columns = [*ids, *described]
        codes, own = combinations([rows.texts[at] for at in columns])
        first_rows = np.empty(len(own[0]), dtype=np.int64)
        for start in range(0, len(codes), 2**17)[::-1]:
            positions = np.arange(start, min(start + 2**17, len(codes)))[::-1]
            first_rows[codes[positions]] = positions
        cells = pd.DataFrame(
            {
                at: np.array(rows.texts[at].texts, dtype=object)[part]
                for at, part in zip(columns, own, strict=True)
            },
            rows.numbers[first_rows],
        )
        names = (
            [" ".join(filter(None, row)) for row in cells[ids].to_numpy()]
            if ids
            else [table.stem] * len(cells)
        )
        found = sites_in(
            table, cells, pd.Series(names, cells.index), layout.one("name"), bool(layout.all("lon"))
        )
        found["station"] = told_apart(found, table.name, table.options)
        by_place = Coded.of(found["station"].tolist())
        stations, sites = (
            Coded(by_place.codes[codes], by_place.distinct),
            found if described else None,
        )
    if "" in stations.texts:
        row = rows.numbers[stations.is_("").argmax()]
        raise table.error("the station id is empty. Fill it in or remove the row.", row)
    if sites is None and len(stations.texts) == 1:
        sites = stated_site(table, stations.texts[0])
    return stations, sites


def check_ids(
    table: CsvTable, layout: Layout, rows: Rows, stations: Coded, dates: Dates | None
) -> None:
    """`dates` is None if any occurs twice."""
    ids = layout.all("id")
    if (
        dates is None
        or not ids
        or table.options.column
        or ids[0] in table.pointed
        or layout.kind != "long"
    ):
        return
    changes = np.count_nonzero(np.diff(stations.codes[np.argsort(dates)]))
    if changes > max(0.1 * len(rows), len(rows) > 2):
        title = quoted(table.title(ids[0]))
        problem = f"the column {title} changes from day to day, as values do. Is it a station?"
        as_ids = {table.title(layout.all("value")[0]): f"it holds the values, and {title} the ids"}
        raise Question(f"{table.name}: {problem}", "column", EACH_A_STATION | as_ids)
