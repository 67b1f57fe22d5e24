"""The cells on which the map shows the atlas. They are square in Web Mercator."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from gfl_core.records.boundary import Boundary
from gfl_core.records.globe import EARTH_KM
from gfl_core.records.land import on_land
from gfl_core.results.atlas import AtlasResult
from gfl_core.results.lattice import Box
from gfl_core.results.maps.projection import from_plane, to_plane
from gfl_core.support.arrays import Bools, Floats, Ints
from gfl_core.support.caching import cached

_CELLS = 20_000
# The picture's size, most of which is empty for gauges in clusters far apart.
_MOST_PIXELS = 600_000
_LONGEST_SIDE = 2048
# As multiples of the distance from a gauge at which a place is flagged.
_FULL_UNTIL, _GONE_AT, _BLURRED_OVER = 0.7, 2, 0.45
# Colour runs on by so many cells past the coast, where the map cuts it off.
_BLEED = 3


@dataclass(frozen=True, eq=False)
class SurfaceCells:
    """Attributes:
    box: The picture's edges. Across the date line, east passes 180.
    lon, lat: (cells,) the centres at which the atlas is asked.
    shown: (rows, columns) from the north-west: the cell that each pixel shows.
    strength: (rows, columns) from 1 among the gauges to 0 far from them.
    """

    box: Box
    lon: Floats
    lat: Floats
    shown: Ints
    strength: Floats


@dataclass(frozen=True)
class _Area:
    """Equal for each refit of the same gauges, so that their cells are found once."""

    gauges: bytes
    boundary: Boundary | None
    box: Box
    flagged_km: float
    distance_km: Callable[[Floats, Floats], Floats] = field(compare=False)


def surface_cells(atlas: AtlasResult, boundary: Boundary | None) -> SurfaceCells | None:
    """None if no land, or nothing inside the boundary, is near a gauge."""
    reach = atlas.reach
    gauges = np.append(reach.lon, reach.lat).tobytes()
    return _cells(_Area(gauges, boundary, reach.box, reach.flagged_km, reach.distance_km))


@cached
def _cells(area: _Area) -> SurfaceCells | None:
    from scipy.ndimage import distance_transform_edt  # Slow to import.

    west, south, east, north = area.box
    corners = to_plane(np.array([west, east]), np.array([south, north]))
    # A first look finds where the surface lies, and so how fine its cells can be.
    side = np.sqrt(np.ptp(corners, axis=0).prod() / (2 * _CELLS))
    x, y, covered = _survey(area, corners, side)
    if covered.any():
        used = np.column_stack([x[covered], y[covered]])
        corners = np.array([used.min(axis=0) - 2 * side, used.max(axis=0) + 2 * side]).clip(
            *corners
        )
    size = np.ptp(corners, axis=0)
    finest = max(np.sqrt(size.prod() / _MOST_PIXELS), size.max() / _LONGEST_SIDE)
    side = max(side * np.sqrt(covered.sum() / _CELLS), finest)
    x, y, covered = _survey(area, corners, side)
    if not covered.any():
        return None

    lon, lat = from_plane(x[covered], y[covered])
    steps, nearest = distance_transform_edt(~covered, return_indices=True)
    shown = (covered.cumsum().reshape(covered.shape) - 1)[tuple(nearest)]
    strength = _strength(area, x, y, steps <= _BLEED, side)
    edges = from_plane(
        np.array([x.min() - side / 2, x.max() + side / 2]),
        np.array([y.min() - side / 2, y.max() + side / 2]),
    )
    west, south, east, north = np.column_stack(edges).ravel().tolist()
    return SurfaceCells((west, south, east, north), lon, lat, shown, strength)


def _strength(area: _Area, x: Floats, y: Floats, near: Bools, side: float) -> Floats:
    """The distances are blurred, or the rim would bulge around every outer gauge."""
    from scipy.ndimage import gaussian_filter  # Slow to import.

    lon, lat = from_plane(x[near], y[near])
    away = np.zeros(near.shape)
    away[near] = area.distance_km(lon, lat) / area.flagged_km
    cell_km = side * 2 * np.pi * EARTH_KM * np.cos(np.radians(lat)).mean()
    blur = _BLURRED_OVER * area.flagged_km / cell_km
    total, weight = (gaussian_filter(each, blur)[near] for each in (away, 1.0 * near))
    # At the rim the blur sees only nearer cells, so there the plain distance must count.
    away[near] = np.maximum(total / weight, 1.5 * away[near] - 0.5 * _GONE_AT)
    left: Floats = near * np.interp(away, [_FULL_UNTIL, _GONE_AT], [1, 0])
    return left**2 * (3 - 2 * left)


def _survey(area: _Area, corners: Floats, side: float) -> tuple[Floats, Floats, Bools]:
    """The centres on the plane, and which cells are covered. A boundary takes the coast's place."""
    (left, bottom), (right, top) = corners
    columns, rows = (max(int(length / side), 1) for length in (right - left, top - bottom))
    x, y = np.meshgrid(
        left + side * (np.arange(columns) + 0.5), top - side * (np.arange(rows) + 0.5)
    )
    lon, lat = from_plane(x, y)
    covered = area.boundary.contains(lon, lat) if area.boundary else on_land(lon, lat)
    km = area.distance_km(lon[covered], lat[covered])
    covered[covered.copy()] = km <= _GONE_AT * area.flagged_km
    return x, y, covered
