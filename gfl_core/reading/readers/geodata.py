"""Stations as points in GeoJSON, a GeoPackage or a zipped shapefile.

GDAL follows paths and URLs that some formats hold. So it never chooses the format, and sees only
copies under names of our own; GeoJSON does not reach it at all.
"""

import json
import re
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any

import pandas as pd

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.outcome import Reading
from gfl_core.reading.readers.sources import Source
from gfl_core.reading.readers.stations import in_degrees, site_list
from gfl_core.support.messages import InputError, listed


def read_points(source: Source, options: ReadOptions) -> Reading | None:
    if source.content.startswith(b"SQLite format 3\0"):
        kind, read = "GeoPackage", _geopackage
    elif source.content.startswith(b"\0\0\x27\x0a"):
        kind, read = "shapefile", _shapefile
    elif re.match(r'\s*\{\s*"', _start_as_text(source.content)):
        kind, read = "GeoJSON", _geojson
    else:
        return None
    try:
        points = read(source)
        known_crs = points.crs is not None
        points = points.to_crs(4326) if known_crs else points
    except InputError:
        raise
    except Exception:  # GDAL, SQLite, PROJ and Shapely each have errors of their own.
        raise InputError(
            f"{source.name}: this {kind} cannot be read. Export the points again."
        ) from None
    drawn = points.geometry[points.geometry.notna() & ~points.geometry.is_empty]
    if (drawn.count_coordinates() > 1).any():
        raise InputError(f"{source.name}: it holds lines or areas. Stations must be points.")
    titles = {vocabulary.plain(str(column)): column for column in points.columns}
    id_column, name_column = (
        next((titles[n] for n in names if n in titles), None)
        for names in ((*vocabulary.ID, "code", *vocabulary.NAME), vocabulary.NAME)
    )
    if id_column is None:
        raise InputError(
            f"{source.name}: no attribute is called station, id or name; it has "
            f"{listed(list(titles), 6)}. Rename one."
        )
    places = drawn.get_coordinates().reindex(points.index)
    sites = site_list(
        _texts(points[id_column]),
        _texts(points[name_column]) if name_column else "",
        places["x"],
        places["y"],
    )
    sites.index += 1
    if sites.drop_duplicates()["station"].duplicated().any():
        raise InputError(
            f"{source.name}: several points have the same {id_column}. Give each its own."
        )
    return Reading(
        source.name, f"{kind} of stations", sites=in_degrees(sites, source.name, options, known_crs)
    )


def _start_as_text(content: bytes) -> str:
    return content[:400].decode(json.detect_encoding(content), "replace")


def _texts(column: "pd.Series[Any]") -> "pd.Series[str]":
    def text(value: object) -> str:
        return (
            str(int(value))
            if isinstance(value, float) and value.is_integer()
            else str(value).strip()
        )

    return column.map(text).where(column.notna(), "")


def _geojson(source: Source) -> Any:
    import geopandas

    try:
        document = json.loads(source.content)
    except UnicodeDecodeError:
        raise InputError(f"{source.name}: GeoJSON must be UTF-8. Save it as that.") from None
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source.name}, line {error.lineno}, column {error.colno}: this is not valid JSON. "
            "Correct it, or export the points again."
        ) from None
    features = document.get("features", [document])
    for feature in features:
        feature["properties"] = ({"id": feature["id"]} if "id" in feature else {}) | (
            feature.get("properties") or {}
        )
    stated = json.dumps(document.get("crs") or "")
    code = re.search(r"EPSG:[\d.]*:?(\d{4,6})\b", stated)
    if "href" in stated:
        raise InputError(
            f"{source.name}: it links to its coordinate system. Export it with an EPSG code."
        )
    return geopandas.GeoDataFrame.from_features(features, crs=int(code[1]) if code else None)


def _geopackage(source: Source) -> Any:
    import geopandas

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "points.gpkg"
        path.write_bytes(source.content)
        with closing(sqlite3.connect(path)) as database:
            for (sql,) in database.execute(
                "SELECT lower(sql) FROM sqlite_master WHERE rootpage = 0 AND type != 'trigger'"
            ):
                if not re.fullmatch(r'create virtual table "?\w+"? using rtree\([\w\s,]*\)', sql):
                    raise InputError(
                        f"{source.name}: it holds views or virtual tables. Export just the points."
                    )
            query = (
                "SELECT table_name FROM gpkg_geometry_columns WHERE upper(geometry_type_name) "
                "NOT LIKE '%LINE%' AND upper(geometry_type_name) NOT LIKE '%POLY%'"
            )
            layers = [name for (name,) in database.execute(query)]
        layers = ["stations"] if "stations" in layers else layers
        if len(layers) != 1:
            raise InputError(
                f"{source.name}: it needs one layer of points, or one named stations; it "
                f"has {listed(layers) or 'none'}."
            )
        return geopandas.read_file(path, layer=layers[0])


def _shapefile(source: Source) -> Any:
    import geopandas

    if not {".dbf", ".shx"} <= dict(source.companions).keys():
        raise InputError(
            f"{source.name}: a shapefile comes as several files. Zip it with its .dbf, .shx "
            "and .prj."
        )
    with tempfile.TemporaryDirectory() as folder:
        for ending, content in ((".shp", source.content), *source.companions):
            (Path(folder) / f"points{ending}").write_bytes(content)
        return geopandas.read_file(Path(folder) / "points.shp")
