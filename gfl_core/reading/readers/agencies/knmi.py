"""KNMI: rain gauges and weather stations."""

import re

import numpy as np

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers.agencies.common import column, named_rows, one_site, records_of
from gfl_core.reading.readers.agencies.steps import as_published, positions, step_table
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.gatherer import Gatherer
from gfl_core.reading.readers.outcome import Reading, look_alike
from gfl_core.reading.readers.parts import rows_in_parts
from gfl_core.reading.readers.stamped_rows import Stamps
from gfl_core.reading.readers.text import Text


def read(text: Text, options: ReadOptions) -> Reading | None:
    line = text.line_matching(r"#?\s*STN,\s*YYYYMMDD")
    if line is None:
        if text.mentions("(KNMI)") and text.line_matching(r"#?\s*STN,\s*YYYY") is not None:
            raise look_alike(text.name, "a KNMI file of monthly values")
        return None
    # Lines end with a comma in some files and not in others.
    width = text.head[line].rstrip(", ").count(",")
    closing = re.compile(rb"(?m)^((?:[^,\n]*,){%d}[^,\n]*), *$" % width)
    text = text.edited(lambda lines: re.sub(rb"(?m)^# *$", b"", closing.sub(rb"\1", lines)))
    table = step_table(text, line, ",", options)
    if hour := next((title for title in ("HH", "H") if title in table.header), None):
        return _hours(table, hour)
    table, rows = named_rows(text, line, ",", options)
    if "RD" not in rows and "RH" not in rows:
        raise look_alike(text.name, "a KNMI file without the column RD or RH")
    values = column(table, rows, "RD" if "RD" in rows else "RH")
    values = np.where(values == -1, 0, values)  # Less than 0.05 mm.
    records = records_of(
        text.name, options, rows.iloc[:, 0], table.dates(rows["YYYYMMDD"])[0], values
    )
    named = re.fullmatch(r"neerslaggeg_(.+)_\d+", text.stem)
    sites = one_site(records.ids[0], named[1], "", "") if named else None
    how = "KNMI rain gauge; a day ends at 08 UTC" if "RD" in rows else "KNMI weather station"
    return Reading(text.name, how, records, "0.1mm", sites)


def _hours(table: CsvTable, title: str) -> Reading:
    if "RH" not in table.header:
        raise look_alike(table.name, "a KNMI file of hourly values without the column RH")
    date, hour, rain = positions(table, ("YYYYMMDD", title, "RH"))
    gatherer, stamps = Gatherer(table.name), Stamps(date, hour)
    for rows in rows_in_parts(table, [0, date, hour], [rain]):
        ids, depths = rows.texts[0], np.where(rows.values == -1, 0, rows.values)[:, 0]
        gatherer.add(ids.texts, ids.codes, stamps.minutes(table, rows), depths, 60)
    return gatherer.reading("KNMI hourly values, in UTC", as_published(table.options), "0.1mm")
