"""One fused fit: a graph and a λ give shapes, groups and a BIC."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gfl_core.arrays import Floats, Ints
from gfl_core.fusion.curves import Curves
from gfl_core.fusion.cuts import solve_by_cuts
from gfl_core.fusion.optimality import optimality_gap
from gfl_core.fusion.weights import scad
from gfl_core.graphs.components import components


@dataclass(frozen=True, eq=False)
class Fusion:
    """Attributes:
    edges, weights: (edges, 2) and (edges,) the whole graph, links of weight 0 included.
    shapes: (stations,).
    groups: (stations,) labels from 0, the largest group first.
    """

    curves: Curves
    edges: Ints
    weights: Floats
    penalty: float
    shapes: Floats
    groups: Ints

    @property
    def group_count(self) -> int:
        return int(self.groups.max()) + 1

    @property
    def group_sizes(self) -> Ints:
        """(stations,) the size of each station's group."""
        return np.bincount(self.groups)[self.groups]

    @cached_property
    def bic(self) -> float:
        return bic(self.curves, self.shapes, self.group_count)

    @property
    def loosening(self) -> Floats:
        """(edges,) how fast each link's strength falls as its stations' own shapes part."""
        gaps, step = _gaps(self.curves, self.edges), 1e-7
        fall = scad(gaps, self.penalty) - scad(gaps + step, self.penalty)
        return float(self.curves.counts.mean()) * self.penalty * fall / step

    @cached_property
    def optimality_gap(self) -> float:
        active, strengths = _active(self.curves, self.edges, self.weights, self.penalty)
        return optimality_gap(self.curves, active, strengths, self.shapes)


def fuse(curves: Curves, edges: Ints, penalty: float) -> Fusion:
    """`edges` is (edges, 2), ordered by its first column."""
    weights = link_weights(curves, edges, penalty)
    active, strengths = _active(curves, edges, weights, penalty)
    shapes = solve_by_cuts(curves, active, strengths)
    fused = active[shapes[active[:, 0]] == shapes[active[:, 1]]]
    labels = components(len(curves), fused[:, 0], fused[:, 1])
    rank_by_size = np.argsort(np.argsort(-np.bincount(labels), kind="stable"))
    return Fusion(curves, edges, weights, penalty, shapes, rank_by_size[labels])


def link_weights(curves: Curves, edges: Ints, penalty: float) -> Floats:
    return scad(_gaps(curves, edges), penalty)


def _gaps(curves: Curves, edges: Ints) -> Floats:
    return np.abs(curves.minimisers[edges[:, 0]] - curves.minimisers[edges[:, 1]])


def bic(curves: Curves, shapes: Floats, group_count: int) -> float:
    loss = curves.value(np.arange(len(curves)), shapes).sum()
    return float(2 * loss + (len(curves) + group_count) * np.log(curves.counts.sum()))


def _active(curves: Curves, edges: Ints, weights: Floats, penalty: float) -> tuple[Ints, Floats]:
    strengths = curves.counts.mean() * penalty * weights
    return edges[strengths > 0], strengths[strengths > 0]
