import itertools

import numpy as np
import pytest
from pyproj import Geod
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from gfl_core import InputError
from gfl_core.graphs import chi as chi_module
from gfl_core.graphs.chi import strongest_pairs
from gfl_core.graphs.components import components
from gfl_core.graphs.edge_list import listed_graph
from gfl_core.graphs.geographic import distance_graph, nearest_graph
from gfl_core.graphs.homogeneity import homogeneity_graph
from gfl_core.graphs.tail_dependence import tail_dependence
from gfl_core.sampling.season import select_season
from tests.networks import network, records_of


def chi_matrix(records, level=0.98):
    everyone = np.arange(len(records.ids))
    return tail_dependence(select_season(records, None), level, everyone).rows(everyone)


class Matrix:
    def __init__(self, chi):
        self.rows = lambda stations, start: chi[stations, start:]
        self.size = len(chi)

    def __len__(self):
        return self.size


def graphs_of(chi, partners=0):
    return strongest_pairs(Matrix(chi), partners, 0.98)


@pytest.mark.parametrize("level", [0.9, 0.98])
def test_chi_matches_its_definition_pair_by_pair(level):
    values = network(0, stations=6, gaps=0.3).values.copy()
    values[4, :1800] = values[5, 2300:] = np.nan
    chi = chi_matrix(records_of(values), level)
    marks = values > np.nanquantile(values, level, axis=1, method="inverted_cdf", keepdims=True)
    for j, k in itertools.permutations(range(6), 2):
        common = np.isfinite(values[j] + values[k])
        a, b = marks[j, common], marks[k, common]
        expected = np.sum(a & b) / ((a.sum() + b.sum()) / 2) if common.sum() >= 365 else 0
        assert chi[j, k] == expected
    assert chi[4, 5] == 0 < chi[3, 4]


@pytest.mark.parametrize("short", [False, True])
def test_chi_by_rows_is_that_by_pairs(short):
    values = network(0, stations=9).values.copy()
    values[2, 100:130] = values[7, 120:300] = values[8, -5:] = np.nan
    if short:
        values[4, :1800] = values[5, 2000:] = np.nan
    chi = tail_dependence(select_season(records_of(values), None), 0.98, np.arange(1, 9))
    some = np.array([6, 1, 4])
    expected = chi.between(some.repeat(6), np.tile(np.arange(2, 8), 3)).reshape(3, 6)
    np.testing.assert_array_equal(chi.rows(some, 2), expected)
    assert (expected[2, 1] == 0) == short


def test_an_edge_needs_chi_strictly_above_the_cutoff():
    graphs = graphs_of(np.array([[0, 0.5, 0.6], [0.5, 0, 0], [0.6, 0, 0]]))
    assert graphs.edges(0.5).tolist() == [[0, 2]]
    assert graphs.edges(0).tolist() == [[0, 1], [0, 2]]


def test_partners_are_the_strongest_with_ties_and_never_unrelated():
    chi = np.zeros((5, 5))
    chi[0, 1:4], chi[1, 2:4] = (0.3, 0.3, 0.2), (0.9, 0.8)
    graphs = graphs_of(chi + chi.T, partners=1)
    assert graphs.edges(1).tolist() == [[0, 1], [0, 2], [1, 2], [1, 3]]
    assert [0, 3] in graphs.edges(0.1).tolist()


def test_auto_stays_above_what_chance_gives():
    unrelated = records_of(np.random.default_rng(0).random((40, 9000)))
    graphs = graphs_of(chi_matrix(unrelated))
    assert len(graphs.edges(0)) > 160
    assert len(graphs.edges(graphs.candidates[0])) == 0


def test_candidate_cutoffs_span_half_to_four_links_a_station():
    graphs = graphs_of(chi_matrix(network(0, stations=100)))
    densities = [len(graphs.edges(cutoff)) / 100 for cutoff in graphs.candidates]
    assert (densities[0], densities[-1]) == pytest.approx((4, 0.5), abs=0.1)


