"""Choice of the graph and of λ by BIC."""

from collections.abc import Callable, Sequence

import numpy as np

from gfl_core.arrays import Ints
from gfl_core.fusion.curves import Curves
from gfl_core.fusion.fit import Fusion, bic, fuse, link_weights
from gfl_core.graphs.components import components

# In two digits, so that a chosen value can be typed back exactly.
_FINE_PENALTIES = tuple(float(f"{value:.2g}") for value in np.geomspace(0.01, 10, 55))
PENALTIES = _FINE_PENALTIES[::3]
_USUAL = 0.2
_BIC_TIE = 1e-6

Progress = Callable[[int, int], None]


def penalties_around(penalty: float) -> tuple[float, ...]:
    """One of PENALTIES, and the finer steps toward its two neighbours."""
    position = _FINE_PENALTIES.index(penalty)
    return _FINE_PENALTIES[max(position - 2, 0) : position + 3]


def select_by_bic(
    curves: Curves,
    graphs: Sequence[Ints],
    penalties: Sequence[float],
    progress: Progress | None = None,
) -> tuple[int, Fusion]:
    """The graph's position and the fit of least BIC. Ties go to the earlier graph and lower λ.

    The answer is that of fitting every pair, but a pair is passed over where it cannot win.
    """
    best: tuple[int, Fusion] | None = None
    # A good fit found early rules out more, so start where BIC usually ends.
    order = sorted(penalties, key=lambda penalty: (penalty < _USUAL, abs(penalty - _USUAL)))
    for position, edges in enumerate(graphs):
        fewest_groups, useless_above = _component_count(curves, edges), np.inf
        for step, penalty in enumerate(order):
            if progress:
                progress(position * len(order) + step, len(graphs) * len(order))
            if best and (
                penalty > useless_above
                or _bic_floor(curves, edges, penalty) > best[1].bic + _BIC_TIE
            ):
                continue
            fusion = fuse(curves, edges, penalty)
            if best is None or _beats((position, fusion), best):
                best = position, fusion
            # Once every weight is 1, a larger λ can only fit the data less closely.
            hopeless = bic(curves, fusion.shapes, fewest_groups) > best[1].bic
            if fusion.group_count == fewest_groups or (hopeless and np.all(fusion.weights == 1)):
                useless_above = penalty
    assert best is not None
    return best


def _beats(one: tuple[int, Fusion], other: tuple[int, Fusion]) -> bool:
    if abs(one[1].bic - other[1].bic) > _BIC_TIE:
        return one[1].bic < other[1].bic
    return (one[0], one[1].penalty) < (other[0], other[1].penalty)


def _bic_floor(curves: Curves, edges: Ints, penalty: float) -> float:
    """No fit is closer than the station-wise one, or has fewer groups than components."""
    active = edges[link_weights(curves, edges, penalty) > 0]
    return bic(curves, curves.minimisers, _component_count(curves, active))


def _component_count(curves: Curves, edges: Ints) -> int:
    return int(components(len(curves), edges[:, 0], edges[:, 1]).max()) + 1
