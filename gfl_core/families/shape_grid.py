"""Every station's likelihood on one grid of shapes, so that groups can be summed by rows."""

from dataclasses import dataclass

import numpy as np

from gfl_core.fusion.curves import Curves
from gfl_core.support.arrays import Floats, Ints
from gfl_core.support.compiled import compiled

_SHAPE_COUNT = 101
# So many that the work on them stays in the processor's cache.
_STATIONS_AT_ONCE = 128


@dataclass(frozen=True, eq=False)
class ShapeGrid:
    """`shapes` span the bounds evenly, and `loss` is (stations, shapes)."""

    shapes: Floats
    loss: Floats


@dataclass(frozen=True, eq=False)
class GridPoints:
    """Several shapes for each of n stations. `steps` is (n, points), in steps of the grid."""

    grid: ShapeGrid
    stations: Ints
    steps: Floats

    @property
    def shapes(self) -> Floats:
        return np.interp(self.steps, np.arange(_SHAPE_COUNT), self.grid.shapes)

    def read(self, table: Floats) -> Floats:
        """(stations, shapes) to (n, points)."""
        return _between(table, self.stations, self.steps)


def shape_grid(curves: Curves) -> ShapeGrid:
    shapes, everyone = np.linspace(*curves.bounds, _SHAPE_COUNT), np.arange(len(curves))
    loss = curves.value(everyone.repeat(len(shapes)), np.tile(shapes, len(curves)))
    return ShapeGrid(shapes, loss.reshape(len(curves), -1))


def on_grid(shapes: Floats, nodes: Floats, *tables: Floats) -> list[Floats]:
    """Tables of (stations, nodes) as (stations, shapes), by cubics through the nearest nodes."""
    if len(nodes) > _STATIONS_AT_ONCE:
        half = len(nodes) // 2
        halves = (
            on_grid(shapes, nodes[own], *(table[own] for table in tables))
            for own in (slice(half), slice(half, None))
        )
        return [np.concatenate(both) for both in zip(*halves, strict=True)]
    everyone = np.arange(len(nodes))
    first = ((nodes[:, :, None] < shapes).sum(axis=1) - 2).clip(0, nodes.shape[1] - 4)
    places = [first + everyone[:, None] * nodes.shape[1] + step for step in range(4)]
    near = [nodes.take(place) for place in places]
    weights = [
        np.prod([(shapes - other) / (one - other) for other in near if other is not one], axis=0)
        for one in near
    ]
    terms = list(zip(weights, places, strict=True))
    return [
        np.sum([weight * table.take(place) for weight, place in terms], axis=0) for table in tables
    ]


@compiled
def _between(table: Floats, stations: Ints, place: Floats) -> Floats:
    values = np.empty(place.shape)
    for row, station in enumerate(stations):
        for column in range(place.shape[1]):
            left = max(min(int(place[row, column]), table.shape[1] - 2), 0)
            low, high = table[station, left], table[station, left + 1]
            values[row, column] = low + (place[row, column] - left) * (high - low)
    return values
