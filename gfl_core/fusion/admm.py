"""The fused lasso by ADMM, as in the paper, with the scales profiled out of its parameter step.

The objective is divided by the mean number of events, so that the two residuals which the
step-size rule compares are of one size.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import splu

from gfl_core.fusion.curves import Curves
from gfl_core.graphs.components import components
from gfl_core.support.arrays import Floats, Ints, sum_by
from gfl_core.support.progress import Progress

MU = 5
TOLERANCE = 1e-8
MOST_ITERATIONS = 20_000
# Convergence is proved only for a step size that settles (He, Yang and Wang 2000).
_ADAPTING_ITERATIONS = 1000
_FUSED_WITHIN = 1e-6


@dataclass(frozen=True, eq=False)
class AdmmRun:
    shapes: Floats
    iterations: int
    residual: float

    @property
    def converged(self) -> bool:
        return self.residual <= TOLERANCE


def solve_by_admm(
    curves: Curves,
    edges: Ints,
    strengths: Floats,
    progress: Progress | None = None,
) -> AdmmRun:
    """Stops when neither residual has an entry above TOLERANCE, or after MOST_ITERATIONS."""
    shapes = curves.minimisers
    if not len(edges):
        return AdmmRun(shapes, 0, 0)
    problem = _ShapeStep(curves, edges)
    thresholds, duals, rho = strengths / problem.unit, np.zeros(len(edges)), 1.0
    differences = problem.incidence @ shapes
    for iteration in range(1, MOST_ITERATIONS + 1):
        if progress and iteration % 50 == 0:
            progress(iteration, MOST_ITERATIONS)
        pushed = differences + duals / rho
        sparse = np.sign(pushed) * (np.abs(pushed) - thresholds / rho).clip(0)
        duals += rho * (differences - sparse)
        shapes = problem.solve(shapes, sparse - duals / rho, rho)
        previous, differences = differences, problem.incidence @ shapes
        primal, dual = differences - sparse, rho * (differences - previous)
        residual = float(max(np.abs(primal).max(), np.abs(dual).max()))
        if residual <= TOLERANCE:
            break
        if iteration <= _ADAPTING_ITERATIONS:
            rho = next_step_size(rho, float(np.linalg.norm(primal)), float(np.linalg.norm(dual)))
    fused = edges[np.abs(sparse) <= _FUSED_WITHIN]
    groups = components(len(curves), fused[:, 0], fused[:, 1])
    pooled = (sum_by(groups, shapes) / np.bincount(groups))[groups]
    for bound in curves.bounds:
        pooled[np.abs(pooled - bound) <= _FUSED_WITHIN] = bound
    return AdmmRun(pooled, iteration, residual)


def next_step_size(rho: float, primal: float, dual: float) -> float:
    if primal > MU * dual:
        return 2 * rho
    return rho / 2 if dual > MU * primal else rho


class _ShapeStep:
    """Minimises the curves + ρ/2 ‖Dγ − target‖² within the bounds, by Newton's method.

    One factorisation serves until ρ or the set of shapes on a bound changes, or steps stall.
    """

    def __init__(self, curves: Curves, edges: Ints) -> None:
        self.curves, self.unit = curves, float(curves.counts.mean())
        rows, signs = np.arange(len(edges)).repeat(2), np.tile([1.0, -1.0], len(edges))
        self.incidence = csr_array((signs, (rows, edges.ravel())), shape=(len(edges), len(curves)))
        self._transposed = csr_array(self.incidence.T)
        self._laplacian = csr_array(self._transposed @ self.incidence)
        self._factored_for: object = None

    def solve(self, shapes: Floats, target: Floats, rho: float) -> Floats:
        everyone, (low, high) = np.arange(len(shapes)), self.curves.bounds
        pull, last_size = self._transposed @ target, np.inf
        for _ in range(30):
            slope, curvature = self.curves.derivatives(everyone, shapes)
            gradient = slope / self.unit + rho * (self._laplacian @ shapes - pull)
            free = ~((shapes <= low) & (gradient > 0) | (shapes >= high) & (gradient < 0))
            if self._factored_for != (rho, free.tobytes()):
                self._factored_for = rho, free.tobytes()
                mask = diags_array(free.astype(float))
                # A curve that is concave here gets a small curvature, and the step is capped.
                diagonal = diags_array(np.maximum(curvature / self.unit, 0.01))
                self._factors = splu((diagonal + rho * mask @ self._laplacian @ mask).tocsc())
            step = self._factors.solve(gradient * free)
            size = float(np.abs(step).max())
            shapes = (shapes - step * (0.05 / max(size, 0.05))).clip(low, high)
            if size <= TOLERANCE / 10 / max(rho, 1):
                break
            if size > last_size / 4:
                self._factored_for = None
            last_size = size
        return shapes
