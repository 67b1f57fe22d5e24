"""Which columns of a table of extremes hold the stations, the durations and the values."""

from gfl_core.reading.options import ALL_COLUMNS, Question
from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.dates import MONTHS
from gfl_core.reading.readers.extremes import titles
from gfl_core.reading.readers.extremes.durations import durations_across, is_duration_column
from gfl_core.reading.readers.tables.evidence import Column
from gfl_core.reading.readers.tables.labels import find_labels
from gfl_core.reading.readers.tables.layout import Layout
from gfl_core.reading.readers.tables.values import EACH_A_STATION, station_columns
from gfl_core.reading.readers.tables.yearbook import ROMAN
from gfl_core.support.messages import listed

_SEASONS = (
    *("djf", "mam", "jja", "son", "winter", "spring", "summer", "autumn", "fall", "sommer"),
    *("q1", "q2", "q3", "q4"),
)
_NO_VALUES = (*vocabulary.NEVER_VALUES, *vocabulary.DATE, *titles.YEARS, *titles.BESIDE)


def find_roles(table: CsvTable, columns: list[Column], layout: Layout) -> None:
    """`layout` has the years or dates already."""
    options = table.options
    if layout.kind != "years":
        layout.kind = options.layout or ("wide" if options.column == ALL_COLUMNS else "long")
    if layout.kind == "years" and not layout.all("value"):
        raise table.error("no column of values has a year as its title, such as 1990 or 1990/91.")
    for column in layout.free(columns):
        if column.key in vocabulary.RECORD_YEARS and not layout.all("record_years"):
            layout.roles[column.at] = "record_years"
        elif is_duration_column(column) and not layout.all("duration"):
            layout.roles[column.at] = "duration"
        elif column.is_dates or column.key in (*vocabulary.DATE, *vocabulary.MONTH):
            layout.roles[column.at] = "ignore"
    find_labels(table, columns, layout)
    free = [column for column in layout.free(columns) if column.at not in table.filters]
    if layout.kind != "years":
        _find_values(table, columns, free, layout)
    elif not layout.all("id") and len(columns[0].cells) > 1:
        labels = [c for c in free if c.at < min(layout.all("value")) and c.filled]
        layout.roles |= {column.at: "id" for column in labels[:1]}


def _find_values(
    table: CsvTable, columns: list[Column], free: list[Column], layout: Layout
) -> None:
    chosen = table.named(table.options.column or "")
    if chosen is not None and not layout.all("value"):
        layout.roles[chosen] = "value"
    pointed = [columns[at] for at in layout.all("value")]
    measured = [
        column
        for column in free
        if not column.is_text
        and (column.filled or (column.title and not layout.all("id")))
        and (column.title or not table.header_row)
        and column.key not in _NO_VALUES
        and not (vocabulary.mentions_flag(column.title) and not titles.says_maximum(column.title))
    ]
    is_open = table.options.layout is None and layout.kind == "long"
    if is_open and not pointed:
        _check_not_months(table, measured)
    if layout.kind == "durations" or (is_open and not layout.all("duration")):
        offered = pointed if is_open and pointed else [*pointed, *measured]
        across = durations_across(table, offered)
        if len(across) > 1 or layout.kind == "durations":
            if not across:
                raise table.error("its titles are not different durations, such as 10 min or 1 h.")
            layout.kind, layout.roles = "durations", layout.roles | dict.fromkeys(across, "value")
            return
    if is_open and not layout.all("id") and _are_stations(table, pointed, measured):
        layout.kind = "wide"
        free = [] if pointed else free
    if layout.kind == "wide":
        every = table.options.column == ALL_COLUMNS
        free = [column for column in free if every or column.key not in _NO_VALUES]
        layout.roles |= dict.fromkeys(station_columns(table, free, layout), "value")
    elif len(pointed) > 1:
        raise table.error("only one column can hold the values here. Ignore the others.")
    elif not pointed:
        layout.roles[_value_column(table, measured, layout)] = "value"


def _check_not_months(table: CsvTable, measured: list[Column]) -> None:
    keys = [column.key for column in measured]
    numbered = [key.lstrip("m0") for key in keys if key[-1:].isdecimal()]
    if (
        sum(key in MONTHS for key in keys) >= 3
        or sum(key in ROMAN for key in keys) >= 6
        or sum(key in _SEASONS for key in keys) >= 2
        or sorted(numbered) == sorted(map(str, range(1, 13)))
    ):
        raise table.error(
            "this is a table of monthly or seasonal values, not of daily values or annual maxima. "
            "If one column holds each year's maximum, name it as the column of values."
        )


def _are_stations(table: CsvTable, pointed: list[Column], measured: list[Column]) -> bool:
    if pointed or not table.header_row:
        return len(pointed) > 1
    named = [c for c in measured if c.key not in vocabulary.SUMMARY]
    if len(named) == 1 and len(measured) > 1:
        return False
    return bool(named) and not any(titles.names_a_quantity(column.title) for column in named)


def _value_column(table: CsvTable, measured: list[Column], layout: Layout) -> int:
    if not measured:
        raise table.error("there is no column of values. Add one, headed 'value'.")
    quantities = [column for column in measured if titles.names_a_quantity(column.title)]
    # Without ids, a column of an unknown title could be a station.
    is_settled = layout.all("id") or quantities == measured
    for likely in (
        measured,
        [c for c in measured if c.key == "value"],
        [c for c in measured if is_settled and titles.says_maximum(c.title)],
        quantities if is_settled else [],
    ):
        if len(likely) == 1:
            return likely[0].at
    choices = {
        table.title(c.at): table.title(c.at) if c.title else f"such as {listed(c.filled[:3])}"
        for c in measured[:30]
    }
    choices |= {} if layout.all("id") else EACH_A_STATION
    raise Question(f"{table.name}: which column holds the values?", "column", choices)
