"""How the fit depends on λ."""

from gfl_core.fusion.fit import Fusion, fuse
from gfl_core.fusion.selection import fine_penalties
from gfl_core.support.caching import cached


@cached
def penalty_path(current: Fusion) -> list[Fusion]:
    """Fits on the same graph at rising λ, the current one among them unless it is 0."""
    path = [current] if current.penalty else []
    path += [
        fuse(current.curves, current.edges, penalty, current.weighting)
        for penalty in fine_penalties(current.weighting)
        if penalty != current.penalty
    ]
    return sorted(path, key=lambda fusion: fusion.penalty)
