"""The area that a user's atlas covers."""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gfl_core.support.arrays import Bools

# A prepared shape builds its index at first use, which two threads must not do at once.
_index_lock = threading.Lock()


@dataclass(frozen=True, eq=False, repr=False)
class Boundary:
    """`shape` is Shapely's polygons on WGS 84. Across the date line they may go past ±180°."""

    name: str
    shape: Any

    def __repr__(self) -> str:
        return f"<Boundary: {self.name}>"

    def contains(self, lon: ArrayLike, lat: ArrayLike) -> Bools:
        """In the shape of `lon` and `lat` together. The edge counts as inside."""
        import shapely  # Slow to import, and most data have no boundary.

        lon, lat = np.broadcast_arrays(np.asarray(lon, float), np.asarray(lat, float))
        west, _, east, _ = self.shape.bounds
        with np.errstate(invalid="ignore"):
            first_turn = np.ceil((west - lon) / 360)
            inside = np.zeros(lon.shape, dtype=bool)
            with _index_lock:
                shapely.prepare(self.shape)
                for turn in range(int((east - west) // 360) + 1):
                    inside |= shapely.intersects_xy(
                        self.shape, lon + 360 * (first_turn + turn), lat
                    )
        return inside
