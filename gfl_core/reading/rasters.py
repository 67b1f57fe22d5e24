"""A GeoTIFF to a covariate: cut to the gauges' surroundings, on WGS 84, and of bounded size."""

import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gfl_core.reading.batches import FilePath
from gfl_core.reading.readers.geotiff import GeoTiff, geotiff_at, geotiff_in, opened
from gfl_core.reading.readers.sources import Budget, File, sources_in
from gfl_core.reading.surroundings import KM_PER_DEGREE, Box, gauge_box, surroundings
from gfl_core.records.model import Records
from gfl_core.records.raster import Raster
from gfl_core.support.messages import InputError, counted, rounded

MOST_CELLS = 4_000_000
# Of the file's own cells: those near the gauges, and those that are packed in one piece.
_MOST_READ, _LARGEST_BLOCK = 2_000_000_000, 250_000_000
# What files hold for no data without saying so.
_LOW_CODES, _HIGH_CODES = (-99999, -32768, -32767, -9999, -999.9, -999), (32767, 65535, 99999)
_HUGE = 1e19


class _Grid(NamedTuple):
    """`coarsening` is the width of a cell in those of the file."""

    west: float
    north: float
    cell_width: float
    cell_height: float
    rows: int
    columns: int
    coarsening: int


def read_raster(path: FilePath, records: Records) -> Raster:
    """Read a GeoTIFF of one band, in any coordinate system, around these gauges."""
    file = File.at(Path(path))
    if geotiff := geotiff_at(file):
        return raster_of(geotiff, records)
    packed = list(filter(None, map(geotiff_in, sources_in(file, Budget()))))
    if len(packed) != 1:
        cause = "it holds several GeoTIFFs" if packed else "this is not a GeoTIFF"
        raise InputError(f"{file.name}: {cause}. Give the covariate as one GeoTIFF.")
    return raster_of(packed[0], records)


def raster_of(geotiff: GeoTiff, records: Records) -> Raster:
    name = geotiff.name
    if not records.located.any():
        raise InputError(f"{name}: no gauge has coordinates. Add a station table first.")
    with opened(geotiff) as source:
        _check(source, name)
        covered = _extent(source)
        if (box := surroundings(records).within(covered)) is None:
            raise _no_overlap(name, covered, records)
        grid = _grid(source, box, name)
        code = None if source.nodata is not None else _unstated_code(source, grid)
        stored = _warped(source, grid, "average", source.nodata if code is None else code)
        with np.errstate(over="ignore", invalid="ignore"):
            values = (stored * source.scales[0] + source.offsets[0]).astype(np.float32)
    values[~(np.abs(values) < _HUGE)] = np.nan
    place = grid.west, grid.north, grid.cell_width, grid.cell_height
    known = int(np.isfinite(Raster(name, values, *place).sample(records.lon, records.lat)).sum())
    if not known:
        raise _no_overlap(name, covered, records)
    how = (
        f"{_cells_in_words(grid, code)}; values from {rounded(np.nanmin(values))} to "
        f"{rounded(np.nanmax(values))}; known at {known:,} of "
        f"{counted(int(records.located.sum()), 'gauge')}"
    )
    return Raster(name, values, *place, how)


def _check(source: Any, name: str) -> None:
    crs, meanings = source.crs, [meaning.name for meaning in source.colorinterp]
    if not crs or not (crs.is_geographic or crs.is_projected) or source.transform.is_identity:
        raise InputError(
            f"{name}: it does not state its coordinate system and position. Export it from a GIS "
            "as a GeoTIFF with both; files beside it, such as .tfw and .prj, are not read."
        )
    if meanings[1:] not in ([], ["alpha"]):
        raise InputError(
            f"{name}: it has {source.count} bands, and a covariate is one quantity. Export the "
            "band that you mean."
        )
    if meanings[0] == "palette" or "complex" in source.dtypes[0]:
        raise InputError(
            f"{name}: it holds colours, classes or complex numbers. Export the quantity itself, "
            "such as elevation."
        )
    if math.prod(source.block_shapes[0]) > _LARGEST_BLOCK:
        raise InputError(f"{name}: it is packed in pieces too large to read. Export it tiled.")


def _no_overlap(name: str, covered: Box, records: Records) -> InputError:
    return InputError(
        f"{name}: it has no value at any gauge. It spans {covered}, and the gauges "
        f"{gauge_box(records)}. Choose a raster that covers them, or check its coordinate system."
    )


def _from_degrees(source: Any) -> Any:
    import pyproj  # Slow to import.

    return pyproj.Transformer.from_crs(4326, source.crs.to_wkt(), always_xy=True)


