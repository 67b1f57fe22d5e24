"""Each station's loss as a smooth function of its shape: all that the solver knows of a station."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gfl_core.support.arrays import Floats, Ints, Positions
from gfl_core.support.compiled import compiled

_SHAPE_TOLERANCE = 1e-12
_MOST_STEPS = 100


@dataclass(frozen=True, eq=False)
class Curves:
    """Piecewise quintic polynomials that match value, slope and curvature at their nodes.

    Attributes:
        nodes: (stations, nodes) rising shapes that span `bounds`; each station has its own.
        coefficients: (stations, nodes, 6) of powers of the distance from the node on the left.
        bounds: The lowest and highest shape allowed.
        counts: (stations,) observations behind each curve.
        free_parameters: How many a station has beside its shape, which BIC counts.
        trust: (stations,) if short records give wild shapes, how far each station's own counts
            against the network's when weights are made.
    """

    nodes: Floats
    coefficients: Floats
    bounds: tuple[float, float]
    counts: Ints
    free_parameters: int
    trust: Floats | None = None

    @classmethod
    def through(
        cls,
        nodes: Floats,
        value: Floats,
        slope: Floats,
        curvature: Floats,
        bounds: tuple[float, float],
        counts: Ints,
        free_parameters: int,
    ) -> "Curves":
        """Hermite interpolation of tables of shape (stations, nodes)."""
        tables = (np.ascontiguousarray(each) for each in (nodes, value, slope, curvature))
        return cls(nodes, _quintics(*tables), bounds, counts, free_parameters)

    def __len__(self) -> int:
        return len(self.counts)

    def value(self, stations: Ints, shapes: Floats) -> Floats:
        return self._table(stations, shapes)[:, 0]

    def derivatives(self, stations: Ints, shapes: Floats) -> tuple[Floats, Floats]:
        """Slope and curvature."""
        table = self._table(stations, shapes)
        return table[:, 1], table[:, 2]

    def _table(self, stations: Ints, shapes: Floats) -> Floats:
        pieces = np.zeros(len(self), dtype=np.int64)
        return _evaluate_many(
            self.nodes, self.coefficients, pieces, stations.astype(np.uint32), shapes
        )

    @cached_property
    def minimisers(self) -> Floats:
        """(stations,) the station-wise shapes. A curve may have two dips; this is the lower."""
        everyone = np.arange(len(self))
        candidates = self.nodes.clip(*self.bounds)
        values = self.value(everyone.repeat(candidates.shape[1]), candidates.ravel())
        start = candidates[everyone, values.reshape(candidates.shape).argmin(axis=1)]
        return self.pooled(everyone, start)

    @cached_property
    def own_pieces(self) -> Ints:
        """(stations,) those in which the station-wise shapes lie."""
        pieces: Ints = (self.nodes[:, 1:-1] <= self.minimisers[:, None]).sum(axis=1)
        return pieces

    def loss(self, shapes: Floats) -> float:
        """Of all stations together."""
        pieces, everyone = self.own_pieces.copy(), np.arange(len(self), dtype=np.uint32)
        table = _evaluate_many(self.nodes, self.coefficients, pieces, everyone, shapes)
        return float(table[:, 0].sum())

    @cached_property
    def least_loss(self) -> float:
        return self.loss(self.minimisers)

    @cached_property
    def common_shape(self) -> float:
        """The one that fits all stations best."""
        one_group = np.zeros(len(self), dtype=np.int64)
        return float(self.pooled(one_group, self.minimisers.mean(keepdims=True))[0])

    @cached_property
    def steady_shapes(self) -> Floats:
        """(stations,) those from which weights are made."""
        if self.trust is None:
            return self.minimisers
        return self.common_shape + self.trust * (self.minimisers - self.common_shape)

    def pooled(self, groups: Ints, start: Floats) -> Floats:
        """(groups,) the shape that minimises each group's summed curves, downhill from `start`."""
        members = np.argsort(groups, kind="stable").astype(np.uint32)
        ends = np.cumsum(np.bincount(groups))
        return _pool_each(self.nodes, self.coefficients, members, ends, start, *self.bounds)


