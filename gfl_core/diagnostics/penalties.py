"""How the fit depends on λ."""

from dataclasses import dataclass

import numpy as np

from gfl_core.fusion.fit import Fusion, fuse
from gfl_core.fusion.selection import fine_penalties
from gfl_core.support.arrays import Floats, Ints
from gfl_core.support.caching import cached


@dataclass(frozen=True, eq=False)
class PenaltyPath:
    """Fits on one graph at rising λ. `shapes` is (stations, penalties)."""

    penalties: Floats
    group_counts: Ints
    bics: Floats
    shapes: Floats


@cached
def penalty_path(current: Fusion) -> PenaltyPath:
    """The current fit is among them unless its λ is 0."""
    path = [current] if current.penalty else []
    path += [
        fuse(current.curves, current.edges, penalty, current.weighting)
        for penalty in fine_penalties(current.weighting)
        if penalty != current.penalty
    ]
    path.sort(key=lambda fusion: fusion.penalty)
    return PenaltyPath(
        penalties=np.array([fusion.penalty for fusion in path]),
        group_counts=np.array([fusion.group_count for fusion in path]),
        bics=np.array([fusion.bic for fusion in path]),
        shapes=np.array([fusion.shapes for fusion in path]).T,
    )