def test_a_graph_too_dense_is_refused():
    with pytest.raises(InputError, match="more than the 200,000 links.*Raise it to 0.5"):
        graphs_of(0.5 - 0.5 * np.eye(700)).edges(0.1)


def test_keeping_only_the_strongest_pairs_in_blocks_loses_no_edge(monkeypatch):
    monkeypatch.setattr(chi_module, "MOST_LINKS", 300)
    monkeypatch.setattr(chi_module, "_PAIRS_AT_ONCE", 500)
    chi = chi_matrix(network(1, stations=60))
    chi[:5] = chi[:5] / 9
    chi = np.minimum(chi, chi.T)
    graphs = graphs_of(chi, partners=2)
    partner = chi >= np.sort(chi)[:, [-2]]
    assert 0 < graphs.floor < graphs.candidates[0]
    for cutoff in (graphs.floor, *graphs.candidates, 1):
        expected = np.argwhere(np.triu((chi > cutoff) | partner | partner.T))
        np.testing.assert_array_equal(graphs.edges(cutoff), expected)


@pytest.mark.parametrize("links", [0, 150, 300, 900])
def test_components_are_scipys(links):
    first, second = np.random.default_rng(links).integers(0, 400, (2, links))
    expected = connected_components(coo_array((np.ones(links), (first, second)), (400, 400)), False)
    np.testing.assert_array_equal(components(400, first, second), expected[1])


def test_listed_graph_count_once_and_skip_stations_left_out():
    pairs = (("d", "a"), ("a", "d"), ("a", "a"), ("b", "c"), ("c", "d"))
    assert listed_graph(pairs, tuple("abcd"), np.array([0, 2, 3])).edges.tolist() == [
        [0, 2],
        [1, 2],
    ]


def test_an_edge_to_an_unknown_station_is_refused():
    with pytest.raises(InputError, match="names 'z'"):
        listed_graph((("a", "z"),), ("a",), np.array([0]))


@pytest.mark.parametrize("centre", [(10, 48), (180, -17), (0, 87)])
def test_geographic_graphs_match_geodesics_across_the_date_line_and_near_the_pole(centre):
    lon, lat = np.random.default_rng(0).uniform(-2.5, 2.5, (2, 40)) + np.array(centre)[:, None]
    lon, lon[7] = (lon + 180) % 360 - 180, np.nan
    ends = np.broadcast_arrays(lon[:, None], lat[:, None], lon, lat)
    km = Geod(a=6371008.8, f=0).inv(*ends)[2] / 1000 + np.diag([np.inf] * 40)
    assert distance_graph(lon, lat, 90).edges.tolist() == np.argwhere(np.triu(km <= 90)).tolist()
    nearest = km <= np.sort(km)[:, [2]]
    assert (
        nearest_graph(lon, lat, 3).edges.tolist()
        == np.argwhere(np.triu(nearest | nearest.T)).tolist()
    )
    assert len(distance_graph(lon, lat, None).edges) == pytest.approx(4 * 39, abs=3)


def test_geographic_graphs_refuse_what_cannot_work():
    with pytest.raises(InputError, match="needs coordinates"):
        distance_graph(np.full(3, np.nan), np.full(3, np.nan), 10)
    with pytest.raises(InputError, match="99 km gives 244,650 links.*Shorten"):
        distance_graph(np.linspace(0, 0.1, 700), np.zeros(700), 99)


def test_the_homogeneity_graph_by_delta_and_by_number():
    shapes = np.random.default_rng(0).normal(0.1, 0.1, 60)
    gaps = np.abs(shapes[:, None] - shapes)
    expected = np.argwhere(np.triu(gaps < 0.01, 1)).tolist()
    assert homogeneity_graph(shapes, 0.01, None).edges.tolist() == expected
    assert homogeneity_graph(shapes, None, len(expected)).edges.tolist() == expected
