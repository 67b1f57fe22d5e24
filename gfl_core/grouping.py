"""Settle the cut-off and λ, given or by BIC, and fuse."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from gfl_core.arrays import Ints
from gfl_core.fusion.curves import Curves
from gfl_core.fusion.fit import Fusion, fuse
from gfl_core.fusion.selection import PENALTIES, Progress, penalties_around, select_by_bic
from gfl_core.graphs.chi import ChiGraphs
from gfl_core.graphs.edge_list import ListedGraph

Graphs = ChiGraphs | ListedGraph
Choice = float | Literal["auto"]


@dataclass(frozen=True, eq=False)
class Grouping:
    """`cutoff` is None for a listed graph."""

    graphs: Graphs
    cutoff: float | None
    fusion: Fusion


@dataclass(frozen=True)
class _Observer:
    """Carries a progress callback through a cache without becoming part of its key."""

    progress: Progress | None = field(compare=False)


def find_groups(
    curves: Curves, graphs: Graphs, cutoff: Choice, penalty: Choice, progress: Progress | None
) -> Grouping:
    cutoffs: tuple[float | None, ...] = (None,)
    if isinstance(graphs, ChiGraphs):
        cutoffs = graphs.candidates if cutoff == "auto" else (cutoff,)
    penalties = PENALTIES if penalty == "auto" else (penalty,)
    if len(cutoffs) == len(penalties) == 1:
        return _grouping(curves, graphs, cutoffs[0], penalties[0])
    chosen = _search(curves, graphs, cutoffs, penalties, _Observer(progress))
    return _grouping(curves, graphs, *chosen)


@lru_cache(maxsize=8)
def _search(
    curves: Curves,
    graphs: Graphs,
    cutoffs: tuple[float | None, ...],
    penalties: tuple[float, ...],
    observer: _Observer,
) -> tuple[float | None, float]:
    edge_lists = [_edges(graphs, cutoff) for cutoff in cutoffs]
    position, fusion = select_by_bic(curves, edge_lists, penalties, observer.progress)
    if len(penalties) > 1:
        fusion = select_by_bic(curves, [edge_lists[position]], penalties_around(fusion.penalty))[1]
    return cutoffs[position], fusion.penalty


@lru_cache(maxsize=8)
def _grouping(curves: Curves, graphs: Graphs, cutoff: float | None, penalty: float) -> Grouping:
    return Grouping(graphs, cutoff, fuse(curves, _edges(graphs, cutoff), penalty))


def _edges(graphs: Graphs, cutoff: float | None) -> Ints:
    if isinstance(graphs, ListedGraph):
        return graphs.edges
    assert cutoff is not None
    return graphs.edges(cutoff)
