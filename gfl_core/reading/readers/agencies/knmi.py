"""KNMI: rain gauges and weather stations."""

import re
from dataclasses import replace

import numpy as np

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers.agencies.common import column, named_rows, one_site, records_of
from gfl_core.reading.readers.outcome import Reading, look_alike
from gfl_core.reading.readers.text import Text


def read(text: Text, options: ReadOptions) -> Reading | None:
    line = text.line_matching(r"#?\s*STN,\s*YYYYMMDD")
    if line is None:
        if text.mentions("(KNMI)") and text.line_matching(r"#?\s*STN,\s*YYYY") is not None:
            raise look_alike(text.name, "a KNMI file of monthly values")
        return None
    # Lines end with a comma in some files and not in others.
    width = text.head[line].rstrip(", ").count(",")
    content = re.sub(rb"(?m)^((?:[^,\n]*,){%d}[^,\n]*), *$" % width, rb"\1", text.content)
    table, rows = named_rows(
        replace(text, content=re.sub(rb"(?m)^# *$", b"", content)), line, ",", options
    )
    if "HH" in rows or "H" in rows:
        raise look_alike(text.name, "a KNMI file of hourly values")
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
