import cvxpy
import numpy as np
import pytest
from scipy import stats

from gfl_core.fusion.admm import next_step_size
from gfl_core.fusion.curves import Curves
from gfl_core.fusion.cuts import solve_by_cuts
from gfl_core.fusion.fit import fuse
from gfl_core.fusion.optimality import OPTIMALITY_TOLERANCE, optimality_gap
from gfl_core.fusion.selection import candidate_penalties, select_by_bic
from gfl_core.fusion.weights import Weighting
from gfl_core.settings import WEIGHTS
from tests.networks import gpd_of, scipy_profile


def random_edges(rng, size, links):
    pairs = np.unique(np.sort(rng.integers(0, size, (links, 2))), axis=0)
    return pairs[pairs[:, 0] != pairs[:, 1]]


def gpd_samples(rng, shapes, sizes):
    return [
        stats.genpareto.rvs(shape, scale=rng.uniform(1, 50), size=size, random_state=rng)
        for shape, size in np.broadcast(shapes, sizes)
    ]


def parabolas(centres, steepness):
    nodes = np.tile([-0.7, 0.1, 1.2], (len(centres), 1))
    offset, bend = nodes - centres[:, None], np.tile(steepness[:, None], 3)
    counts = np.full(len(centres), 100)
    return Curves.through(nodes, bend * offset**2 / 2, bend * offset, bend, (-0.5, 1.0), counts, 1)


def cvxpy_solution(centres, steepness, edges, strengths):
    x = cvxpy.Variable(len(centres))
    penalty = strengths @ cvxpy.abs(x[edges[:, 0]] - x[edges[:, 1]])
    objective = cvxpy.Minimize(steepness @ (x - centres) ** 2 / 2 + penalty)
    tight = dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), 1e-12)
    cvxpy.Problem(objective, [x >= -0.5, x <= 1]).solve(solver="CLARABEL", **tight)
    return x.value


@pytest.mark.parametrize("seed", range(12))
def test_convex_problems_with_active_bounds_match_cvxpy(seed):
    rng = np.random.default_rng(seed)
    centres, steepness = rng.uniform(-1.2, 1.6, 60), rng.uniform(5, 200, 60)
    edges = random_edges(rng, 60, rng.integers(30, 240))
    strengths = rng.uniform(0.01, 1, len(edges)) * 10 ** rng.uniform(0, 2)
    shapes = solve_by_cuts(parabolas(centres, steepness), edges, strengths)
    np.testing.assert_allclose(
        shapes, cvxpy_solution(centres, steepness, edges, strengths), atol=1e-6
    )


@pytest.mark.slow
@pytest.mark.parametrize("penalty", [0.02, 0.06, 0.15])
def test_the_gpd_problem_matches_newton_steps_by_scipy_and_cvxpy(penalty):
    rng = np.random.default_rng(5)
    samples = gpd_samples(rng, np.repeat([0.0, 0.3], 6), rng.integers(80, 200, 12))
    edges = random_edges(rng, 12, 30)
    own = np.array([stats.genpareto.fit(sample, floc=0)[0] for sample in samples])
    fusion = fuse(gpd_of(samples).curves, edges, penalty, Weighting())
    gaps = np.abs(own[edges[:, 0]] - own[edges[:, 1]])
    weights = np.clip((3.7 * penalty - gaps) / (2.7 * penalty), 0, 1)
    np.testing.assert_allclose(fusion.weights, weights, atol=5e-3)

    strengths = np.mean([len(sample) for sample in samples]) * penalty * fusion.weights
    shapes, step = own, 1e-4
    for _ in range(7):
        below, at, above = np.array([
            [scipy_profile(y, shape + shift)[0] for y, shape in zip(samples, shapes, strict=True)]
            for shift in (-step, 0, step)
        ])  # fmt: skip
        slope, bend = (above - below) / (2 * step), (above - 2 * at + below) / step**2
        shapes = cvxpy_solution(shapes - slope / bend, bend, edges, strengths)
    np.testing.assert_allclose(fusion.shapes, shapes, atol=1e-5)
    assert 1 < fusion.group_count == len(np.unique(shapes.round(6))) < 12


