"""Where stations lie on a flat map."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from gfl_core.support.arrays import Floats
from gfl_core.support.caching import cached


def with_continuous_lon(table: pd.DataFrame) -> pd.DataFrame:
    """A network across the date line is drawn in one piece, with longitudes beyond 180."""
    lon, eastward = table["lon"], table["lon"] % 360
    crosses = eastward.max() - eastward.min() < lon.max() - lon.min() - 1
    return table.assign(lon=eastward) if crosses else table


def on_plane(stations: pd.DataFrame) -> Floats:
    return to_plane(stations["lon"].to_numpy(), stations["lat"].to_numpy())


def to_plane(lon: Floats, lat: Floats) -> Floats:
    """Web Mercator, with the world 1 wide and north at 0.5."""
    north = np.arcsinh(np.tan(np.radians(lat.clip(-85, 85))))
    return np.column_stack([lon / 360, north / (2 * np.pi)])


def from_plane(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    return 360 * x, np.degrees(np.arctan(np.sinh(2 * np.pi * y)))


def extent(located: pd.DataFrame) -> dict[str, Any]:
    return _extent(on_plane(located).tobytes())


@cached
def _extent(places: bytes) -> dict[str, Any]:
    points = np.unique(np.frombuffer(places).reshape(-1, 2), axis=0)
    spacing = np.median(KDTree(points).query(points, [2])[0]) if len(points) > 1 else 1
    return {
        "box": [*points.min(axis=0).tolist(), *points.max(axis=0).tolist()],
        "spacing": float(spacing),
    }
