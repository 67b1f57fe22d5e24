"""A user's table, from its text to what it holds: observations, stations or edges."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from gfl_core.reading.options import ALL_COLUMNS
from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.csv_table import CsvTable, every_title
from gfl_core.reading.readers.dates import looks_like_date
from gfl_core.reading.readers.extremes.columns import find_roles
from gfl_core.reading.readers.extremes.kinds import look_daily
from gfl_core.reading.readers.extremes.reader import read_dated
from gfl_core.reading.readers.outcome import Reading, Unrecognised
from gfl_core.reading.readers.stations import coordinate_columns, read_station_table, station_roles
from gfl_core.reading.readers.tables.clock_columns import sub_daily_layout
from gfl_core.reading.readers.tables.evidence import Column, columns_of
from gfl_core.reading.readers.tables.hours import find_hours
from gfl_core.reading.readers.tables.labels import find_labels
from gfl_core.reading.readers.tables.layout import DATE_ROLES, Layout
from gfl_core.reading.readers.tables.observations import read_observations
from gfl_core.reading.readers.tables.steps import read_steps
from gfl_core.reading.readers.tables.values import find_values
from gfl_core.reading.readers.tables.when import find_dates
from gfl_core.reading.readers.vocabulary import plain
from gfl_core.records.model import KINDS
from gfl_core.support.messages import InputError, listed, quoted

_DATES_ACROSS = 3
_EDGE_TITLES = {"from", "to", "source", "target", "upstream", "downstream", "station1", "station2"}
# How the account of a reading starts, if the user can point at the table's columns.
OWN_TABLES = (
    *("a column", "a row", "a month", "a yearbook", "one station", "station table"),
    *KINDS.values(),
)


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
    for role in (*DATE_ROLES, "time", "minute", "name", "unit"):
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
            return _read_dated(table, columns, layout)
    if not lists_stations and sum(map(looks_like_date, table.header[:20])) >= _DATES_ACROSS:
        raise Unrecognised(
            f"{table.name}: its dates run across the top. Turn the table, so that a row is a day."
        )
    if (
        coordinate_columns(table)
        or _lists_record_years(table)
        or (lists_stations and not among_others)
    ):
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


def _lists_record_years(table: CsvTable) -> bool:
    return {"id", "record_years"} <= set(station_roles(table).values())


def _read_dated(table: CsvTable, columns: list[Column], layout: Layout) -> Reading:
    """As daily values, unless the user says otherwise or they turn out to be extremes."""
    options, dated = table.options, dict(layout.roles)
    as_extremes = partial(_read_extremes, replace(table, notes=list(table.notes)), dated, layout)
    if options.lists_peaks or options.holds == "maxima" or options.layout == "durations":
        if layout.kind != "monthly" and (reading := as_extremes(is_certain=True)):
            return reading
        if options.layout == "durations":
            raise table.error("only annual maxima can have a column a duration.")
    if options.layout == "years":
        raise table.error("its titles are not years, such as 1990 or 1990/91.")
    is_open = not (options.holds or options.coarse or layout.kind == "monthly")
    if find_hours(table, layout):
        find_labels(table, columns, layout)
        return read_steps(table, columns, layout)
    if timed := sub_daily_layout(table, columns, layout):
        # The maxima of one storm's durations may each have their own time.
        if is_open and _has_durations(table, columns, layout) and (found := as_extremes(False)):
            return found
        if table.rest:
            table.rest.claim()
        layout.roles = timed.roles
        find_values(table, columns, layout)
        return read_steps(table, columns, layout)
    try:
        find_labels(table, columns, layout)
        find_values(table, columns, layout)
        daily = read_observations(table, layout)
    except InputError:
        if is_open and (reading := as_extremes(is_certain=False)):
            return reading
        raise
    if is_open and daily.records and not look_daily(daily.records):
        return as_extremes(is_certain=True) or daily
    return daily


def _has_durations(table: CsvTable, columns: list[Column], dated: Layout) -> bool:
    layout = Layout(dated.kind, dict(dated.roles))
    with suppress(InputError):
        find_roles(replace(table, notes=[]), columns, layout)
    return any(not columns[at].is_constant for at in layout.all("duration"))


def _read_extremes(
    table: CsvTable, dated: dict[int, str], layout: Layout, is_certain: bool
) -> Reading | None:
    """`layout` is left as it was if they are none."""
    before = layout.kind, layout.roles
    layout.roles = dict(dated)
    if (reading := read_dated(table, layout, is_certain)) is None:
        layout.kind, layout.roles = before
    return reading