@pytest.mark.parametrize("seed", range(20))
def test_short_wild_records_still_meet_the_optimality_conditions(seed):
    rng = np.random.default_rng(seed)
    samples = gpd_samples(rng, rng.uniform(-0.9, 1.4, 80), rng.integers(5, 60, 80))
    curves, edges = gpd_of(samples).curves, random_edges(rng, 80, 160)
    for penalty in (0.01, 0.1, 0.3, 1, 1e9):
        assert fuse(curves, edges, penalty, Weighting()).optimality_gap <= OPTIMALITY_TOLERANCE


@pytest.mark.parametrize(
    ("shapes", "gap"),
    [([0.1, 0.3], 0), ([0.2, 0.2], 0.05), ([0.0, 0.4], 0.1), ([-0.5, 0.3], 0.6), ([0.1, 1], 0.7)],
)
def test_the_optimality_check_measures_a_wrong_answer(shapes, gap):
    curves = parabolas(np.array([0.0, 0.4]), np.full(2, 100.0))
    found = optimality_gap(curves, np.array([[0, 1]]), np.array([10.0]), np.array(shapes, float))
    assert found == pytest.approx(gap, abs=1e-9)


@pytest.mark.parametrize(
    ("weighting", "expected"),
    [
        (Weighting("scad"), [1, 1, 1.7 / 2.7, 0]),
        (Weighting("scad", a=5), [1, 1, 0.75, 0.25]),
        (Weighting("mcp"), [1, 2 / 3, 1 / 3, 0]),
        (Weighting("adaptive"), [1000, 10, 5, 2.5]),
        (Weighting("none"), [1, 1, 1, 1]),
    ],
)
def test_weights_follow_their_definitions(weighting, expected):
    np.testing.assert_allclose(weighting.weights(np.array([0, 0.1, 0.2, 0.4]), 0.1), expected)


@pytest.mark.parametrize("kind", ["scad", "mcp", "adaptive"])
def test_reweighting_ends_at_a_fixed_point(kind):
    rng = np.random.default_rng(0)
    samples = gpd_samples(rng, np.repeat([-0.1, 0.3], 20), 150)
    curves, edges = gpd_of(samples).curves, random_edges(rng, 40, 80)
    penalty = 0.003 if kind == "adaptive" else 0.05
    once, again = (fuse(curves, edges, penalty, Weighting(kind, None, r)) for r in (False, True))
    renewed = Weighting(kind).weights(np.abs(np.diff(again.shapes[edges])[:, 0]), penalty)
    assert again.stable
    np.testing.assert_allclose(again.weights, renewed, rtol=1e-5, atol=1e-5)
    assert np.abs(again.shapes - once.shapes).max() > 1e-3


@pytest.mark.parametrize("seed", range(6))
def test_admm_agrees_with_the_cuts_with_shapes_on_the_bounds_too(seed):
    rng = np.random.default_rng(seed)
    samples = gpd_samples(rng, rng.uniform(-0.7, 0.5, 50), rng.integers(40, 200, 50))
    problem = gpd_of(samples).curves, random_edges(rng, 50, 90)
    for penalty in (0, 0.03, 0.1, 20):
        exact, admm = (fuse(*problem, penalty, Weighting(), solver) for solver in ("cuts", "admm"))
        assert admm.admm.converged
        np.testing.assert_array_equal(admm.groups, exact.groups)
        np.testing.assert_allclose(admm.shapes, exact.shapes, atol=1e-5)


def test_the_step_size_follows_the_papers_rule():
    assert [next_step_size(4, primal, 1) for primal in (5.1, 4.9, 0.21, 0.19)] == [8, 4, 4, 2]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("weighting", [*map(Weighting, WEIGHTS), Weighting(reweight=True)])
def test_the_search_finds_what_fitting_every_pair_finds(seed, weighting):
    rng = np.random.default_rng(seed)
    samples = gpd_samples(rng, np.repeat([-0.1, 0.15, 0.4], 15), 150)
    curves = gpd_of(samples).curves
    chains = [[(j, k) for j in range(45) for k in range(j + 1, min(j + r, 45))] for r in (6, 3, 2)]
    graphs = [random_edges(rng, 45, 20), *map(np.array, chains)]
    penalties = candidate_penalties(weighting)
    least = min(fuse(curves, edges, p, weighting).bic for edges in graphs for p in penalties)
    assert select_by_bic(curves, graphs, penalties, weighting)[1].bic == pytest.approx(
        least, abs=1e-5
    )
