"""Global Runoff Data Centre: mean daily discharge."""

import numpy as np
import pandas as pd

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers.agencies.common import (
    blanked,
    column,
    labelled,
    named_rows,
    one_site,
    records_of,
)
from gfl_core.reading.readers.outcome import Reading, look_alike
from gfl_core.reading.readers.text import Text
from gfl_core.support.messages import InputError


def read(text: Text, options: ReadOptions) -> Reading | None:
    number = labelled(text, "GRDC-No") if text.head[0].startswith("#") else ""
    if not number:
        return None
    if not text.mentions("MEAN DAILY DISCHARGE"):
        raise look_alike(text.name, "a GRDC file of monthly or other values")
    line = text.line_matching("YYYY-MM-DD;")
    if line is None:
        raise InputError(f"{text.name}: this GRDC file has no table of values. Download it again.")
    name = ", ".join(filter(None, (labelled(text, "River"), labelled(text, "Station"))))
    sites = one_site(number, name, labelled(text, "Longitude"), labelled(text, "Latitude"))
    if not any(later.strip() for later in text.head[line + 1 :]):
        return Reading(text.name, "GRDC file without values, passed over")
    table, rows = named_rows(text, line, ";", options)
    values = np.full(len(rows), np.nan)
    for title in ("Value", "Calculated", "Original"):
        values = np.where(np.isnan(values), blanked(column(table, rows, title), -999), values)
    drop = {"not recommended by GRDC": column(table, rows, "Flag") == 99}
    dates = table.dates(rows["YYYY-MM-DD"])[0]
    records = records_of(
        text.name, options, pd.Series(number, index=rows.index), dates, values, drop
    )
    return Reading(text.name, "GRDC mean daily discharge", records, "m3/s", sites)
