"""The graph, or range of graphs, that the settings ask for, among the fitted stations."""

from dataclasses import dataclass

import numpy as np

from gfl_core.families.family import Family
from gfl_core.fusion.curves import Curves
from gfl_core.graphs.chi import PARTNERS, Chi, ChiGraphs, strongest_pairs
from gfl_core.graphs.edge_list import listed_graph
from gfl_core.graphs.fixed import FixedGraph
from gfl_core.graphs.geographic import distance_graph, nearest_graph
from gfl_core.graphs.homogeneity import homogeneity_graph
from gfl_core.graphs.madogram import maxima_dependence
from gfl_core.graphs.tail_dependence import tail_dependence
from gfl_core.records.globe import in_space
from gfl_core.records.model import Records
from gfl_core.sampling.sample import Sample
from gfl_core.sampling.season import Season
from gfl_core.settings import DEFAULT_NEIGHBOURS
from gfl_core.support.arrays import Ints
from gfl_core.support.caching import cached

Graphs = ChiGraphs | FixedGraph


@dataclass(frozen=True)
class GraphChoice:
    graph: str
    chi_level: float
    neighbours: int | None
    distance: float | None
    delta: float | None
    links: int | None
    edges: tuple[tuple[str, str], ...] | None

    @property
    def is_from_shapes(self) -> bool:
        return self.graph == "homogeneity" and self.edges is None


def build_graphs(records: Records, season: Season, family: Family, choice: GraphChoice) -> Graphs:
    sample = family.sample
    if choice.edges is not None:
        return _listed(records, sample, choice.edges)
    if choice.graph == "nearest":
        return _nearest(records, sample, choice.neighbours or DEFAULT_NEIGHBOURS)
    if choice.graph == "distance":
        return _within(records, sample, choice.distance)
    if choice.graph == "homogeneity":
        return _alike(family.curves, choice.delta, choice.links)
    # Thresholds that leave the same stations fitted share one χ.
    return _chi_graphs(
        records, season, sample.fitted.tobytes(), choice.chi_level, choice.graph == "partners"
    )


def chi_among(records: Records, season: Season, stations: Ints, level: float) -> Chi:
    """From the days where there are any, whatever the model."""
    if season.kind != "maxima":
        return tail_dependence(season, level, stations)
    points = in_space(records.lon[stations], records.lat[stations])
    return maxima_dependence(season.values[stations], points)


@cached
def _chi_graphs(
    records: Records, season: Season, fitted: bytes, level: float, partners: bool
) -> ChiGraphs:
    chi = chi_among(records, season, np.frombuffer(fitted, dtype=np.int64), level)
    return strongest_pairs(chi, PARTNERS if partners else 0, level)


@cached
def _listed(records: Records, sample: Sample, pairs: tuple[tuple[str, str], ...]) -> FixedGraph:
    return listed_graph(pairs, records.ids, sample.fitted)


@cached
def _nearest(records: Records, sample: Sample, neighbours: int) -> FixedGraph:
    return nearest_graph(records.lon[sample.fitted], records.lat[sample.fitted], neighbours)


@cached
def _within(records: Records, sample: Sample, km: float | None) -> FixedGraph:
    return distance_graph(records.lon[sample.fitted], records.lat[sample.fitted], km)


@cached
def _alike(curves: Curves, delta: float | None, links: int | None) -> FixedGraph:
    return homogeneity_graph(curves.minimisers, delta, links)
