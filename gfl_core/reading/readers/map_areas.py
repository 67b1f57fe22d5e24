"""The polygons in a map file, joined to one boundary."""

from typing import Any

import numpy as np

from gfl_core.reading.options import Question, ReadOptions
from gfl_core.reading.readers.coordinates import unproject
from gfl_core.reading.readers.geodata import MapFile, refusing_damage
from gfl_core.records.boundary import Boundary
from gfl_core.support.arrays import Floats
from gfl_core.support.messages import InputError

MOST_CORNERS = 2_000_000
# A straight edge of a projection is a curve in degrees, so it is cut into pieces of 10 km.
_EDGE_METRES = 10_000
_FARTHEST_METRES = 1e8
# An edge that spans more degrees than this is meant to cross the date line instead.
_LONGEST_EDGE = 270


def holds_only_areas(map_file: MapFile) -> bool:
    with refusing_damage(map_file.name, map_file.kind):
        kinds = {part.geom_type for part in _parts(map_file.drawn.to_numpy())}
    return kinds == {"Polygon"}


def boundary_in(map_file: MapFile, options: ReadOptions) -> Boundary:
    import shapely  # Slow to import.

    name = map_file.name
    with refusing_damage(name, map_file.kind):
        polygons = _polygons(shapely.force_2d(map_file.drawn.to_numpy()))
        if not polygons:
            raise InputError(f"{name}: it holds no polygons. Export the boundary as an area.")
        if shapely.get_num_coordinates(polygons).sum() > MOST_CORNERS:
            raise InputError(f"{name}: it has over {MOST_CORNERS:,} corners. Simplify it.")
        in_degrees = [_in_one_piece(each, name) for each in _on_wgs84(polygons, map_file, options)]
        # Outlines drawn by hand often cross themselves.
        mended = shapely.make_valid(in_degrees, method="structure", keep_collapsed=False)
        shape = shapely.union_all(mended)
    if shape.is_empty:
        raise InputError(f"{name}: its polygons have no area. Export the boundary again.")
    return Boundary(name, shape)


def _parts(shapes: Any) -> Any:
    """Twice, since a collection may hold multi-polygons."""
    import shapely

    return shapely.get_parts(shapely.get_parts(shapes))


def _polygons(shapes: Any) -> list[Any]:
    return [part for part in _parts(shapes) if part.geom_type == "Polygon" and not part.is_empty]


def _on_wgs84(polygons: list[Any], map_file: MapFile, options: ReadOptions) -> Any:
    import geopandas
    import shapely

    name, shapes = map_file.name, geopandas.GeoSeries(polygons, crs=map_file.features.crs)
    corners = shapely.get_coordinates(polygons)
    if not (np.abs(corners) < _FARTHEST_METRES).all():
        raise _impossible(
            name, corners[np.argmin((np.abs(corners) < _FARTHEST_METRES).all(axis=1))]
        )
    if shapes.crs is not None:
        shapes = shapes if shapes.crs.is_geographic else shapes.segmentize(_EDGE_METRES)
        shapes = shapes.to_crs(4326)
    elif np.median(np.abs(corners)) > 360:
        if (epsg := options.epsg) is None:
            example = f"{corners[0, 0]:.10g}, {corners[0, 1]:.10g}"
            problem = f"coordinates such as {example} are not degrees. What is their EPSG code?"
            raise Question(f"{name}: {problem}", "epsg")
        shapes = shapes.segmentize(_EDGE_METRES).transform(
            lambda xy: np.column_stack(unproject(xy[:, 0], xy[:, 1], epsg, name))
        )
    corners = shapely.get_coordinates(shapes.to_numpy())
    # Maps of the world often pass the poles and the date line by an error of rounding.
    if not (possible := (np.abs(corners) <= (360.001, 90.001)).all(axis=1)).all():
        raise _impossible(name, corners[possible.argmin()])
    return shapes


def _impossible(name: str, corner: Floats) -> InputError:
    return InputError(
        f"{name}: it has impossible coordinates: lon {corner[0]:.10g}, lat {corner[1]:.10g}. Check "
        "its coordinate system, and that lon comes before lat."
    )


def _in_one_piece(polygon: Any, name: str) -> Any:
    """With longitudes that go on past ±180°, where it crosses the date line."""
    import shapely

    west, _, east, _ = polygon.bounds
    if east - west <= _LONGEST_EDGE:
        return polygon
    shell, *holes = (_unwound(shapely.get_coordinates(ring)) for ring in shapely.get_rings(polygon))
    if any(abs(ring[0, 0] - ring[-1, 0]) > 1 for ring in (shell, *holes)):
        raise InputError(f"{name}: a polygon goes round a pole. Cut it in two.")
    middle = (shell[:, 0].min() + shell[:, 0].max()) / 2
    holes = [hole + np.array([360 * round((middle - hole[0, 0]) / 360), 0]) for hole in holes]
    return shapely.Polygon(shell, holes)


def _unwound(ring: Floats) -> Floats:
    """An edge from -180° to 180° does go round the world."""
    steps = np.diff(ring[:, 0], prepend=ring[0, 0])
    crosses = (np.abs(steps) > _LONGEST_EDGE) & ~np.isclose(np.abs(steps), 360, atol=0.01)
    return np.column_stack([ring[:, 0] - 360 * np.cumsum(np.sign(steps) * crosses), ring[:, 1]])
