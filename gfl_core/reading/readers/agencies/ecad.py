"""European Climate Assessment & Dataset."""

import re

import pandas as pd

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers.agencies.common import blanked, column, named_rows, records_of
from gfl_core.reading.readers.coordinates import angle
from gfl_core.reading.readers.outcome import Reading, look_alike
from gfl_core.reading.readers.stations import site_list
from gfl_core.reading.readers.text import Text
from gfl_core.support.messages import InputError, Note


def read(text: Text, options: ReadOptions) -> Reading | None:
    if not text.head[0].lstrip().startswith("EUROPEAN CLIMATE ASSESSMENT"):
        return None
    if (line := text.line_matching(r"\s*STAID\s*,\s*STANAME")) is not None:
        return _stations(text, line)
    line = text.line_matching(r".*\bDATE\s*,.*Q_")
    if line is None:
        return Reading(text.name, "ECA&D notes, passed over")
    if "Q_RR" not in text.head[line]:
        raise look_alike(text.name, "an ECA&D series of another element than RR")
    table, rows = named_rows(text, line, ",", options)
    named = re.search(r"STAID:\s*(\d+)", " ".join(text.head[:line])) or re.search(
        r"STAID0*(\d+)", text.stem
    )
    if "STAID" in rows:
        ids = rows["STAID"]
    elif named:
        ids = pd.Series(named[1], index=rows.index)
    else:
        raise InputError(f"{text.name}: the station's STAID is not given. Download the file again.")
    values = blanked(column(table, rows, "RR"), -9999)
    drop = {
        "suspect (ECA&D code 1)": rows["Q_RR"] == "1",
        "not valid by ECA&D": rows["Q_RR"] != "0",
    }
    records = records_of(text.name, options, ids, table.dates(rows["DATE"])[0], values, drop)
    blended = "SOUID" in rows and rows["SOUID"][rows["Q_RR"] == "0"].nunique() > 1
    note = Note(
        "blended",
        "the series is blended from several sources, whose days may end at different hours.",
        "info",
    )
    return Reading(text.name, "ECA&D series", records, "0.1mm", notes=(note,) if blended else ())


def _stations(text: Text, header_line: int) -> Reading:
    # Names may hold commas, so the cells are counted from both ends.
    lines = text.content.decode().split("\n")[header_line + 1 :]
    rows = [
        cells for line in lines if len(cells := [cell.strip() for cell in line.split(",")]) >= 6
    ]
    names = [", ".join(cells[1:-4]) for cells in rows]
    lon, lat = ([angle(cells[at]) for cells in rows] for at in (-2, -3))
    return Reading(
        text.name,
        "ECA&D station list",
        sites=site_list([cells[0] for cells in rows], names, lon, lat),
    )
