"""Rasters and boundaries, written as a GIS writes them."""

import geopandas
import numpy as np
import pyproj
import rasterio


def slope(lon, lat):
    """Linear, so that no fair resampling changes it."""
    return 100 * (np.asarray(lon) % 360) + 50 * np.asarray(lat)


def from_bounds(west, south, east, north, columns, rows):
    return rasterio.Affine((east - west) / columns, 0, west, 0, (south - north) / rows, north)


def write_geotiff(path, values, transform, crs=4326, **profile):
    bands = np.array(values, ndmin=3)
    count, height, width = bands.shape
    with rasterio.open(
        path, "w", "GTiff", width, height, count, crs, transform, bands.dtype, **profile
    ) as file:
        file.write(bands)
    return path


def write_field(path, field=slope, box=(6, 46, 13, 50), crs=4326, cells=(140, 80), **profile):
    """A function of lon and lat, over a box in the units of the CRS."""
    transform = from_bounds(*box, *cells)
    columns, rows = np.meshgrid(np.arange(cells[0]) + 0.5, np.arange(cells[1]) + 0.5)
    x, y = transform.c + transform.a * columns, transform.f + transform.e * rows
    lon, lat = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y)
    return write_geotiff(path, field(lon, lat).astype(np.float32), transform, crs, **profile)


def write_areas(path, *shapes, crs=4326, **options):
    """The shapes are in degrees."""
    geopandas.GeoSeries(shapes, crs=4326).to_crs(crs).to_file(path, **options)
    return path