def _extent(source: Any) -> Box:
    # From all four corners, since a raster may be turned, or stored from the south.
    rows, columns = [0, 0, source.height, source.height], [0, source.width] * 2
    x, y = np.asarray(source.xy(rows, columns, offset="ul"))
    west, south, east, north = _from_degrees(source).transform_bounds(
        x.min(), y.min(), x.max(), y.max(), densify_pts=101, direction="INVERSE"
    )
    # The corners of a map of the world may lie off the globe, or past the date line.
    if not np.isfinite([west, south, east, north]).all() or np.ptp(x) > 2e7:
        return Box(-180, -90, 180, 90)
    return Box(west, south, east + 360 * (east <= west), north)


def _grid(source: Any, box: Box, name: str) -> _Grid:
    """Of the file's own cells, or whole multiples of them, if those are in degrees."""
    own = source.transform
    if source.crs.is_geographic and own.is_rectilinear and own.a:
        width, height, corner = abs(own.a), abs(own.e), (own.c, own.f)
        corner = corner[0] + 360 * math.floor((box.west - corner[0]) / 360 + 1e-9), corner[1]
    else:
        (width, height), corner = _cell_in_degrees(source, box), (box.west, box.north)
    cells = (box.east - box.west) / width * (box.north - box.south) / height
    if cells > _MOST_READ:
        raise InputError(
            f"{name}: it has {cells:,.0f} cells around the gauges, and {_MOST_READ:,} can be read. "
            "Export it with larger cells; 100 m is ample."
        )
    coarsening = max(math.floor(math.sqrt(cells / MOST_CELLS)), 1)
    while True:
        across, down = width * coarsening, height * coarsening
        west = corner[0] + across * _cells(box.west - corner[0], across, math.floor)
        north = corner[1] + down * _cells(box.north - corner[1], down, math.ceil)
        rows = max(_cells(north - box.south, down, math.ceil), 1)
        columns = max(_cells(box.east - west, across, math.ceil), 1)
        if rows * columns <= MOST_CELLS:
            return _Grid(west, north, across, down, rows, columns, coarsening)
        coarsening += 1


def _cells(length: float, cell: float, whole: Any) -> int:
    """An error of rounding must not add a cell."""
    return int(whole(round(length / cell, 6)))


def _cell_in_degrees(source: Any, box: Box) -> tuple[float, float]:
    """The width and height of the file's cells in the middle of the box."""
    lon, lat, step = (box.west + box.east) / 2, (box.south + box.north) / 2, 1e-5
    x, y = _from_degrees(source).transform([lon, lon + step, lon], [lat, lat, lat + step])
    middle, eastward, northward = (np.reshape(~source.transform, (3, 3))[:2, :2] @ [x, y]).T
    return step / math.dist(middle, eastward), step / math.dist(middle, northward)


def _unstated_code(source: Any, grid: _Grid) -> float | None:
    """Sought before any cells are averaged, which would hide it among the values."""
    for extreme, codes in (("min", _LOW_CODES), ("max", _HIGH_CODES)):
        found = _warped(source, grid, extreme, None)
        value = float((np.fmin if extreme == "min" else np.fmax).reduce(found, axis=None))
        if round(value, 3) in codes or abs(value) > _HUGE:
            return value
    return None


def _warped(source: Any, grid: _Grid, resampling: str, no_data: float | None) -> Any:
    """GDAL reads the file a part at a time."""
    import rasterio.warp

    is_float = source.dtypes[0].startswith("float")
    parts = []
    for west, columns in _either_side_of_the_seam(source, grid):
        parts.append(np.full((grid.rows, columns), np.nan))
        rasterio.warp.reproject(
            rasterio.band(source, 1),
            parts[-1],
            src_nodata=np.nan if no_data is None and is_float else no_data,
            src_alpha=2 if source.count == 2 else 0,
            dst_transform=rasterio.Affine(
                grid.cell_width, 0, west, 0, -grid.cell_height, grid.north
            ),
            dst_crs="EPSG:4326",
            dst_nodata=np.nan,
            resampling=rasterio.warp.Resampling[resampling],
        )
    return np.hstack(parts)


def _either_side_of_the_seam(source: Any, grid: _Grid) -> list[tuple[float, int]]:
    """The west and the columns of each part. Where a world's edges meet, GDAL misplaces cells."""
    seam = _extent(source).west
    west = seam + (grid.west - seam + 1e-9) % 360 - 1e-9
    before = min(round((seam + 360 - west) / grid.cell_width), grid.columns)
    parts = (west, before), (west + before * grid.cell_width - 360, grid.columns - before)
    return [part for part in parts if part[1]]


def _cells_in_words(grid: _Grid, code: float | None) -> str:
    km = grid.cell_height * KM_PER_DEGREE
    words = f"{grid.columns:,} × {grid.rows:,} cells of about {rounded(km, 2)} km around the gauges"
    if grid.coarsening > 1:
        words += f", coarsened by averaging {grid.coarsening} × {grid.coarsening} of the file's"
    return words if code is None else f"{words}; {code:g} is taken for no data"
