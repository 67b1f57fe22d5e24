"""Where the surface is seen. The map cuts it off along this outline, crisply at any zoom."""

from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate

from gfl_core.records.boundary import Boundary
from gfl_core.records.land import basemap_shapes
from gfl_core.results.lattice import Box, boundary_laps
from gfl_core.support.arrays import Floats
from gfl_core.support.caching import cached

# The countries were simplified one by one, which left gaps this wide along their borders.
_GAP_DEGREES = 0.015
# Of the box's width. A finer outline would only slow the map.
_FINEST = 1.5e-4


@cached
def surface_mask(box: Box, boundary: Boundary | None) -> list[Floats]:
    """Rings of (corners, 2) longitude and latitude, around the land or the boundary, less lakes.

    A place is inside if an odd number of them enclose it.
    """
    finest = _FINEST * (box[2] - box[0])
    gap = max(_GAP_DEGREES, 2 * finest)
    frame = shapely.buffer(shapely.box(*box), 4 * gap, join_style="mitre")
    if boundary:
        seen = shapely.union_all(shapely.intersection(boundary_laps(boundary), frame))
        seen = shapely.simplify(seen, finest / 5)
    else:
        countries = shapely.simplify(_shapes_in(frame, "countries"), finest)
        grown = shapely.buffer(countries, gap / 2, join_style="mitre")
        seen = shapely.buffer(shapely.union_all(grown), -gap / 2, join_style="mitre")
    seen = shapely.difference(seen, shapely.union_all(_shapes_in(frame, "lakes")))
    rings = shapely.get_rings(shapely.get_parts(seen))
    return [shapely.get_coordinates(ring).round(5) for ring in rings]


def _shapes_in(frame: Any, name: str) -> Any:
    shapes = basemap_shapes(name)
    pieces = []
    for lap in (-360, 0, 360):
        window = translate(frame, -lap)
        near = shapely.make_valid(shapes[shapely.intersects(shapely.envelope(shapes), window)])
        pieces += [translate(piece, lap) for piece in shapely.intersection(near, window)]
    return np.array(pieces, dtype=object)
