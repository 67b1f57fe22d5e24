"""Links that the user cuts or adds, and stations kept out of all groups."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

import numpy as np

from gfl_core.graphs.fixed import fixed_graph
from gfl_core.support.arrays import Ints
from gfl_core.support.messages import InputError, quoted

Pairs = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class NamedEdits:
    """As the user gives them, by the stations' ids."""

    cut_links: tuple[tuple[str, str], ...]
    add_links: tuple[tuple[str, str], ...]
    keep_alone: tuple[str, ...]


@dataclass(frozen=True)
class LinkEdits:
    """Positions among the fitted stations, the lower of a pair first."""

    cut: Pairs = ()
    added: Pairs = ()
    alone: tuple[int, ...] = ()

    def applied_to(self, edges: Ints) -> Ints:
        if self.added:
            edges = fixed_graph(np.concatenate([edges, self.added]), "").edges
        for pair in self.cut:
            edges = edges[(edges != pair).any(axis=1)]
        return edges[~np.isin(edges, self.alone).any(axis=1)] if self.alone else edges


def link_edits(edits: NamedEdits, ids: tuple[str, ...], fitted: Ints) -> LinkEdits:
    """An edit of a station that is not fitted has nothing to act on."""
    named = [*edits.keep_alone, *chain(*edits.cut_links, *edits.add_links)]
    if not named:
        return LinkEdits()
    if unknown := sorted(set(named) - set(ids)):
        raise InputError(
            f"The links of {quoted(unknown[0])} cannot be changed, since no station has that id."
        )
    position = {ids[station]: at for at, station in enumerate(fitted)}

    def pairs(links: Iterable[tuple[str, str]]) -> Pairs:
        ends = [(position[a], position[b]) for a, b in links if a in position and b in position]
        return tuple((min(pair), max(pair)) for pair in ends)

    alone = tuple(position[station] for station in edits.keep_alone if station in position)
    return LinkEdits(pairs(edits.cut_links), pairs(edits.add_links), alone)
