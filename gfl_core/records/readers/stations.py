"""The station table: ids, names and coordinates."""

from dataclasses import replace

import numpy as np
import pandas as pd

from gfl_core.messages import Note, counted, listed, quoted
from gfl_core.records.model import Records
from gfl_core.records.readers.csv_table import CsvTable

ID_NAMES = ("station", "stationid", "id", "site", "siteid", "gauge", "gaugeid")
_NAME_NAMES = ("name", "stationname", "sitename", "gaugename")
_LON_NAMES = ("lon", "longitude", "long", "lng")
_LAT_NAMES = ("lat", "latitude")
_NOTE_CODES = ("not-in-table", "no-observations")


def has_coordinates(table: CsvTable) -> bool:
    return table.column(_LON_NAMES) is not None or table.column(_LAT_NAMES) is not None


def with_stations(records: Records, table: CsvTable) -> Records:
    """The records with names and coordinates from the table, in place of any they had."""
    stations = _read_stations(table)
    unlisted = [station for station in records.ids if station not in stations.index]
    if len(unlisted) == len(records.ids):
        raise table.error(
            f"none of its ids ({_some(list(stations.index))}) matches the observations "
            f"({_some(unlisted)}). Spell the ids alike in both files."
        )
    notes = [note for note in records.notes if note.code not in _NOTE_CODES]
    if unlisted:
        text = (
            f"{table.name} lacks {counted(len(unlisted), 'observed station')}: {_some(unlisted)}. "
            "Add the ids to see them on the map; they are fitted all the same."
        )
        notes.append(Note("not-in-table", text))
    if unobserved := list(stations.index.difference(list(records.ids), sort=False)):
        text = (
            f"{table.name} lists {counted(len(unobserved), 'station')} without observations: "
            f"{_some(unobserved)}. If you expected data for them, check the spelling of the ids."
        )
        notes.append(Note("no-observations", text, "info"))
    matched = stations.reindex(records.ids)
    return replace(
        records,
        names=tuple(matched["name"].fillna("")),
        lon=matched["lon"].to_numpy(dtype=float),
        lat=matched["lat"].to_numpy(dtype=float),
        notes=tuple(notes),
    )


def _some(ids: list[str]) -> str:
    return listed([quoted(station) for station in ids])


def _read_stations(table: CsvTable) -> pd.DataFrame:
    id_at, lon_at, lat_at = (table.column(names) for names in (ID_NAMES, _LON_NAMES, _LAT_NAMES))
    if id_at is None or lon_at is None or lat_at is None:
        raise table.error(
            "a station table needs the columns station, lon and lat in its first row; this has "
            f"{listed([quoted(title) for title in table.header], 6)}. Rename or add them."
        )
    rows = table.rows(numeric=[lon_at, lat_at])
    name_at = table.column(_NAME_NAMES)
    stations = pd.DataFrame({
        "station": rows[id_at],
        "name": "" if name_at is None else rows[name_at],
        "lon": rows[lon_at],
        "lat": rows[lat_at],
    }).drop_duplicates()  # fmt: skip
    repeated = stations["station"].duplicated()
    for row, station, lon, lat in stations[["station", "lon", "lat"]].itertuples():
        if not station:
            raise table.error("the station id is empty. Fill it in or remove the row.", row)
        if repeated[row]:
            problem = "is listed twice with different details. Keep one row."
            raise table.error(f"station {quoted(station)} {problem}", row)
        if problem := _coordinate_problem(lon, lat):
            raise table.error(f"station {quoted(station)} {problem}", row)
    stations["lon"] = stations["lon"].mask(stations["lon"] > 180, stations["lon"] - 360)
    return stations.set_index("station")


def _coordinate_problem(lon: float, lat: float) -> str:
    if np.isnan(lon) != np.isnan(lat):
        return "has only one coordinate. Give both lon and lat, or neither."
    if np.isnan(lon) or (-180 <= lon <= 360 and abs(lat) <= 90):
        return ""
    swapped = abs(lon) <= 90 and abs(lat) <= 180
    remedy = "Are lon and lat swapped?" if swapped else "Give decimal degrees (WGS 84)."
    return f"has impossible coordinates: lon {lon:.10g}, lat {lat:.10g}. {remedy}"
