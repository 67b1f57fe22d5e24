"""Opening GeoJSON, a GeoPackage or a zipped shapefile.

GDAL follows paths and URLs that some formats hold. So it never chooses the format, and sees only
copies under names of our own; GeoJSON does not reach it at all.
"""

import json
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any, Literal

from gfl_core.reading.readers.sources import Source
from gfl_core.support.held_files import scratch_folder
from gfl_core.support.messages import InputError, listed

Wanted = Literal["points", "polygons", "either"]
# Of several layers, the one that is read.
_LAYER_NAMES = {"points": "stations", "polygons": "boundary"}


@dataclass(frozen=True, eq=False)
class MapFile:
    """`features` is a GeoDataFrame in the file's own coordinate system, if it states one."""

    name: str
    kind: str
    features: Any

    @property
    def drawn(self) -> Any:
        """The geometries that are neither missing nor empty."""
        shapes = self.features.geometry
        return shapes[~shapes.isna() & ~shapes.is_empty]


def open_map(source: Source, wanted: Wanted) -> MapFile | None:
    """None for a file of another kind. `wanted` chooses among the layers of a GeoPackage."""
    if source.content.startswith(b"SQLite format 3\0"):
        kind = "GeoPackage"
    elif source.content.startswith(b"\0\0\x27\x0a"):
        kind = "shapefile"
    elif re.match(r'\s*\{\s*"', _start_as_text(source.content)):
        kind = "GeoJSON"
    else:
        return None
    with refusing_damage(source.name, kind):
        if kind == "GeoPackage":
            return MapFile(source.name, kind, _geopackage(source, wanted))
        return MapFile(source.name, kind, (_geojson if kind == "GeoJSON" else _shapefile)(source))


@contextmanager
def refusing_damage(name: str, kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception:  # GDAL, SQLite, PROJ and Shapely each have errors of their own.
        raise InputError(f"{name}: this {kind} cannot be read. Export it again.") from None


def _start_as_text(content: bytes) -> str:
    return content[:400].decode(json.detect_encoding(content), "replace")


def _geojson(source: Source) -> Any:
    import geopandas
    import shapely

    try:
        document = json.loads(source.content)
    except UnicodeDecodeError:
        raise InputError(f"{source.name}: GeoJSON must be UTF-8. Save it as that.") from None
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source.name}, line {error.lineno}, column {error.colno}: this is not valid JSON. "
            "Correct it, or export it again."
        ) from None
    if "coordinates" in document or "geometries" in document:
        document = {"geometry": document, "crs": document.get("crs")}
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
    try:
        return geopandas.GeoDataFrame.from_features(features, crs=int(code[1]) if code else None)
    except (TypeError, ValueError, shapely.errors.GEOSException):
        raise InputError(
            f"{source.name}: a feature's coordinates are incomplete, or not all numbers. Correct "
            "them, or export it again."
        ) from None


def _geopackage(source: Source, wanted: Wanted) -> Any:
    import geopandas

    with scratch_folder() as folder:
        path = folder / "points.gpkg"
        path.write_bytes(source.content)
        with closing(sqlite3.connect(path)) as database:
            for (sql,) in database.execute(
                "SELECT lower(sql) FROM sqlite_master WHERE rootpage = 0 AND type != 'trigger'"
            ):
                if not re.fullmatch(r'create virtual table "?\w+"? using rtree\([\w\s,]*\)', sql):
                    raise InputError(
                        f"{source.name}: it holds views or virtual tables. Export just one layer."
                    )
            query = "SELECT table_name, upper(geometry_type_name) FROM gpkg_geometry_columns"
            types = dict(database.execute(query).fetchall())
        return geopandas.read_file(path, layer=_layer(types, wanted, source.name))


def _layer(types: dict[str, str], wanted: Wanted, source: str) -> str:
    """A layer of the type GEOMETRY may hold anything."""
    areas = [name for name, kind in types.items() if re.search("POLY|SURFACE", kind)]
    rest = [name for name, kind in types.items() if not re.search("POLY|SURFACE|LINE", kind)]
    if wanted == "either":
        wanted = "polygons" if areas and not rest else "points"
    layers = rest
    if wanted == "polygons":
        layers = areas + [name for name in rest if "POINT" not in types[name]]
    named = _LAYER_NAMES[wanted]
    if named not in layers and len(layers) != 1:
        raise InputError(
            f"{source}: it needs one layer of {wanted}, or one named {named}; it has "
            f"{listed(layers) or 'none'}."
        )
    return named if named in layers else layers[0]


def _shapefile(source: Source) -> Any:
    import geopandas

    if not {".dbf", ".shx"} <= dict(source.companions).keys():
        raise InputError(
            f"{source.name}: a shapefile comes as several files. Zip it with its .dbf, .shx "
            "and .prj."
        )
    with scratch_folder() as folder:
        for ending, content in ((".shp", source.content), *source.companions):
            (folder / f"points{ending}").write_bytes(content)
        return geopandas.read_file(folder / "points.shp")
