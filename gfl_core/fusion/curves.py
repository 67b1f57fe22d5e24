"""Each station's loss as a smooth function of its shape: all that the solver knows of a station."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gfl_core.support.arrays import Floats, Ints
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
        width = np.diff(nodes)
        left_slope, left_curvature = slope[:, :-1], curvature[:, :-1]
        # What the left node's parabola misses at the right node, in units of the width.
        miss = np.diff(value) - width * (left_slope + width * left_curvature / 2)
        slope_miss = (np.diff(slope) - width * left_curvature) * width
        curvature_miss = np.diff(curvature) * width**2
        coefficients = np.zeros((6, *nodes.shape))
        coefficients[:3] = value, slope, curvature / 2
        coefficients[3, :, :-1] = (10 * miss - 4 * slope_miss + curvature_miss / 2) / width**3
        coefficients[4, :, :-1] = (-15 * miss + 7 * slope_miss - curvature_miss) / width**4
        coefficients[5, :, :-1] = (6 * miss - 3 * slope_miss + curvature_miss / 2) / width**5
        by_station = np.ascontiguousarray(coefficients.transpose(1, 2, 0))
        return cls(nodes, by_station, bounds, counts, free_parameters)

    def __len__(self) -> int:
        return len(self.counts)

    def value(self, stations: Ints, shapes: Floats) -> Floats:
        return _evaluate_many(self.nodes, self.coefficients, stations, shapes)[:, 0]

    def derivatives(self, stations: Ints, shapes: Floats) -> tuple[Floats, Floats]:
        """Slope and curvature."""
        table = _evaluate_many(self.nodes, self.coefficients, stations, shapes)
        return table[:, 1], table[:, 2]

    @cached_property
    def minimisers(self) -> Floats:
        """(stations,) the station-wise shapes. A curve may have two dips; this is the lower."""
        everyone = np.arange(len(self))
        candidates = self.nodes.clip(*self.bounds)
        values = self.value(everyone.repeat(candidates.shape[1]), candidates.ravel())
        start = candidates[everyone, values.reshape(candidates.shape).argmin(axis=1)]
        return self.pooled(everyone, start)

    def loss(self, shapes: Floats) -> float:
        """Of all stations together."""
        return float(self.value(np.arange(len(self)), shapes).sum())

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
        members, ends = np.argsort(groups, kind="stable"), np.cumsum(np.bincount(groups))
        return _pool_each(self.nodes, self.coefficients, members, ends, start, *self.bounds)


@compiled
def evaluate(
    nodes: Floats, coefficients: Floats, station: int, shape: float
) -> tuple[float, float, float]:
    """Value, slope and curvature of one curve."""
    # A bisection of fixed length, so that the processor has no branch to guess.
    left, span = 0, nodes.shape[1] - 1
    while span > 1:
        half = span // 2
        left += half * (nodes[station, left + half] <= shape)
        span -= half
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
    members: Ints,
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
            _, own_slope, own_curvature = evaluate(nodes, coefficients, station, shape)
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
def _evaluate_many(nodes: Floats, coefficients: Floats, stations: Ints, shapes: Floats) -> Floats:
    table = np.empty((len(stations), 3))
    for row in range(len(stations)):
        table[row, 0], table[row, 1], table[row, 2] = evaluate(
            nodes, coefficients, stations[row], shapes[row]
        )
    return table


@compiled
def _pool_each(
    nodes: Floats,
    coefficients: Floats,
    members: Ints,
    ends: Ints,
    start: Floats,
    low: float,
    high: float,
) -> Floats:
    shapes, begin = np.empty(len(ends)), 0
    for group, end in enumerate(ends):
        own = members[begin:end]
        shapes[group] = pooled_shape(nodes, coefficients, own, 0.0, start[group], low, high)
        begin = end
    return shapes
