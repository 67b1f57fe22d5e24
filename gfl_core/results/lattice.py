"""Where the cells of a regular grid lie, and how many there may be."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.affinity import translate

from gfl_core.records.boundary import Boundary
from gfl_core.records.globe import EARTH_KM
from gfl_core.support import limits
from gfl_core.support.arrays import Bools, Floats
from gfl_core.support.messages import InputError, quoted

Box = tuple[float, float, float, float]

_ROUND_CELLS_KM = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500)
_USUAL_CELLS = 250_000


@dataclass(frozen=True)
class Lattice:
    """Cells on WGS 84, in rows from the south. Across the date line, longitudes pass 180.

    Attributes:
        west, south: The outer edges, in degrees.
        width, height: Of a cell, in degrees. It is square at the network's middle latitude.
    """

    cell_km: float
    west: float
    south: float
    width: float
    height: float
    columns: int
    rows: int

    @property
    def size(self) -> int:
        return self.columns * self.rows

    @property
    def box(self) -> Box:
        east, north = self.west + self.columns * self.width, self.south + self.rows * self.height
        return self.west, self.south, east, north

    @property
    def lon(self) -> Floats:
        """(columns,) the centres."""
        return self.west + self.width * (np.arange(self.columns, dtype=np.float64) + 0.5)

    @property
    def lat(self) -> Floats:
        """(rows,) the centres."""
        return self.south + self.height * (np.arange(self.rows, dtype=np.float64) + 0.5)

    def holding(self, lon: Floats, lat: Floats) -> Bools:
        """(rows, columns) True where a cell holds one of these points."""
        _, _, east, north = self.box
        spans = [(self.south, north), (0, east - self.west)]
        counts = np.histogram2d(lat, (lon - self.west) % 360, (self.rows, self.columns), spans)[0]
        return counts > 0


def lattice_over(
    reach: Box, boundary: Boundary | None, cell_km: float | None, rows_a_cell: int = 1
) -> Lattice:
    """Over all that the gauges reach inside the boundary. By default with a round cell size.

    `rows_a_cell`: for a table, each of whose rows counts towards the limit.
    """
    box, middle = _inside(reach, boundary), (reach[1] + reach[3]) / 2
    most = limits.GRID_CELLS.value / rows_a_cell

    def finest(cells: float) -> Lattice:
        lattices = [_lattice(box, middle, km) for km in _ROUND_CELLS_KM]
        return next((each for each in lattices if each.size <= cells), lattices[-1])

    lattice = finest(min(_USUAL_CELLS, most)) if cell_km is None else _lattice(box, middle, cell_km)
    grid = f"A grid of {lattice.size:,} cells of {lattice.cell_km:g} km"
    limits.GRID_CELLS.check(
        lattice.size * rows_a_cell,
        grid + f", each counted {rows_a_cell} times for its rows in a table" * (rows_a_cell > 1),
        f"Take cells of {finest(most).cell_km:g} km or a smaller boundary",
    )
    return lattice


def _lattice(box: Box, middle_lat: float, cell_km: float) -> Lattice:
    """Edges lie on multiples of the cell, so that grids with different boundaries line up."""
    west, south, east, north = box
    height = math.degrees(cell_km / EARTH_KM)
    width = height / max(math.cos(math.radians(middle_lat)), 0.05)
    # A rim of one cell shows where the data end.
    first_column, first_row = math.floor(west / width) - 1, math.floor(south / height) - 1
    pole = math.floor(90 / height)
    first_row, end_row = max(first_row, -pole), min(math.ceil(north / height) + 1, pole)
    columns = min(math.ceil(east / width) + 1 - first_column, math.floor(360 / width))
    corner = first_column * width, first_row * height
    return Lattice(cell_km, *corner, width, height, columns, end_row - first_row)


def _inside(reach: Box, boundary: Boundary | None) -> Box:
    if boundary is None:
        return reach
    shared = shapely.intersection(boundary_laps(boundary), shapely.box(*reach))
    if not shapely.area(shared).any():
        raise InputError(
            f"The boundary {quoted(boundary.name)} lies beyond the reach of the gauges. Check its "
            "coordinate system, or give another."
        )
    west, south, east, north = shapely.total_bounds(shared).tolist()
    return west, south, east, north


def boundary_laps(boundary: Boundary) -> list[shapely.Geometry]:
    """Its shape, also a lap to the west and to the east, for a box across the date line."""
    return [translate(boundary.shape, lap) for lap in (-360, 0, 360)]
