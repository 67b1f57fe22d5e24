"""Tables with a day a row, and a column for each of its hours or shorter steps."""

import re

import numpy as np

from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.tables.layout import Layout
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.support.messages import Note

_TITLE = re.compile(r"(\D*?)(\d\d?)(?:(:?)([0-5]\d)(?::00)?)?(\D*)")
_FEWEST = 24
MAY_BE_HOURS = Note(
    "may-be-hours",
    "its columns are numbered like the hours of a day, but are read as stations. If they are "
    "hours, set the layout to hours.",
)


def times_across(table: CsvTable) -> dict[int, int]:
    """For columns whose titles go evenly through one day, the minute of each. Else empty."""
    families: dict[tuple[str, str], dict[int, int]] = {}
    for at, title in enumerate(table.header):
        if table.pointed.get(at, "value") == "value" and (match := _TITLE.fullmatch(title)):
            family = families.setdefault((match[1], match[5]), {})
            family[at] = 60 * int(match[2]) + int(match[4] or 0)
    fewest = 2 if table.options.layout == "hours" else _FEWEST
    for (before, after), family in families.items():
        step, minutes = DAY_MINUTES / len(family), list(family.values())
        is_flag = vocabulary.mentions_flag(f"{before} {after}")
        is_even = len(family) >= fewest and minutes[0] in (0, step)
        if is_even and not is_flag and (np.diff(minutes) == step).all():
            return family
    return {}


def find_hours(table: CsvTable, layout: Layout) -> bool:
    """Gives them their role. Bare numbers could be stations, unless a column holds those."""
    options, times = table.options, times_across(table)
    if options.layout == "hours" and not times:
        raise table.error(
            "with a day a row, the titles must go evenly through the day, as 1 to 24 or 00:00 to "
            "23:50 do."
        )
    if not times or options.layout not in (None, "hours") or layout.kind == "monthly":
        return False
    title = table.header[next(iter(times))]
    is_evident = ":" in title or vocabulary.plain(re.sub(r"\d", "", title)) in vocabulary.HOUR
    is_evident |= table.column(vocabulary.ID) is not None
    if options.layout is None and (options.column or layout.all("value") or not is_evident):
        table.notes.extend([] if options.column or layout.all("value") else [MAY_BE_HOURS])
        return False
    layout.kind = "hours"
    layout.roles |= dict.fromkeys(times, "value")
    return True
