"""Tables with a day a row, and a column for each of its hours or shorter steps."""

import re

import numpy as np

from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.tables.layout import Layout
from gfl_core.records.units import split_unit
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.support.messages import Note

_TITLE = re.compile(r"(\D*?)(\d\d?)(?::?([0-5]\d)(?::00)?)?(\D*)")
_FEWEST = 24
_MAY_BE_HOURS = Note(
    "may-be-hours",
    "its columns are numbered like the hours of a day, but are not read so. If they are "
    "hours, set the layout to hours.",
)


def times_across(table: CsvTable) -> dict[int, int]:
    """For columns whose titles go evenly through one day, the minute of each. Else empty."""
    fewest = 2 if table.options.layout == "hours" else _FEWEST
    for family in _numbered_alike(table):
        step, minutes = DAY_MINUTES / len(family), list(family.values())
        if len(family) >= fewest and minutes[0] in (0, step) and (np.diff(minutes) == step).all():
            return family
    return {}


def _numbered_alike(table: CsvTable) -> list[dict[int, int]]:
    families: dict[tuple[str, str], dict[int, int]] = {}
    for at, title in enumerate(table.header):
        match = _TITLE.fullmatch(title) if table.pointed.get(at, "value") == "value" else None
        if match and not vocabulary.mentions_flag(f"{match[1]} {match[4]}"):
            family = families.setdefault((match[1], match[4]), {})
            family[at] = 60 * int(match[2]) + int(match[3] or 0)
    return list(families.values())


def _says_hour(title: str) -> bool:
    return ":" in title or vocabulary.plain(re.sub(r"\d", "", title)) in vocabulary.HOUR


def _has_uneven_hours(table: CsvTable) -> bool:
    """One is lacking, or the day starts at another hour."""
    return any(
        len(family) >= _FEWEST - 2
        and max(family.values()) <= DAY_MINUTES
        and _says_hour(table.header[min(family)])
        for family in _numbered_alike(table)
    )


def find_hours(table: CsvTable, layout: Layout) -> bool:
    """Gives them their role. They could be stations, unless a column holds those."""
    options, times = table.options, times_across(table)
    if options.layout == "hours":
        if not times:
            raise table.error(
                "with a day a row, the titles must go evenly through the day, as 1 to 24 or 00:00 "
                "to 23:50 do."
            )
    elif options.layout or options.column or layout.all("value") or layout.kind == "monthly":
        return False
    elif not times or table.column(vocabulary.ID) is None or _has_daily_values(table, times):
        table.notes.extend([_MAY_BE_HOURS] * bool(times or _has_uneven_hours(table)))
        return False
    layout.kind = "hours"
    layout.roles |= dict.fromkeys(times, "value")
    return True


def _has_daily_values(table: CsvTable, times: dict[int, int]) -> bool:
    others = (title for at, title in enumerate(table.header) if at not in times)
    return any(
        vocabulary.plain(split_unit(title)[0]) in vocabulary.VALUE
        or vocabulary.mentions_water(title)
        for title in others
    )
