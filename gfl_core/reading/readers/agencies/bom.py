"""Australian Bureau of Meteorology: daily rainfall (IDCJAC0009), and the note zipped with it."""

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers.agencies.common import (
    column,
    dates_of,
    labelled,
    named_rows,
    one_site,
    records_of,
)
from gfl_core.reading.readers.outcome import Reading, look_alike
from gfl_core.reading.readers.text import Text


def read(text: Text, options: ReadOptions) -> Reading | None:
    if text.head[0].lstrip('"').lower().startswith("product code") and "," in text.head[0]:
        return _rainfall(text, options)
    number = (
        labelled(text, "Bureau of Meteorology station number|Station number")
        if text.mentions("Bureau of Meteorology")
        else ""
    )
    if not number.isdecimal() or not labelled(text, "Latitude"):
        return None
    sites = one_site(
        number.zfill(6),
        *(labelled(text, label) for label in ("Station name", "Longitude", "Latitude")),
    )
    return Reading(text.name, "BoM station note", sites=sites)


def _rainfall(text: Text, options: ReadOptions) -> Reading:
    table, rows = named_rows(text, 0, ",", options)
    product = str(rows.iloc[0, 0])
    if product != "IDCJAC0009" or len(table.header) < 7:
        raise look_alike(
            text.name,
            "BoM's monthly rainfall" if product == "IDCJAC0001" else f"BoM's product {product}",
        )
    year, month, day, amount, period = (column(table, rows, title) for title in table.header[2:7])
    dates = dates_of(text.name, year, month, day, rows.index)
    # A spreadsheet takes the station's number for a quantity: 009225 becomes 9225.0 or 9,225.
    ids = rows.iloc[:, 1].str.replace(r",|\.0*$", "", regex=True).str.zfill(6)
    drop = {"total of several days": period > 1}
    records = records_of(text.name, options, ids, dates, amount, drop)
    return Reading(text.name, "BoM daily rainfall; a day ends at 09 h", records, "mm")
