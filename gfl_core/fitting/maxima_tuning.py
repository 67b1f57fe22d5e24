"""What Auto means for annual maxima, where BIC alone pools too little.

On records of a few dozen values it prefers sparse graphs and small λ, which leave wild shapes.
"""

from dataclasses import replace

import numpy as np

from gfl_core.families.family import Family, Tails
from gfl_core.fitting.graph_choice import Graphs
from gfl_core.fitting.grouping import Observer, Tuning, unedited_edges
from gfl_core.fusion.fit import fuse
from gfl_core.fusion.selection import candidate_penalties, component_count, select_by_bic
from gfl_core.fusion.weights import Weighting
from gfl_core.graphs.chi import ChiGraphs
from gfl_core.graphs.link_edits import LinkEdits
from gfl_core.graphs.madogram import TRACE
from gfl_core.support.caching import cached
from gfl_core.support.progress import Progress

LINKS_A_STATION = 8
_JUDGED_QUANTILE = 0.98
_STEPS_WITHOUT_GAIN = 2


def settled_for_maxima(
    family: Family,
    graphs: Graphs,
    edits: LinkEdits,
    tuning: Tuning,
    progress: Progress | None = None,
) -> Tuning:
    """With numbers in place of "auto"."""
    cutoff = None
    if isinstance(graphs, ChiGraphs):
        cutoff = automatic_cutoff(graphs) if tuning.cutoff == "auto" else tuning.cutoff
        tuning = replace(tuning, cutoff=cutoff)
    if tuning.penalty != "auto":
        return tuning
    weighting = Weighting(tuning.weights, tuning.a, tuning.reweight)
    return replace(
        tuning, penalty=_penalty(family, graphs, edits, cutoff, weighting, Observer(progress))
    )


def automatic_cutoff(graphs: ChiGraphs) -> float:
    """Where the records are too short for χ, 0 links all neighbours."""
    return 0.0 if 0 < graphs.strongest <= TRACE else graphs.cutoff_for(LINKS_A_STATION)


@cached
def _penalty(
    family: Family,
    graphs: Graphs,
    edits: LinkEdits,
    cutoff: float | None,
    weighting: Weighting,
    observer: Observer,
) -> float:
    """That of BIC, or a larger one whose levels suit the largest maxima better."""
    curves, edges = family.curves, edits.applied_to(unedited_edges(graphs, cutoff))
    penalties, fewest = candidate_penalties(weighting), component_count(curves, edges)
    fusion = select_by_bic(curves, [edges], penalties, weighting, observer.progress)[1]
    first, losses = penalties.index(fusion.penalty), [_level_loss(family.tails(fusion.shapes))]
    for penalty in penalties[first + 1 :]:
        if fusion.group_count == fewest or len(losses) - np.argmin(losses) > _STEPS_WITHOUT_GAIN:
            break
        fusion = fuse(curves, edges, penalty, weighting)
        losses.append(_level_loss(family.tails(fusion.shapes)))
    return penalties[first + int(np.argmin(losses))]


def _level_loss(tails: Tails) -> float:
    """Pinball loss, over each station's mean. Rounded, so that equal fits tie."""
    maxima, hazard = tails.sample.extremes, -np.log([1 - _JUDGED_QUANTILE])
    misses = maxima.values - maxima.spread(tails.quantiles(np.arange(len(tails.shape)), hazard))
    losses = maxima.mean(misses * (_JUDGED_QUANTILE - (misses < 0)))
    relative = losses / maxima.mean(np.abs(maxima.values))
    return round(float(np.average(relative, weights=maxima.counts)), 9)
