"""Ids, names and coordinates, from a station table or from inside the observations."""

import re

import numpy as np
import pandas as pd

from gfl_core.reading.options import Question, ReadOptions
from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.coordinates import angle, unproject
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.outcome import Reading
from gfl_core.support.arrays import Floats
from gfl_core.support.messages import InputError, listed, quoted

_PROJECTED_BEYOND = 1000
_WEST_OR_SOUTH = r"(?i)[(\[](?:°|deg\w*)?\s*(?:w|s|west|south)[)\]]"


def coordinate_columns(table: CsvTable) -> tuple[list[int], list[int]] | None:
    """For each of east and north: one column, or those of degrees, minutes and seconds."""

    def find(names: tuple[str, ...]) -> list[int]:
        endings = (
            ("", "dd", "deg", "degree", "degrees", "d"),
            ("min", "minutes", "m"),
            ("sec", "seconds", "s"),
        )
        found = (
            table.column([name + ending for ending in kind for name in names]) for kind in endings
        )
        return [at for at in found if at is not None]

    lon, lat = find(vocabulary.LON), find(vocabulary.LAT)
    if lon and lat:
        return lon, lat
    x, y = table.column(vocabulary.X), table.column(vocabulary.Y)
    return None if x is None or y is None else ([x], [y])


def read_station_table(table: CsvTable) -> Reading:
    id_at = table.column((*vocabulary.ID, "code", *vocabulary.NAME))
    if id_at is None or coordinate_columns(table) is None:
        raise table.error(
            "a station table needs the columns station, lon and lat; this has "
            f"{listed([quoted(title) for title in table.header], 6)}. Rename or add them."
        )
    rows = table.rows()
    sites = sites_in(table, rows, rows[id_at])
    repeated = sites.index[sites["station"].duplicated()]
    if len(repeated):
        problem = (
            f"station {quoted(sites['station'][repeated[0]])} is listed twice with different "
            "details."
        )
        raise table.error(f"{problem} Keep one row.", repeated[0])
    return Reading(table.name, "station table", sites=sites, notes=tuple(table.notes))


def sites_in(table: CsvTable, rows: pd.DataFrame, ids: "pd.Series[str] | str") -> pd.DataFrame:
    """One row for each distinct description of a station in these text rows."""
    name_at, (east, north) = table.column(vocabulary.NAME), coordinate_columns(table) or ([], [])
    if east:
        east, north = east + _side(table, "ew", "lon"), north + _side(table, "ns", "lat")
    rows = (
        rows[east + north]
        .assign(station=ids, name="" if name_at is None else rows[name_at])
        .drop_duplicates()
    )

    def angles(columns: list[int]) -> Floats:
        values = np.full(len(rows), np.nan)
        for at, (row, *cells) in enumerate(rows[columns].itertuples() if columns else ()):
            value = angle(text := " ".join(cells).strip())
            if value is None:
                title = quoted(table.header[columns[0]])
                raise table.error(
                    f"{quoted(text)} in the column {title} is not a coordinate. Correct it.", row
                )
            values[at] = value
        counted_back = columns and re.search(_WEST_OR_SOUTH, table.header[columns[0]])
        return -np.abs(values) if counted_back else values

    sites = rows[["station", "name"]].assign(lon=angles(east), lat=angles(north))
    return in_degrees(sites, table.name, table.options)


def _side(table: CsvTable, letters: str, axis: str) -> list[int]:
    """The column that says N or S, or E or W, if there is one."""
    at = table.column(
        (letters, letters[::-1], f"{axis}dir", f"{axis}hemisphere", f"{axis}{letters}")
    )
    return [] if at is None else [at]


def in_degrees(
    sites: pd.DataFrame, source: str, options: ReadOptions, known_crs: bool = False
) -> pd.DataFrame:
    """Checked, and on WGS 84. The index holds row numbers."""
    x, y = (sites[name].to_numpy(dtype=float) for name in ("lon", "lat"))
    if options.swap_coordinates:
        x, y = y, x
    known = np.isfinite(x + y)
    if not known_crs and (np.hypot(x, y)[known] > _PROJECTED_BEYOND).sum() > known.sum() / 2:
        if options.epsg is None:
            example = f"{x[known][0]:.10g}, {y[known][0]:.10g}"
            problem = f"coordinates such as {example} are not degrees. What is their EPSG code?"
            raise Question(f"{source}: {problem}", "epsg")
        x, y = unproject(x, y, options.epsg, source)
    can_swap = (np.abs(x[known]) <= 90).all() and (np.abs(y[known]) <= 360).all()
    for at in np.flatnonzero(
        (sites["station"] == "") | ~((x >= -180) & (x <= 360) & (np.abs(y) <= 90))
    ):
        station, place = sites["station"].iloc[at], f"{source}, row {sites.index[int(at)]}"
        if not station:
            raise InputError(f"{place}: the station id is empty. Fill it in or remove the row.")
        if np.isnan(x[at]) != np.isnan(y[at]):
            raise InputError(
                f"{place}: station {quoted(station)} has only one coordinate. Give both, or "
                "neither."
            )
        if not np.isnan(x[at]):
            problem = (
                f"{place}: station {quoted(station)} has impossible coordinates: lon "
                f"{x[at]:.10g}, lat {y[at]:.10g}."
            )
            if can_swap and not options.swap_coordinates and (np.abs(y[known]) > 90).mean() > 0.5:
                raise Question(
                    f"{problem} Are lon and lat swapped?",
                    "swap_coordinates",
                    {"yes": "Yes, swap them"},
                )
            raise InputError(f"{problem} Give decimal degrees, with lon and lat not swapped.")
    return sites.assign(lon=np.where(x > 180, x - 360, x), lat=y)


def site_list(ids: object, names: object, lon: object, lat: object) -> pd.DataFrame:
    """For lists whose coordinates need no check."""
    return pd.DataFrame({"station": ids, "name": names, "lon": lon, "lat": lat}).astype(
        {"lon": float, "lat": float}
    )
