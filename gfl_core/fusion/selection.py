"""Choice of the graph and of λ by BIC."""

from collections.abc import Sequence

import numpy as np

from gfl_core.fusion.curves import Curves
from gfl_core.fusion.fit import Fusion, bic, fuse, gaps
from gfl_core.fusion.weights import Weighting
from gfl_core.graphs.components import components
from gfl_core.support.arrays import Ints
from gfl_core.support.progress import Progress

# SCAD and MCP cut nearly every link below λ = 0.01; the other weights still act there.
_LOWEST_POWER = {"scad": -2, "mcp": -2, "none": -3, "adaptive": -4}
_USUAL = 0.2
_BIC_TIE = 1e-6


def fine_penalties(weighting: Weighting) -> tuple[float, ...]:
    """18 steps a decade up to 10, in two digits so that a chosen one can be typed back exactly."""
    steps = range(18 * _LOWEST_POWER[weighting.kind], 19)
    return tuple(float(f"{10 ** (step / 18):.2g}") for step in steps)


def candidate_penalties(weighting: Weighting) -> tuple[float, ...]:
    return fine_penalties(weighting)[::3]


def penalties_around(penalty: float, weighting: Weighting) -> tuple[float, ...]:
    """One of the candidates, and the finer steps toward its two neighbours."""
    fine = fine_penalties(weighting)
    return fine[max(fine.index(penalty) - 2, 0) : fine.index(penalty) + 3]


def select_by_bic(
    curves: Curves,
    graphs: Sequence[Ints],
    penalties: Sequence[float],
    weighting: Weighting,
    progress: Progress | None = None,
) -> tuple[int, Fusion]:
    """The graph's position and the fit of least BIC. Ties go to the earlier graph and lower λ.

    The answer is that of fitting every pair, but a pair is passed over where it cannot win.
    """
    best: tuple[int, Fusion] | None = None
    # A good fit found early rules out more, so start where BIC usually ends.
    order = sorted(penalties, key=lambda penalty: (penalty < _USUAL, abs(penalty - _USUAL)))
    for position, edges in enumerate(graphs):
        fewest_groups, useless_above = component_count(curves, edges), np.inf
        for step, penalty in enumerate(order):
            if progress:
                progress(position * len(order) + step, len(graphs) * len(order))
            if best and (
                penalty > useless_above
                or _bic_floor(curves, edges, penalty, weighting) > best[1].bic + _BIC_TIE
            ):
                continue
            fusion = fuse(curves, edges, penalty, weighting)
            if best is None or _beats((position, fusion), best):
                best = position, fusion
            # Once the weights no longer change, a larger λ can only fit the data less closely.
            settled = np.all(fusion.weights == 1) or not weighting.follows_penalty
            hopeless = bic(curves, fusion.loss, fewest_groups) > best[1].bic
            if fusion.group_count == fewest_groups or (
                hopeless and settled and not weighting.reweight
            ):
                useless_above = penalty
    assert best is not None
    return best


def _beats(one: tuple[int, Fusion], other: tuple[int, Fusion]) -> bool:
    if abs(one[1].bic - other[1].bic) > _BIC_TIE:
        return one[1].bic < other[1].bic
    return (one[0], one[1].penalty) < (other[0], other[1].penalty)


def _bic_floor(curves: Curves, edges: Ints, penalty: float, weighting: Weighting) -> float:
    """No fit is closer than the station-wise one, or has fewer groups than components."""
    first_weights = weighting.weights(gaps(curves.steady_shapes, edges), penalty)
    active = edges if weighting.reweight else edges.compress(first_weights > 0, axis=0)
    return bic(curves, curves.least_loss, component_count(curves, active))


def component_count(curves: Curves, edges: Ints) -> int:
    return int(components(len(curves), edges[:, 0], edges[:, 1]).max()) + 1
