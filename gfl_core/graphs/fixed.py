"""What the graphs without a cut-off share."""

from dataclasses import dataclass

import numpy as np

from gfl_core.support.arrays import Ints
from gfl_core.support.messages import InputError

MOST_LINKS = 200_000


@dataclass(frozen=True, eq=False)
class FixedGraph:
    """`edges` is (links, 2), the lower position first; `rule` says in words what they are."""

    edges: Ints
    rule: str


def fixed_graph(pairs: Ints, rule: str) -> FixedGraph:
    """Each pair once, in order, and none from a station to itself."""
    edges = np.unique(np.sort(pairs.reshape(-1, 2)), axis=0).astype(np.int64)
    return FixedGraph(edges[edges[:, 0] != edges[:, 1]], rule)


def check_link_count(links: int, cause: str, remedy: str) -> None:
    if links > MOST_LINKS:
        raise InputError(
            f"{cause} gives {links:,} links, and at most {MOST_LINKS:,} can be solved. {remedy}"
        )
