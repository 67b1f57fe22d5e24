"""Land and sea, by the basemap's coast."""

import threading
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from gfl_core.support.arrays import Bools

_BASEMAP = Path(__file__).parents[2] / "assets" / "basemap"
# The countries were simplified one by one, by this much. Growing them back closes the gaps
# along their borders, and keeps a beach on land.
_SHORE_DEGREES = 0.015
# The basemap has no Antarctica, so nothing south of this is called sea.
_SOUTHERN_EDGE = -60
# A prepared shape builds its index at first use, which two threads must not do at once.
_index_lock = threading.Lock()


def on_land(lon: ArrayLike, lat: ArrayLike) -> Bools:
    """In the shape of `lon` and `lat` together. Lakes count as land; unknown places do not."""
    lon, lat = np.broadcast_arrays(np.asarray(lon, float), np.asarray(lat, float))
    x, y = (lon.ravel() + 180) % 360 - 180, lat.ravel()
    land = y < _SOUTHERN_EDGE
    by_latitude = np.argsort(y)
    bounds = _grown_bounds()
    starts, ends = np.searchsorted(y[by_latitude], bounds[:, [1, 3]].T)
    for part in np.flatnonzero(ends > starts).tolist():
        west, _, east, _ = bounds[part]
        rows = by_latitude[starts[part] : ends[part]]
        # A part across the date line has longitudes beyond ±180.
        eastward = west + (x[rows] - west) % 360
        near = (eastward <= east) & ~land[rows]
        if near.any():
            with _index_lock:
                land[rows[near]] = shapely.contains_xy(_grown(part), eastward[near], y[rows[near]])
    return land.reshape(lon.shape)


@cache
def basemap_shapes(name: str) -> Any:
    """The polygons or lines of "countries", "lakes", "rivers" or "states"."""
    return shapely.get_parts(shapely.from_geojson((_BASEMAP / f"{name}.json").read_bytes()))


@cache
def _grown_bounds() -> Any:
    return shapely.bounds(basemap_shapes("countries")) + _SHORE_DEGREES * np.array([-1, -1, 1, 1])


@cache
def _grown(part: int) -> Any:
    shape = shapely.make_valid(basemap_shapes("countries")[part])
    grown = shapely.buffer(shape, _SHORE_DEGREES, quad_segs=2)
    shapely.prepare(grown)
    return grown
