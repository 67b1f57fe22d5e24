"""A quantity known over an area, such as elevation or mean annual rain."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gfl_core.support.arrays import Floats


@dataclass(frozen=True, eq=False, repr=False)
class Raster:
    """Cells of equal size in degrees on WGS 84. Across the date line they go on past 180°.

    Attributes:
        values: (rows, columns) from the north-west, NaN where unknown. Read-only.
        west, north: The outer corner of the first cell.
        cell_width, cell_height: In degrees.
        how: In words, how it was made of its file.
    """

    name: str
    values: NDArray[np.floating]
    west: float
    north: float
    cell_width: float
    cell_height: float
    how: str = ""

    def __post_init__(self) -> None:
        self.values.setflags(write=False)

    def __repr__(self) -> str:
        return f"<Raster: {self.name}>"

    def sample(self, lon: ArrayLike, lat: ArrayLike) -> Floats:
        """Bilinear between the centres of known cells. NaN outside, and in an unknown cell."""
        lon, lat = np.broadcast_arrays(np.asarray(lon, float), np.asarray(lat, float))
        rows, columns = self.values.shape
        with np.errstate(invalid="ignore"):
            x = (lon - self.west) % 360 / self.cell_width
        y = (self.north - lat) / self.cell_height
        inside = (x <= columns) & (y >= 0) & (y <= rows)
        sampled = np.full(lon.shape, np.nan)
        sampled[inside] = self._between_centres(x[inside], y[inside])
        return sampled

    def _between_centres(self, x: Floats, y: Floats) -> Floats:
        left, top = np.floor(x - 0.5), np.floor(y - 0.5)
        total, weights = np.zeros(len(x)), np.zeros(len(x))
        for column, row in product((left, left + 1), (top, top + 1)):
            value = self._cell(column, row)
            weight = (1 - abs(x - 0.5 - column)) * (1 - abs(y - 0.5 - row)) * np.isfinite(value)
            total += weight * np.nan_to_num(value)
            weights += weight
        return total / np.where(np.isnan(self._cell(x, y)), np.nan, weights)

    def _cell(self, x: Floats, y: Floats) -> Floats:
        rows, columns = self.values.shape
        row, column = y.clip(0, rows - 1).astype(int), x.clip(0, columns - 1).astype(int)
        return np.asarray(self.values[row, column], dtype=np.float64)
