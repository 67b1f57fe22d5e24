"""A user's table, from its text to what it holds: observations, stations or edges."""

from gfl_core.reading.options import ALL_COLUMNS
from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.csv_table import CsvTable, every_title
from gfl_core.reading.readers.dates import looks_like_date
from gfl_core.reading.readers.outcome import Reading, Unrecognised
from gfl_core.reading.readers.stations import coordinate_columns, read_station_table, station_roles
from gfl_core.reading.readers.tables.evidence import columns_of
from gfl_core.reading.readers.tables.labels import find_labels
from gfl_core.reading.readers.tables.layout import DATE_ROLES, Layout
from gfl_core.reading.readers.tables.observations import read_observations
from gfl_core.reading.readers.tables.values import find_values
from gfl_core.reading.readers.tables.when import find_dates
from gfl_core.reading.readers.vocabulary import plain
from gfl_core.support.messages import listed, quoted

_DATES_ACROSS = 3
_EDGE_TITLES = {"from", "to", "source", "target", "upstream", "downstream", "station1", "station2"}
# How the account of a reading starts, if the user can point at the table's columns.
OWN_TABLES = ("a column", "a row", "a month", "a yearbook", "one station", "station table")


def is_edge_list(table: CsvTable) -> bool:
    titles = [plain(title) for title in table.header if title]
    return len(titles) == 2 and _EDGE_TITLES.issuperset(titles)


def read_table(
    table: CsvTable, layout: Layout, lists_stations: bool, among_others: bool
) -> Reading:
    """`layout` is filled in with what was found, also if the table is then refused."""
    for at, role in table.pointed.items():
        layout.roles[at] = role
    layout.kind = table.options.layout or (
        "wide" if table.options.column == ALL_COLUMNS else "long"
    )
    for role in (*DATE_ROLES, "name", "unit"):
        if len(layout.all(role)) > 1:
            raise table.error(
                f"{every_title(table, layout.all(role))} all have the role {role}. Keep one."
            )
    # A sheet of remarks may well hold a date or two.
    remarks = (
        among_others
        and len(table.body.sample(5, 0)) < 5
        and table.column(vocabulary.DATE + vocabulary.YEAR) is None
        and not layout.when
    )
    if not lists_stations and not remarks and table.header:
        columns = columns_of(table)
        if find_dates(table, columns, layout):
            find_labels(table, columns, layout)
            find_values(table, columns, layout)
            return read_observations(table, layout)
    if not lists_stations and sum(map(looks_like_date, table.header[:20])) >= _DATES_ACROSS:
        raise Unrecognised(
            f"{table.name}: its dates run across the top. Turn the table, so that a row is a day."
        )
    if coordinate_columns(table) or (lists_stations and not among_others):
        layout.roles |= station_roles(table)
        return read_station_table(table)
    if is_edge_list(table) or (sum(map(bool, table.header)) == 2 and not among_others):
        return Reading(table.name, "edge list", edges=table)
    seen = listed([quoted(title) for title in table.header if title], 6)
    raise Unrecognised(
        f"{table.name}: no column is headed 'date' or holds dates (observations), none is 'lon' "
        f"and 'lat' (stations), and it is no agency's download. "
        + f"Its titles are {seen}. " * bool(seen)
        + "Compare it with the example files, or give its columns their roles."
    )
