"""The graph of stations whose own shapes are alike, wherever they are."""

import numpy as np

from gfl_core.graphs.fixed import FixedGraph, check_link_count, fixed_graph
from gfl_core.support.arrays import Floats, Ints

_LINKS_A_STATION = 3


def homogeneity_graph(shapes: Floats, delta: float | None, links: int | None) -> FixedGraph:
    """Pairs whose shapes differ by less than δ: given, or the largest with at most `links`."""
    order = np.argsort(shapes, kind="stable")
    rising, places = shapes[order], np.arange(len(shapes))

    def partners_above(gap: float) -> Ints:
        counts: Ints = (rising.searchsorted(rising + gap) - places - 1).clip(0)
        return counts

    if delta is None:
        most = _LINKS_A_STATION * len(shapes) if links is None else links
        delta, too_large = 0.0, 2.0
        for _ in range(50):
            middle = (delta + too_large) / 2
            fits = partners_above(middle).sum() <= most
            delta, too_large = (middle, too_large) if fits else (delta, middle)
    counts = partners_above(delta)
    check_link_count(int(counts.sum()), f"δ = {delta:.3g}", "Lower δ or the number of links.")
    first = places.repeat(counts)
    second = first + 1 + np.arange(len(first)) - (counts.cumsum() - counts).repeat(counts)
    pairs = order[np.column_stack([first, second])]
    return fixed_graph(pairs, f"between stations whose own shapes differ by less than {delta:.3g}")
