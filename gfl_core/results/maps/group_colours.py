"""Colours for groups: different between neighbours, and kept from one fit to the next."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from gfl_core.results.maps.projection import on_plane, with_continuous_lon
from gfl_core.support.arrays import Floats, Ints

# The colour-blind-safe sets of Okabe and Ito and of Paul Tol.
PALETTE = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9"),
    *("#332288", "#f0e442", "#882255", "#999933", "#222222"),
)
LONE = "#b4bac2"
NO_COLOUR = -1
_NEIGHBOURS = 5


def station_colours(table: pd.DataFrame, previous: list[int] | None) -> Ints:
    """(stations,) each one's group colour."""
    drawn = (table["lon"].notna() & table["group"].notna()).to_numpy()
    colours = np.full(len(table), NO_COLOUR)
    if drawn.any():
        known = np.array(previous)[drawn] if previous and len(previous) == len(table) else None
        groups = table["group"][drawn].to_numpy(dtype=np.int64) - 1
        points = on_plane(with_continuous_lon(table)[drawn])
        # A stand-in for its unmapped partners keeps a group's only mapped station coloured.
        counted = np.repeat(np.arange(len(groups)), table["group_size"][drawn].clip(upper=2))
        chosen = colour_groups(
            groups[counted], points[counted], None if known is None else known[counted]
        )
        colours[np.flatnonzero(drawn)[counted]] = chosen
    return colours


def colour_groups(groups: Ints, points: Floats, previous: Ints | None) -> Ints:
    """(stations,) positions in PALETTE; NO_COLOUR for lone stations.

    Args:
        groups: (stations,) labels from 0, largest group first, so that large ones choose first.
        points: (stations, 2) positions on a plane.
        previous: This function's last answer for the same stations.
    """
    sizes = np.bincount(groups)
    grouped = np.flatnonzero(sizes[groups] > 1)
    colours = np.full(len(sizes), NO_COLOUR)
    if not len(grouped):
        return colours[groups]
    neighbours = _neighbouring_groups(groups[grouped], points[grouped])
    votes = np.zeros((len(sizes), len(PALETTE)), dtype=int)
    if previous is not None:
        had_colour = previous != NO_COLOUR
        np.add.at(votes, (groups[had_colour], previous[had_colour]), 1)
    uses = np.zeros(len(PALETTE), dtype=int)
    # A colour's heir is the group that holds most of its stations. Heirs choose first.
    heirs = {int(votes[:, colour].argmax()) for colour in np.flatnonzero(votes.any(axis=0))}
    order = sorted(
        neighbours, key=lambda group: (group not in heirs, not votes[group].any(), group)
    )
    for group in order:
        taken = colours[list(neighbours[group])]
        clashes = np.bincount(taken[taken != NO_COLOUR], minlength=len(PALETTE))
        colours[group] = np.lexsort((uses, -votes[group], clashes))[0]
        uses[colours[group]] += 1
    return colours[groups]


def _neighbouring_groups(groups: Ints, points: Floats) -> dict[int, set[int]]:
    nearest = KDTree(points).query(points, min(_NEIGHBOURS + 1, len(points)))[1]
    own, other = np.broadcast_arrays(groups[:, None], groups[nearest])
    neighbours: dict[int, set[int]] = {group: set() for group in np.unique(groups).tolist()}
    for first, second in zip(own[own != other].tolist(), other[own != other].tolist(), strict=True):
        neighbours[first].add(second)
        neighbours[second].add(first)
    return neighbours
