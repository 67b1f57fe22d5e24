"""One fused fit: a graph and a λ give shapes, groups and a BIC."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gfl_core.fusion.admm import AdmmRun, solve_by_admm
from gfl_core.fusion.curves import Curves
from gfl_core.fusion.cuts import solve_by_cuts
from gfl_core.fusion.optimality import optimality_gap
from gfl_core.fusion.weights import Weighting
from gfl_core.graphs.components import components
from gfl_core.support.arrays import Floats, Ints
from gfl_core.support.progress import Progress

MOST_REWEIGHTINGS = 200
_WEIGHT_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Fusion:
    """Attributes:
    edges, weights: (edges, 2) and (edges,) the whole graph, links of weight 0 included.
    shapes: (stations,).
    groups: (stations,) labels from 0, the largest group first.
    stable: False if re-weighting was given up.
    admm: How ADMM stopped, if it was the solver.
    """

    curves: Curves
    edges: Ints
    weighting: Weighting
    weights: Floats
    penalty: float
    shapes: Floats
    groups: Ints
    stable: bool
    admm: AdmmRun | None

    @property
    def group_count(self) -> int:
        return int(self.groups.max()) + 1

    @property
    def group_sizes(self) -> Ints:
        """(stations,) the size of each station's group."""
        return np.bincount(self.groups)[self.groups]

    @cached_property
    def loss(self) -> float:
        return self.curves.loss(self.shapes)

    @cached_property
    def bic(self) -> float:
        return bic(self.curves, self.loss, self.group_count)

    @property
    def loosening(self) -> Floats:
        """(edges,) how fast each link's strength falls as its stations' own shapes part."""
        curves, step = self.curves, 1e-7
        own = gaps(curves.steady_shapes, self.edges)
        near, far = (self.weighting.weights(gap, self.penalty) for gap in (own, own + step))
        trust = 1 if curves.trust is None else curves.trust[self.edges].mean(axis=1)
        return float(curves.counts.mean()) * self.penalty * trust * (near - far) / step

    @cached_property
    def optimality_gap(self) -> float:
        active, strengths = _active(self.curves, self.edges, self.weights, self.penalty)
        return optimality_gap(self.curves, active, strengths, self.shapes)


def fuse(
    curves: Curves,
    edges: Ints,
    penalty: float,
    weighting: Weighting,
    solver: str = "cuts",
    progress: Progress | None = None,
) -> Fusion:
    """`edges` is (edges, 2), ordered by its first column."""
    next_weights, admm = weighting.weights(gaps(curves.steady_shapes, edges), penalty), None
    stable = True
    for _ in range(MOST_REWEIGHTINGS):
        weights = next_weights
        active, strengths = _active(curves, edges, weights, penalty)
        if solver == "admm":
            admm = solve_by_admm(curves, active, strengths, progress)
        shapes = admm.shapes if admm else solve_by_cuts(curves, active, strengths)
        if weighting.reweight:
            next_weights = weighting.weights(gaps(shapes, edges), penalty)
            stable = np.allclose(next_weights, weights, _WEIGHT_TOLERANCE, _WEIGHT_TOLERANCE)
        if stable or (admm and not admm.converged):
            break
    fused = active.compress(shapes[active[:, 0]] == shapes[active[:, 1]], axis=0)
    labels = components(len(curves), fused[:, 0], fused[:, 1])
    groups = np.argsort(np.argsort(-np.bincount(labels), kind="stable"))[labels]
    return Fusion(curves, edges, weighting, weights, penalty, shapes, groups, stable, admm)


def gaps(shapes: Floats, edges: Ints) -> Floats:
    return np.abs(shapes[edges[:, 0]] - shapes[edges[:, 1]])


def bic(curves: Curves, loss: float, group_count: int) -> float:
    parameters = curves.free_parameters * len(curves) + group_count
    return float(2 * loss + parameters * np.log(curves.counts.sum()))


def _active(curves: Curves, edges: Ints, weights: Floats, penalty: float) -> tuple[Ints, Floats]:
    strengths = curves.counts.mean() * penalty * weights
    return edges.compress(strengths > 0, axis=0), strengths[strengths > 0]
