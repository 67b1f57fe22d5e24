"""What lies around the surface. Drawn over it, this cuts it off crisply at any zoom."""

from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate

from gfl_core.records.boundary import Boundary
from gfl_core.records.land import basemap_shapes
from gfl_core.results.lattice import Box, boundary_laps
from gfl_core.results.maps.palette import LAND, WATER
from gfl_core.support.caching import cached

# The countries were simplified one by one, which left gaps this wide along their borders.
_GAP_DEGREES = 0.015
# Of the box's width. A finer outline would only slow the map.
_FINEST = 1.5e-4


@cached
def surface_mask(box: Box, boundary: Boundary | None) -> dict[str, Any]:
    """GeoJSON of the sea, and of the land outside the boundary, each with its `colour`."""
    finest = _FINEST * (box[2] - box[0])
    gap = max(_GAP_DEGREES, 2 * finest)
    frame = shapely.buffer(shapely.box(*box), 4 * gap, join_style="mitre")
    grown = shapely.buffer(shapely.simplify(_land_in(frame), finest), gap / 2, join_style="mitre")
    land = shapely.buffer(shapely.union_all(grown), -gap / 2, join_style="mitre")
    parts = {WATER: shapely.difference(shapely.box(*box), land)}
    if boundary:
        inside = shapely.union_all(shapely.intersection(boundary_laps(boundary), frame))
        inside = shapely.simplify(inside, finest / 5)
        parts[LAND] = shapely.intersection(shapely.box(*box), land)
        parts = {colour: shapely.difference(part, inside) for colour, part in parts.items()}
    features = [
        {"type": "Feature", "properties": {"colour": colour}, "geometry": _triangles(part)}
        for colour, part in parts.items()
    ]
    return {"type": "FeatureCollection", "features": features}


def _land_in(frame: Any) -> Any:
    countries = basemap_shapes("countries")
    pieces = []
    for lap in (-360, 0, 360):
        window = translate(frame, -lap)
        near = shapely.make_valid(
            countries[shapely.intersects(shapely.envelope(countries), window)]
        )
        pieces += [translate(piece, lap) for piece in shapely.intersection(near, window)]
    return np.array(pieces, dtype=object)


def _triangles(shape: Any) -> dict[str, Any]:
    """MapLibre's own triangles spill over a sea with many islands."""
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(shape))
    rings = shapely.get_coordinates(triangles).reshape(-1, 1, 4, 2).round(5).tolist()
    polygons = [{"type": "Polygon", "coordinates": ring} for ring in rings]
    return {"type": "GeometryCollection", "geometries": polygons}
