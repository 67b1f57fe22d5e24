"""Each station's loss as a smooth function of its shape: all that the solver knows of a station."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gfl_core.arrays import Floats, Ints, sum_by

_SHAPE_TOLERANCE = 1e-12
_MOST_STEPS = 100


@dataclass(frozen=True, eq=False)
class Curves:
    """Piecewise quintic polynomials that match value, slope and curvature at their nodes.

    Attributes:
        nodes: (stations, nodes) rising shapes that span `bounds`; each station has its own.
        coefficients: (6, stations × nodes) of powers of the distance from the node on the left.
        bounds: The lowest and highest shape allowed.
        counts: (stations,) observations behind each curve.
    """

    nodes: Floats
    coefficients: Floats
    bounds: tuple[float, float]
    counts: Ints

    @classmethod
    def through(
        cls,
        nodes: Floats,
        value: Floats,
        slope: Floats,
        curvature: Floats,
        bounds: tuple[float, float],
        counts: Ints,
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
        return cls(nodes, coefficients.reshape(6, -1), bounds, counts)

    def __len__(self) -> int:
        return len(self.counts)

    def value(self, stations: Ints, shapes: Floats) -> Floats:
        c, x = self._pieces(stations, shapes)
        value: Floats = c[0] + x * (c[1] + x * (c[2] + x * (c[3] + x * (c[4] + x * c[5]))))
        return value

    def derivatives(self, stations: Ints, shapes: Floats) -> tuple[Floats, Floats]:
        """Slope and curvature."""
        c, x = self._pieces(stations, shapes)
        slope = c[1] + x * (2 * c[2] + x * (3 * c[3] + x * (4 * c[4] + x * 5 * c[5])))
        return slope, 2 * c[2] + x * (6 * c[3] + x * (12 * c[4] + x * 20 * c[5]))

    @cached_property
    def minimisers(self) -> Floats:
        """(stations,) the station-wise shapes. A curve may have two dips; this is the lower."""
        everyone = np.arange(len(self))
        candidates = self.nodes.clip(*self.bounds)
        values = self.value(everyone.repeat(candidates.shape[1]), candidates.ravel())
        start = candidates[everyone, values.reshape(candidates.shape).argmin(axis=1)]
        low, high = (np.full(len(self), bound) for bound in self.bounds)
        return self.pooled(everyone, everyone, np.zeros(len(self)), start, low, high)

    def pooled(
        self, stations: Ints, block: Ints, tilt: Floats, start: Floats, low: Floats, high: Floats
    ) -> Floats:
        """For each block, the shape in [low, high] that minimises its curves + tilt × shape.

        `stations` and `block` have one entry a member; the rest have one a block. Newton's
        method goes downhill from `start`, and bisects where a step would leave the bracket.
        """
        shapes, left, right = start.clip(low, high), low.copy(), high.copy()
        low_untried, high_untried = shapes > low, shapes < high
        moving = np.ones(len(shapes), dtype=bool)
        for _ in range(_MOST_STEPS):
            slopes, curvatures = self.derivatives(stations, shapes[block])
            slope = sum_by(block, slopes, len(shapes)) + tilt
            curvature = sum_by(block, curvatures, len(shapes))
            left = np.where(slope <= 0, shapes, left)
            right = np.where(slope >= 0, shapes, right)
            step = shapes - slope / np.maximum(curvature, 1e-9)
            try_low = (step < left) & (left == low) & low_untried
            try_high = (step > right) & (right == high) & high_untried
            low_untried &= ~try_low
            high_untried &= ~try_high
            stalled = np.abs(step - shapes) <= _SHAPE_TOLERANCE
            step = np.where(stalled | (left < step) & (step < right), step, (left + right) / 2)
            step = np.where(try_low, low, np.where(try_high, high, step))
            moving &= np.abs(step - shapes) > _SHAPE_TOLERANCE
            if not moving.any():
                break
            shapes = np.where(moving, step, shapes)
            members = moving[block]
            stations, block = stations[members], block[members]
        return shapes

    def _pieces(self, stations: Ints, shapes: Floats) -> tuple[Floats, Floats]:
        piece = np.searchsorted(self._keys, shapes + stations * self._stride, side="right") - 1
        return self.coefficients.take(piece, axis=1), shapes - self.nodes.ravel()[piece]

    @cached_property
    def _stride(self) -> float:
        return self.bounds[1] - self.bounds[0] + 3

    @cached_property
    def _keys(self) -> Floats:
        """All stations' nodes on one rising axis, so that one search finds every piece."""
        near = self.nodes.clip(self.bounds[0] - 1, self.bounds[1] + 1)
        keys: Floats = (near + np.arange(len(self))[:, None] * self._stride).ravel()
        return keys