@compiled
def _quintics(nodes: Floats, value: Floats, slope: Floats, curvature: Floats) -> Floats:
    coefficients = np.zeros((*nodes.shape, 6))
    for station in range(len(nodes)):
        for left in range(nodes.shape[1]):
            at, after, own = (station, left), (station, left + 1), coefficients[station, left]
            own[0], own[1], own[2] = value[at], slope[at], curvature[at] / 2
            if left + 1 == nodes.shape[1]:
                break
            width = nodes[after] - nodes[at]
            # What the left node's parabola misses at the right node, in units of the width.
            miss = value[after] - value[at] - width * (slope[at] + width * curvature[at] / 2)
            slope_miss = (slope[after] - slope[at] - width * curvature[at]) * width
            curvature_miss = (curvature[after] - curvature[at]) * width**2
            own[3] = (10 * miss - 4 * slope_miss + curvature_miss / 2) / width**3
            own[4] = (-15 * miss + 7 * slope_miss - curvature_miss) / width**4
            own[5] = (6 * miss - 3 * slope_miss + curvature_miss / 2) / width**5
    return coefficients


@compiled
def evaluate(
    nodes: Floats, coefficients: Floats, pieces: Ints, station: int, shape: float
) -> tuple[float, float, float]:
    """Value, slope and curvature of one curve.

    `pieces` is (stations,): where each was last asked, since the next shape is seldom far away.
    """
    left = pieces[station]
    while left > 0 and nodes[station, left] > shape:
        left -= 1
    while left < nodes.shape[1] - 2 and nodes[station, left + 1] <= shape:
        left += 1
    pieces[station] = left
    offset = shape - nodes[station, left]
    value = slope = curvature = 0.0
    for power in range(5, -1, -1):
        curvature = curvature * offset + 2 * slope
        slope = slope * offset + value
        value = value * offset + coefficients[station, left, power]
    return value, slope, curvature


@compiled
def pooled_shape(
    nodes: Floats,
    coefficients: Floats,
    pieces: Ints,
    members: Positions,
    tilt: float,
    start: float,
    low: float,
    high: float,
) -> float:
    """The shape in [low, high] that minimises the members' curves + tilt × shape.

    Newton's method goes downhill from `start`, and bisects where a step would leave the bracket.
    """
    shape, left, right = min(max(start, low), high), low, high
    low_untried, high_untried = shape > low, shape < high
    for _ in range(_MOST_STEPS):
        slope, curvature = tilt, 0.0
        for station in members:
            _, own_slope, own_curvature = evaluate(nodes, coefficients, pieces, station, shape)
            slope += own_slope
            curvature += own_curvature
        if slope <= 0:
            left = shape
        if slope >= 0:
            right = shape
        step = shape - slope / max(curvature, 1e-9)
        if abs(step - shape) <= _SHAPE_TOLERANCE or right - left <= _SHAPE_TOLERANCE:
            break
        if left < step < right:
            shape = step
        elif step <= left == low and low_untried:
            shape, low_untried = low, False
        elif step >= right == high and high_untried:
            shape, high_untried = high, False
        else:
            shape = (left + right) / 2
    # A shape on a bound must be exactly that bound, even if it started a rounding error away.
    if min(shape - low, high - shape) <= _SHAPE_TOLERANCE:
        return low if shape - low < high - shape else high
    return shape


@compiled
def _evaluate_many(
    nodes: Floats, coefficients: Floats, pieces: Ints, stations: Positions, shapes: Floats
) -> Floats:
    table = np.empty((len(stations), 3))
    for row in range(len(stations)):
        table[row, 0], table[row, 1], table[row, 2] = evaluate(
            nodes, coefficients, pieces, stations[row], shapes[row]
        )
    return table


@compiled
def _pool_each(
    nodes: Floats,
    coefficients: Floats,
    members: Positions,
    ends: Ints,
    start: Floats,
    low: float,
    high: float,
) -> Floats:
    shapes, pieces, begin = np.empty(len(ends)), np.zeros(len(nodes), np.int64), 0
    for group, end in enumerate(ends):
        own = members[begin:end]
        shapes[group] = pooled_shape(nodes, coefficients, pieces, own, 0.0, start[group], low, high)
        begin = end
    return shapes
