"""An edge list: two station ids a row, under a header."""

from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.support.messages import quoted


def read_edge_table(table: CsvTable, ids: tuple[str, ...]) -> tuple[tuple[str, str], ...]:
    known = set(ids)
    if len(table.header) < 2 or any(table.header[2:]):
        raise table.error("an edge list has two columns, each of station ids. Keep just those.")
    if known.issuperset(table.header[:2]):
        raise table.error("the first row is an edge. Put a header above it, such as from,to.")
    rows = table.rows()[[0, 1]]
    for row, *pair in rows.itertuples():
        for station in pair:
            if station not in known:
                raise table.error(
                    f"this edge list names {quoted(station)}, which is not among the observed "
                    "stations. Correct the id or remove the row.",
                    row,
                )
    return tuple(zip(rows[0], rows[1], strict=True))
