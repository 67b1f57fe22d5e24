"""Ids, names and coordinates, from a station table or from inside the observations."""

import re

import numpy as np
import pandas as pd

from gfl_core.reading.options import Question, ReadOptions
from gfl_core.reading.readers import numbers, vocabulary
from gfl_core.reading.readers.coordinates import angle, unproject
from gfl_core.reading.readers.csv_table import CsvTable, every_title
from gfl_core.reading.readers.outcome import Reading
from gfl_core.support.arrays import Floats
from gfl_core.support.messages import InputError, listed, quoted

_PROJECTED_BEYOND = 1000
_MOST_DESCRIBING = 60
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

    def by_a_word(names: tuple[str, ...]) -> list[int]:
        """Such as gauge_lat, if no other title has that word."""
        found = [
            at
            for at, title in enumerate(table.header[:_MOST_DESCRIBING])
            if at not in table.pointed and not set(vocabulary.words(title)).isdisjoint(names)
        ]
        return found if len(found) == 1 else []

    def by_title(names: tuple[str, ...]) -> list[int]:
        return [at for at in [table.column(names)] if at is not None]

    pointed = ([at for at, own in table.pointed.items() if own == role] for role in ("lon", "lat"))
    east, north = pointed
    for finder, names in (
        (find, (vocabulary.LON, vocabulary.LAT)),
        (by_a_word, (vocabulary.LON, vocabulary.LAT)),
        (by_title, (vocabulary.X, vocabulary.Y)),
        (by_a_word, (vocabulary.X, vocabulary.Y)),
    ):
        found = east or finder(names[0]), north or finder(names[1])
        if all(found) and found[0] != found[1]:
            return found
    return None


def station_roles(table: CsvTable) -> dict[int, str]:
    """Of a station table's columns."""
    east, north = coordinate_columns(table) or ([], [])
    roles = dict.fromkeys(east, "lon") | dict.fromkeys(north, "lat") | table.pointed
    free = [at for at, title in enumerate(table.header) if title and at not in roles]
    named = [
        at for at in free if not set(vocabulary.words(table.header[at])).isdisjoint(vocabulary.NAME)
    ]
    codes = [at for at in free if vocabulary.mentions_code(table.header[at])]
    stations = [
        at for at in free if vocabulary.mentions_station(table.header[at]) and at not in named
    ]
    name = next((at for at in (table.column(vocabulary.NAME), *named) if at is not None), None)
    if "id" not in roles.values():
        likely = (
            table.column((*vocabulary.ID, "code")),
            *(at for at in stations if at in codes),
            table.column(vocabulary.NAME),
            *stations,
            *codes,
            name,
        )
        if (station := next((at for at in likely if at is not None), None)) is not None:
            roles[station] = "id"
    if name is not None and "name" not in roles.values():
        roles.setdefault(name, "name")
    years = [at for at in free if vocabulary.plain(table.header[at]) in vocabulary.RECORD_YEARS]
    if years and "record_years" not in roles.values():
        roles.setdefault(years[0], "record_years")
    return roles


def read_station_table(table: CsvTable) -> Reading:
    roles = station_roles(table)
    id_at, name_at = (
        next((at for at in roles if roles[at] == own), None) for own in ("id", "name")
    )
    if id_at is None or not (coordinate_columns(table) or "record_years" in roles.values()):
        raise table.error(
            "a station table needs the columns station, lon and lat; this has "
            f"{listed([quoted(title) for title in table.header], 6)}. Rename them, or give them "
            "their roles."
        )
    rows = table.rows()
    name_at = table.column(vocabulary.NAME) if name_at is None else name_at
    used = [*(at for at, role in roles.items() if role != "ignore"), *hemisphere_columns(table)]
    rows = rows.drop_duplicates(used)
    sites = sites_in(table, rows, rows[id_at], name_at, located=True)
    repeated = sites.index[sites["station"].duplicated()]
    if len(repeated):
        problem = (
            f"station {quoted(sites['station'][repeated[0]])} is listed twice with different "
            "details."
        )
        raise table.error(f"{problem} Keep one row.", repeated[0])
    # Only a list of peaks uses them, so a word among them must not stop other data.
    years = [at for at, role in roles.items() if role == "record_years"]
    if years:
        sites["record_years"] = list(map(numbers.any_number, rows[years[0]]))
    unread = [at for at, title in enumerate(table.header) if title and at not in used]
    how = "station table" + f"; not read: {every_title(table, unread)}" * bool(unread)
    return Reading(table.name, how, sites=sites, notes=tuple(table.notes))


def sites_in(
    table: CsvTable,
    rows: pd.DataFrame,
    ids: "pd.Series[str]",
    name_at: int | None,
    located: bool,
    noun: str = "station",
) -> pd.DataFrame:
    """From rows of text, which are indexed by their numbers."""
    east, north = (located and coordinate_columns(table)) or ([], [])
    if east:
        east, north = east + _side(table, "ew", "lon"), north + _side(table, "ns", "lat")
    rows = rows[east + north].assign(station=ids, name="" if name_at is None else rows[name_at])

    def angles(columns: list[int]) -> Floats:
        values = np.full(len(rows), np.nan)
        for at, (row, *cells) in enumerate(rows[columns].itertuples() if columns else ()):
            value = angle(text := " ".join(cells).strip())
            if value is None:
                title = quoted(table.title(columns[0]))
                raise table.error(
                    f"{quoted(text)} in the column {title} is not a coordinate. Correct it.", row
                )
            values[at] = value
        counted_back = columns and re.search(_WEST_OR_SOUTH, table.header[columns[0]])
        return -np.abs(values) if counted_back else values

    sites = rows[["station", "name"]].assign(lon=angles(east), lat=angles(north))
    return in_degrees(sites, table.name, table.options, noun=noun)


def hemisphere_columns(table: CsvTable) -> list[int]:
    return _side(table, "ew", "lon") + _side(table, "ns", "lat")


def _side(table: CsvTable, letters: str, axis: str) -> list[int]:
    """The column that says N or S, or E or W, if there is one."""
    at = table.column(
        (letters, letters[::-1], f"{axis}dir", f"{axis}hemisphere", f"{axis}{letters}")
    )
    return [] if at is None else [at]


def in_degrees(
    sites: pd.DataFrame,
    source: str,
    options: ReadOptions,
    known_crs: bool = False,
    noun: str = "station",
) -> pd.DataFrame:
    """Checked, and on WGS 84. The index holds row numbers. `noun` says what a row is."""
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
            raise InputError(f"{place}: the {noun} id is empty. Fill it in or remove the row.")
        if np.isnan(x[at]) != np.isnan(y[at]):
            raise InputError(
                f"{place}: {noun} {quoted(station)} has only one coordinate. Give both, or neither."
            )
        if not np.isnan(x[at]):
            problem = (
                f"{place}: {noun} {quoted(station)} has impossible coordinates: lon "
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
