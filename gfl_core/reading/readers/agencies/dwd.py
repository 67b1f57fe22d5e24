"""Deutscher Wetterdienst: daily and finer rain, station lists, and their zipped metadata."""

import re

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers.agencies.common import (
    blanked,
    column,
    named_rows,
    one_site,
    records_of,
)
from gfl_core.reading.readers.agencies.steps import as_published, positions, step_table
from gfl_core.reading.readers.blocks import cells_of
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.gatherer import Gatherer
from gfl_core.reading.readers.outcome import Reading, look_alike
from gfl_core.reading.readers.parts import rows_in_parts
from gfl_core.reading.readers.stamped_rows import Stamps
from gfl_core.reading.readers.stations import site_list
from gfl_core.reading.readers.text import Text

_LISTED = re.compile(
    r"(?m)^ *(\d+) +\d{8} +\d{8} +-?\d+ +(-?[\d.]+) +(-?[\d.]+) +(.{1,40}?)(?: {2,}| \S+ *$| *$)"
)
# The column of rain in each finer product, and its minutes.
_STEPS = {"R1": 60, "RWS_10": 10}


def read(text: Text, options: ReadOptions) -> Reading | None:
    first = text.head[0].strip()
    if first.startswith("Stations_id von_datum"):
        ids, lat, lon, names = (
            list(zip(*_LISTED.findall(text.content.decode()), strict=True)) or [()] * 4
        )
        return Reading(
            text.name,
            "DWD station list",
            sites=site_list([i.zfill(5) for i in ids], names, lon, lat),
        )
    if first.startswith("Stations_id;Stationshoehe;Geogr.Breite"):
        sitings = [cells for line in text.head[1:] if len(cells := cells_of(line, ";")) >= 7]
        sites = (
            one_site(sitings[-1][0].zfill(5), sitings[-1][6], sitings[-1][3], sitings[-1][2])
            if sitings
            else None
        )
        return Reading(text.name, "DWD station metadata", sites=sites)
    if text.stem.startswith("Metadaten_"):
        return Reading(text.name, "DWD metadata, passed over")
    if not re.match(r"STATIONS_ID; *MESS_DATUM", first):
        return None
    table = step_table(text, 0, ";", options)
    if "MESS_DATUM" in table.header and (title := next(filter(_STEPS.get, table.header), None)):
        return _steps(table, title)
    table, rows = named_rows(text, 0, ";", options)
    if "MESS_DATUM" not in rows:
        raise look_alike(text.name, "a DWD product of monthly or yearly values")
    if len(rows["MESS_DATUM"].iloc[0]) > 8:
        raise look_alike(text.name, "a DWD product finer than a day without R1 or RWS_10")
    title = next((title for title in ("RS", "RSK") if title in rows), None)
    if title is None:
        raise look_alike(text.name, "a DWD product without the column RS or RSK")
    dates, values = table.dates(rows["MESS_DATUM"])[0], blanked(column(table, rows, title), -999)
    records = records_of(text.name, options, rows["STATIONS_ID"].str.zfill(5), dates, values)
    return Reading(text.name, "DWD daily product; a day ends the next morning", records, "mm")


def _steps(table: CsvTable, title: str) -> Reading:
    station, date, rain = positions(table, ("STATIONS_ID", "MESS_DATUM", title))
    gatherer, stamps, step = Gatherer(table.name), Stamps(date), _STEPS[title]
    for rows in rows_in_parts(table, [station, date], [rain]):
        ids, depths = rows.texts[station], blanked(rows.values[:, 0], -999)
        padded = [text.zfill(5) for text in ids.texts]
        gatherer.add(padded, ids.codes, stamps.minutes(table, rows), depths, step)
    how = f"DWD product of {step}-minute rain; times as given, mostly UTC"
    return gatherer.reading(how, as_published(table.options), "mm")
