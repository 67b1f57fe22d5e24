"""Graphs by distance on the globe. A station without coordinates gets no link."""

import numpy as np
from scipy.spatial import KDTree

from gfl_core.graphs.fixed import FixedGraph, check_link_count, fixed_graph
from gfl_core.records.globe import EARTH_KM, arc_km, in_space
from gfl_core.support.arrays import Floats, Ints
from gfl_core.support.messages import InputError, counted

_LINKS_A_STATION = 4
# A millimetre: stations this close to being equally far all count, whatever their order.
_TIE_KM = 1e-6


def nearest_graph(lon: Floats, lat: Floats, neighbours: int) -> FixedGraph:
    located, tree = _tree(lon, lat, "nearest-neighbour")
    reach = np.ravel(tree.query(tree.data, [min(neighbours + 1, len(located))])[0]) + _TIE_KM
    sizes = tree.query_ball_point(tree.data, reach, return_length=True)
    cause = f"Taking {counted(neighbours, 'neighbour')}"
    check_link_count(int((sizes - 1).sum()) // 2, cause, "Take fewer.")
    others = np.concatenate(list(tree.query_ball_point(tree.data, reach)))
    pairs = np.column_stack([located.repeat(sizes), located[others]])
    return fixed_graph(pairs, f"from each station to its {neighbours} nearest")


def distance_graph(lon: Floats, lat: Floats, km: float | None) -> FixedGraph:
    """With `km` None, the distance that gives about four links a station."""
    located, tree = _tree(lon, lat, "distance")
    if km is None:
        chords = np.ravel(tree.query(tree.data, np.arange(1, min(200, len(located)) + 1))[0])
        place = min((2 * _LINKS_A_STATION + 1) * len(located), len(chords)) - 1
        km = float(np.ceil(10 * arc_km(np.partition(chords, place)[place])) / 10)
    reach = 2 * EARTH_KM * np.sin(min(km / (2 * EARTH_KM), np.pi / 2)) + _TIE_KM
    links = (int(tree.count_neighbors(tree, reach)) - len(located)) // 2
    check_link_count(links, f"A distance of {km:g} km", "Shorten it.")
    pairs = located[tree.query_pairs(reach, output_type="ndarray")]
    return fixed_graph(pairs, f"between stations within {km:g} km")


def distances_km(lon: Floats, lat: Floats, first: Ints, second: Ints) -> Floats:
    points = in_space(lon, lat)
    return arc_km(np.linalg.norm(points[first] - points[second], axis=1))


def _tree(lon: Floats, lat: Floats, kind: str) -> tuple[Ints, "KDTree[None, None]"]:
    located = np.flatnonzero(np.isfinite(lon + lat))
    if not len(located):
        raise InputError(
            f"A {kind} graph needs coordinates, and no fitted station has them. Add a station "
            "table with lon and lat, or use a χ graph."
        )
    return located, KDTree(in_space(lon[located], lat[located]))
