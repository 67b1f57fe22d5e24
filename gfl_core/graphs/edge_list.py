"""The graph that the user lists."""

from dataclasses import dataclass

import numpy as np

from gfl_core.arrays import Ints
from gfl_core.messages import InputError, quoted


@dataclass(frozen=True, eq=False)
class ListedGraph:
    """A graph that no cut-off changes."""

    edges: Ints


def listed_edges(pairs: tuple[tuple[str, str], ...], ids: tuple[str, ...], fitted: Ints) -> Ints:
    """(links, 2) positions among the fitted stations, each pair once.

    A link to a station that was left out is dropped, as is one from a station to itself.
    """
    position = dict.fromkeys(ids, -1) | {ids[station]: j for j, station in enumerate(fitted)}
    for station in (station for pair in pairs for station in pair):
        if station not in position:
            raise InputError(
                f"The edge list names {quoted(station)}, which has no observations. "
                "Correct the id or remove its edges."
            )
    edges = np.array([sorted((position[a], position[b])) for a, b in pairs], dtype=np.int64)
    edges = edges.reshape(-1, 2)
    return np.unique(edges[(edges[:, 0] >= 0) & (edges[:, 0] != edges[:, 1])], axis=0)
