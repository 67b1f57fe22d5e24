"""Named points in a map file."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.geodata import MapFile, refusing_damage
from gfl_core.reading.readers.outcome import Reading
from gfl_core.reading.readers.stations import in_degrees, site_list
from gfl_core.support.messages import InputError, listed

ID_TITLES = (*vocabulary.ID, "code", *vocabulary.NAME)


def read_map_stations(map_file: MapFile, options: ReadOptions) -> Reading:
    _check_points(map_file, "station")
    if (id_column := attribute(map_file, ID_TITLES)) is None:
        raise InputError(
            f"{map_file.name}: no attribute is called station, id or name; it has "
            f"{listed(list(_titles(map_file)), 6)}. Rename one."
        )
    sites = points_in(map_file, id_column, options, "station")
    return Reading(map_file.name, f"{map_file.kind} of stations", sites=sites)


def attribute(map_file: MapFile, names: Sequence[str]) -> str | None:
    """The one with the earliest of these names."""
    titles = _titles(map_file)
    return next((titles[name] for name in names if name in titles), None)


def points_in(
    map_file: MapFile, id_column: str | None, options: ReadOptions, noun: str
) -> pd.DataFrame:
    """As a station table's. Without a column of ids, the points are numbered."""
    _check_points(map_file, noun)
    points, name_column = map_file.features, attribute(map_file, vocabulary.NAME)
    known_crs = points.crs is not None
    with refusing_damage(map_file.name, map_file.kind):
        drawn = map_file.drawn.to_crs(4326) if known_crs else map_file.drawn
    places = drawn.get_coordinates().reindex(points.index)
    sites = site_list(
        _texts(points[id_column] if id_column else points.index.to_series() + 1),
        _texts(points[name_column]) if name_column else "",
        places["x"],
        places["y"],
    )
    sites.index += 1
    if sites.drop_duplicates()["station"].duplicated().any():
        raise InputError(
            f"{map_file.name}: several points have the same {id_column}. Give each its own."
        )
    return in_degrees(sites, map_file.name, options, known_crs, noun)


def _check_points(map_file: MapFile, noun: str) -> None:
    with refusing_damage(map_file.name, map_file.kind):
        if (map_file.drawn.count_coordinates() > 1).any():
            remedy = "Stations must be points" if noun == "station" else "Export just the points"
            raise InputError(f"{map_file.name}: it holds lines or areas. {remedy}.")


def _titles(map_file: MapFile) -> dict[str, str]:
    return {vocabulary.plain(str(column)): column for column in map_file.features.columns}


def _texts(column: "pd.Series[Any]") -> "pd.Series[str]":
    def text(value: object) -> str:
        return (
            str(int(value))
            if isinstance(value, float) and value.is_integer()
            else str(value).strip()
        )

    return column.map(text).where(column.notna(), "")
