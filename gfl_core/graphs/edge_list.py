"""The graph that the user lists."""

import numpy as np

from gfl_core.graphs.fixed import FixedGraph, check_link_count, fixed_graph
from gfl_core.support.arrays import Ints
from gfl_core.support.messages import InputError, quoted


def listed_graph(
    pairs: tuple[tuple[str, str], ...], ids: tuple[str, ...], fitted: Ints
) -> FixedGraph:
    """Among the fitted stations: a link to one that was left out is dropped."""
    position = dict.fromkeys(ids, -1) | {ids[station]: j for j, station in enumerate(fitted)}
    for station in (station for pair in pairs for station in pair):
        if station not in position:
            raise InputError(
                f"The edge list names {quoted(station)}, which has no observations. "
                "Correct the id or remove its edges."
            )
    edges = np.array([(position[a], position[b]) for a, b in pairs], dtype=np.int64).reshape(-1, 2)
    graph = fixed_graph(edges[(edges >= 0).all(axis=1)], "from the edge list")
    check_link_count(len(graph.edges), "The edge list", "Keep the most important ones.")
    return graph
