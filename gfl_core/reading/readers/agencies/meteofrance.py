"""Météo-France: the daily files of a département."""

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers.agencies.common import column, named_rows, records_of
from gfl_core.reading.readers.outcome import Reading, look_alike
from gfl_core.reading.readers.stations import site_list
from gfl_core.reading.readers.text import Text


def read(text: Text, options: ReadOptions) -> Reading | None:
    if not text.head[0].lstrip().startswith("NUM_POSTE;"):
        return None
    titles = [title.strip() for title in text.head[0].split(";")]
    if "AAAAMMJJ" not in titles:
        hourly = any(title.startswith("AAAAMMJJHH") for title in titles)
        raise look_alike(
            text.name,
            f"a Météo-France file of {'hourly' if hourly else 'monthly or ten-day'} values",
        )
    if "RR" not in titles:
        raise look_alike(text.name, "Météo-France's file of other parameters")
    table, rows = named_rows(text, 0, ";", options)
    ids, dates = rows["NUM_POSTE"].str.zfill(8), table.dates(rows["AAAAMMJJ"])[0]
    drop = {"doubtful (Météo-France code 2)": column(table, rows, "QRR") == 2}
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
