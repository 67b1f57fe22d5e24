"""Settle the cut-off and λ, given or by BIC, and fuse."""

from dataclasses import dataclass, field

from gfl_core.fitting.graph_choice import Graphs
from gfl_core.fusion.curves import Curves
from gfl_core.fusion.fit import Fusion, fuse
from gfl_core.fusion.selection import candidate_penalties, penalties_around, select_by_bic
from gfl_core.fusion.weights import Weighting
from gfl_core.graphs.chi import ChiGraphs
from gfl_core.graphs.link_edits import LinkEdits
from gfl_core.settings import Choice
from gfl_core.support.arrays import Ints
from gfl_core.support.caching import cached
from gfl_core.support.progress import Progress


@dataclass(frozen=True, eq=False)
class Grouping:
    """`cutoff` is None for a graph that has none."""

    graphs: Graphs
    edits: LinkEdits
    cutoff: float | None
    fusion: Fusion


@dataclass(frozen=True)
class Tuning:
    cutoff: Choice
    penalty: Choice
    weights: str
    a: float | None
    reweight: bool
    solver: str


@dataclass(frozen=True)
class Observer:
    """Carries a progress callback through a cache without becoming part of its key."""

    progress: Progress | None = field(compare=False)


def find_groups(
    curves: Curves,
    graphs: Graphs,
    edits: LinkEdits,
    tuning: Tuning,
    progress: Progress | None = None,
) -> Grouping:
    """BIC always searches with the exact solver; the one that was asked for makes the final fit."""
    weighting, observer = (
        Weighting(tuning.weights, tuning.a, tuning.reweight),
        Observer(progress),
    )
    cutoffs: tuple[float | None, ...] = (None,)
    if isinstance(graphs, ChiGraphs):
        cutoffs = graphs.candidates if tuning.cutoff == "auto" else (tuning.cutoff,)
    penalties = candidate_penalties(weighting) if tuning.penalty == "auto" else (tuning.penalty,)
    chosen = cutoffs[0], penalties[0]
    if len(cutoffs) * len(penalties) > 1:
        chosen = _search(curves, graphs, edits, cutoffs, penalties, weighting, observer)
    return _grouping(curves, graphs, edits, *chosen, weighting, tuning.solver, observer)


@cached
def _search(
    curves: Curves,
    graphs: Graphs,
    edits: LinkEdits,
    cutoffs: tuple[float | None, ...],
    penalties: tuple[float, ...],
    weighting: Weighting,
    observer: Observer,
) -> tuple[float | None, float]:
    edge_lists = [edits.applied_to(unedited_edges(graphs, cutoff)) for cutoff in cutoffs]
    position, fusion = select_by_bic(curves, edge_lists, penalties, weighting, observer.progress)
    if len(penalties) > 1:
        finer = penalties_around(fusion.penalty, weighting)
        fusion = select_by_bic(curves, [edge_lists[position]], finer, weighting)[1]
    return cutoffs[position], fusion.penalty


@cached
def _grouping(
    curves: Curves,
    graphs: Graphs,
    edits: LinkEdits,
    cutoff: float | None,
    penalty: float,
    weighting: Weighting,
    solver: str,
    observer: Observer,
) -> Grouping:
    edges = edits.applied_to(unedited_edges(graphs, cutoff))
    return Grouping(
        graphs, edits, cutoff, fuse(curves, edges, penalty, weighting, solver, observer.progress)
    )


def unedited_edges(graphs: Graphs, cutoff: float | None) -> Ints:
    if not isinstance(graphs, ChiGraphs):
        return graphs.edges
    assert cutoff is not None
    return graphs.edges(cutoff)
