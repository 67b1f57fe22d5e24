"""GeoPackage and GeoJSON, on WGS 84. Without coordinates a row has no geometry."""

import json
from collections.abc import Mapping
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import shapely

from gfl_core.exports.handout import Handout
from gfl_core.exports.plain_text import flat_text
from gfl_core.support.held_files import scratch_folder

_WGS_84 = "EPSG:4326"


def station_points(table: pd.DataFrame) -> geopandas.GeoDataFrame:
    points = geopandas.GeoSeries.from_xy(table["lon"], table["lat"], crs=_WGS_84)
    return geopandas.GeoDataFrame(table, geometry=points.where(table["lon"].notna()))


def geopackage(handout: Handout) -> bytes:
    layers = {
        "stations": (station_points(handout.stations), "Point"),
        "links": (_link_lines(handout), "LineString"),
    }
    return geopackage_of(layers, handout.metadata)


def geopackage_of(
    layers: Mapping[str, tuple[geopandas.GeoDataFrame, str]], metadata: Mapping[str, Any]
) -> bytes:
    """Each layer comes with its type of geometry."""
    with scratch_folder() as folder:
        path = folder / "result.gpkg"
        for name, (frame, geometry) in layers.items():
            frame.to_file(
                path,
                layer=name,
                geometry_type=geometry,
                dataset_metadata=flat_text(metadata),
                dataset_options={"VERSION": "1.2"},  # Older QGIS warns of any newer.
            )
        return path.read_bytes()


def geojson(handout: Handout) -> bytes:
    collection = station_points(handout.stations).to_geo_dict(drop_id=True)
    return json.dumps(collection | {"tailfuse": handout.metadata}, allow_nan=False).encode()


def _link_lines(handout: Handout) -> geopandas.GeoDataFrame:
    ends = handout.stations[["lon", "lat"]].to_numpy()[handout.result.links.in_use]
    # Across the date line, the short way.
    ends[:, 1, 0] -= 360 * np.round((ends[:, 1, 0] - ends[:, 0, 0]) / 360)
    located, lines = np.isfinite(ends).all(axis=(1, 2)), np.full(len(ends), None)
    lines[located] = shapely.linestrings(ends[located])
    return geopandas.GeoDataFrame(handout.table("links"), geometry=lines, crs=_WGS_84)
