"""A data set's boundary as GeoJSON, and its covariate as a NumPy array."""

import json
from typing import IO, Annotated

import numpy as np
from numpy.lib.format import read_array, write_array
from pydantic import Field

from gfl_core.records.boundary import Boundary
from gfl_core.records.raster import Raster
from gfl_core.workspace.documents import Document

BOUNDARY_MEMBER, COVARIATE_MEMBER = "boundary.geojson", "covariate.npy"
_Cell = Annotated[float, Field(gt=0)]


class StoredRaster(Document):
    """All of a `Raster` but its values."""

    name: str
    west: float
    north: float
    cell_width: _Cell
    cell_height: _Cell
    how: str

    @classmethod
    def of(cls, raster: Raster) -> "StoredRaster":
        return cls.model_validate(raster, from_attributes=True)


def write_covariate(stream: IO[bytes], raster: Raster) -> None:
    write_array(stream, raster.values, allow_pickle=False)


def read_covariate(stream: IO[bytes], stored: StoredRaster) -> Raster:
    values = read_array(stream, allow_pickle=False)
    is_grid = values.ndim == 2 and values.size and values.dtype.kind == "f"
    if stream.read(1) or not is_grid or np.isinf(values).any():
        raise ValueError("its covariate is no grid of numbers")
    return Raster(values=values, **stored.model_dump())


def write_outline(stream: IO[bytes], boundary: Boundary) -> None:
    stream.write(json.dumps(boundary.shape.__geo_interface__).encode())


def read_outline(stream: IO[bytes], name: str) -> Boundary:
    import shapely  # Slow to import.

    try:
        shape = shapely.geometry.shape(json.load(stream))
    except (shapely.errors.ShapelyError, AttributeError, LookupError, RecursionError, ValueError):
        raise ValueError("its boundary is not GeoJSON") from None
    on_the_globe = (np.abs(shape.bounds) <= (720, 91, 720, 91)).all()
    if not (shape.geom_type.endswith("Polygon") and on_the_globe):
        raise ValueError("its boundary is no area on the globe")
    return Boundary(name, shape)
