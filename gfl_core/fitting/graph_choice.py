"""The graph, or family of graphs, that the settings ask for, among the fitted stations."""

import numpy as np

from gfl_core.fusion.curves import Curves
from gfl_core.graphs.chi import PARTNERS, ChiGraphs, strongest_pairs
from gfl_core.graphs.edge_list import listed_graph
from gfl_core.graphs.fixed import FixedGraph
from gfl_core.graphs.geographic import distance_graph, nearest_graph
from gfl_core.graphs.homogeneity import homogeneity_graph
from gfl_core.graphs.tail_dependence import tail_dependence
from gfl_core.records.model import Records
from gfl_core.sampling.peaks import Peaks
from gfl_core.sampling.season import Season
from gfl_core.settings import DEFAULT_NEIGHBOURS, Settings
from gfl_core.support.caching import cached

Graphs = ChiGraphs | FixedGraph


def build_graphs(
    records: Records, season: Season, peaks: Peaks, curves: Curves, settings: Settings
) -> Graphs:
    if settings.edges is not None:
        return _listed(records, peaks, settings.edges)
    if settings.graph == "nearest":
        return _nearest(records, peaks, settings.neighbours or DEFAULT_NEIGHBOURS)
    if settings.graph == "distance":
        return _within(records, peaks, settings.distance)
    if settings.graph == "homogeneity":
        return _alike(curves, settings.delta, settings.links)
    return chi_graphs(season, peaks, settings.chi_level, settings.graph == "partners")


def chi_graphs(season: Season, peaks: Peaks, level: float, partners: bool) -> ChiGraphs:
    """Thresholds that leave the same stations fitted share one."""
    return _chi_graphs(season, peaks.fitted.tobytes(), level, partners)


@cached
def _chi_graphs(season: Season, fitted: bytes, level: float, partners: bool) -> ChiGraphs:
    chi = tail_dependence(season, level, np.frombuffer(fitted, dtype=np.int64))
    return strongest_pairs(chi, PARTNERS if partners else 0, level)


@cached
def _listed(records: Records, peaks: Peaks, pairs: tuple[tuple[str, str], ...]) -> FixedGraph:
    return listed_graph(pairs, records.ids, peaks.fitted)


@cached
def _nearest(records: Records, peaks: Peaks, neighbours: int) -> FixedGraph:
    return nearest_graph(records.lon[peaks.fitted], records.lat[peaks.fitted], neighbours)


@cached
def _within(records: Records, peaks: Peaks, km: float | None) -> FixedGraph:
    return distance_graph(records.lon[peaks.fitted], records.lat[peaks.fitted], km)


@cached
def _alike(curves: Curves, delta: float | None, links: int | None) -> FixedGraph:
    return homogeneity_graph(curves.minimisers, delta, links)
