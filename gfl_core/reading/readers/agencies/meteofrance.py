"""Météo-France: the daily and hourly files of a département."""

from dataclasses import replace

import pandas as pd

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers.agencies.common import column, named_rows, one_site, records_of
from gfl_core.reading.readers.agencies.steps import as_published, positions, step_table
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.gatherer import Gatherer
from gfl_core.reading.readers.outcome import Reading, look_alike
from gfl_core.reading.readers.parts import rows_in_parts
from gfl_core.reading.readers.stamped_rows import Stamps
from gfl_core.reading.readers.stations import site_list
from gfl_core.reading.readers.text import Text

_DOUBTFUL = "doubtful (Météo-France code 2)"


def read(text: Text, options: ReadOptions) -> Reading | None:
    if not text.head[0].lstrip().startswith("NUM_POSTE;"):
        return None
    titles = [title.strip() for title in text.head[0].split(";")]
    if "AAAAMMJJHH" in titles and "RR1" in titles:
        return _hours(step_table(text, 0, ";", options))
    if "AAAAMMJJ" not in titles:
        finer = any(title.startswith("AAAAMMJJHH") for title in titles)
        held = "hourly or finer values without RR1" if finer else "monthly or ten-day values"
        raise look_alike(text.name, f"a Météo-France file of {held}")
    if "RR" not in titles:
        raise look_alike(text.name, "Météo-France's file of other parameters")
    table, rows = named_rows(text, 0, ";", options)
    ids, dates = rows["NUM_POSTE"].str.zfill(8), table.dates(rows["AAAAMMJJ"])[0]
    drop = {_DOUBTFUL: column(table, rows, "QRR") == 2}
    records = records_of(text.name, options, ids, dates, column(table, rows, "RR"), drop)
    places = rows.drop_duplicates("NUM_POSTE", keep="last")
    sites = site_list(
        ids[places.index],
        places.get("NOM_USUEL", ""),
        column(table, places, "LON"),
        column(table, places, "LAT"),
    )
    return Reading(
        text.name, "Météo-France daily file; a day ends the next morning", records, "mm", sites
    )


def _hours(table: CsvTable) -> Reading:
    station, date, *place = positions(table, ("NUM_POSTE", "AAAAMMJJHH", "NOM_USUEL", "LON", "LAT"))
    gatherer, stamps, sites = Gatherer(table.name), Stamps(date), {}
    for rows in rows_in_parts(table, [station, date, *place], positions(table, ("RR1", "QRR1"))):
        ids, (depths, quality) = rows.texts[station], rows.values.T
        padded, minutes = [text.zfill(8) for text in ids.texts], stamps.minutes(table, rows)
        gatherer.add(padded, ids.codes, minutes, depths, 60, {_DOUBTFUL: quality == 2})
        for code, name in enumerate(padded):
            row = ids.first_row_of(code)
            sites[name] = one_site(name, *(rows.texts[at].text_in(row) for at in place))
    reading = gatherer.reading("Météo-France hourly file", as_published(table.options), "mm")
    return replace(reading, sites=pd.concat(sites.values()))
