import numpy as np
import pytest
from scipy import stats
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from gfl_core.atlas.errors import Errors, storm_errors
from gfl_core.atlas.kriging import fit_field, interpolate
from gfl_core.atlas.patches import patches_of
from gfl_core.atlas.variogram import _SPREADS, Guide, _sums, terms_of


def scattered(rng, count, side=300):
    return np.column_stack([rng.uniform(0, side, (count, 2)), np.zeros(count)])


def errors_of(points, spread, shared=(0, 0, 0, 0, 0)):
    variance, together = np.broadcast_to(spread**2, len(points)), np.ones((len(points), 1))
    return Errors(points, variance, together, together, np.array(shared, dtype=float))


def field_of(points, values, errors, guide=None):
    return fit_field(patches_of(KDTree(points)), values, errors, 0.2, guide)


def at(field, points):
    return interpolate([field], points, field.patches.near(points))[0]


def gaussian_process(field, points, gauges=slice(None)):
    """Plain conditioning of one normal vector, whose common mean is all but unknown."""
    known = field.patches.points[gauges]
    both = np.vstack([known, points])
    prior, count = 1e4 - field.variogram(terms_of(cdist(both, both))), len(known)
    noise = field.errors.covariance(np.arange(len(field.values))[gauges])
    gain = np.linalg.solve(prior[:count, :count] + noise, prior[:count, count:]).T
    variance = np.diag(prior[count:, count:] - gain @ prior[:count, count:])
    return gain @ field.values[gauges], variance


def wavy(rng, count):
    points, spread = scattered(rng, count), rng.uniform(0.03, 0.1, count)
    values = 0.2 * np.sin(points[:, 0] / 50) + rng.normal(0, spread)
    return field_of(points, values, errors_of(points, spread, (0.2, 0.1, 0.2, 0, 0)))


def test_one_patch_is_the_exact_gaussian_process():
    rng = np.random.default_rng(0)
    field, places = wavy(rng, 40), scattered(rng, 30)
    found, (mean, variance) = at(field, places), gaussian_process(field, places)
    assert found.values == pytest.approx(mean, abs=1e-6)
    assert found.variance == pytest.approx(variance, rel=1e-4)
    assert field.weights(places) @ field.values == pytest.approx(mean, abs=1e-6)


def test_a_surprise_is_what_hiding_the_gauge_shows():
    rng = np.random.default_rng(0)
    points = scattered(rng, 30)
    field = field_of(points, rng.normal(0, 0.1, 30), errors_of(points, 0.05))
    (mean,), (variance,) = gaussian_process(field, points[:1], slice(1, None))
    expected = (field.values[0] - mean) / np.sqrt(variance + 0.05**2)
    assert field.surprises[0] == pytest.approx(expected, rel=1e-4)


def test_many_patches_come_near_the_exact_answer_and_leave_no_seam():
    rng = np.random.default_rng(1)
    field, places = wavy(rng, 500), scattered(rng, 300)
    assert max(map(len, field.patches.members)) < 200
    found, (mean, variance) = at(field, places), gaussian_process(field, places)
    assert np.sqrt(np.mean((found.values - mean) ** 2 / variance)) < 0.25
    assert 1 <= np.mean(found.variance / variance) < 1.1

    metres = np.linspace([0, 140, 0], [300, 160, 0], 6000)
    assert len(set(field.patches.home[field.patches.near(metres).gauges[:, 0]])) > 3
    assert np.abs(np.diff(at(field, metres).values)).max() < 0.001


def test_the_variogram_and_the_slope_of_a_known_field_are_found():
    rng = np.random.default_rng(2)
    points, guide = scattered(rng, 360), rng.normal(0, 0.3, 360)
    km = cdist(points, points)
    brownian = 0.04 * (km[0] + km[:, [0]] - km) / 100 + 0.01 * np.eye(360)
    values = stats.multivariate_normal.rvs(0.25 * guide, brownian + 0.05**2 * np.eye(360), 1, rng)
    field = field_of(points, values, errors_of(points, 0.05), Guide(guide, 0.5))
    assert field.variogram(terms_of(np.array([10.0, 50]))) == pytest.approx([0.014, 0.03], rel=0.25)
    assert abs(field.slope.mean - 0.25) < 3 * np.sqrt(field.slope.variance) < 0.1


def test_errors_from_shared_storms_are_not_taken_for_geography():
    rng = np.random.default_rng(3)
    points = scattered(rng, 120)
    shared = errors_of(points, 0.1, (0, 0, 0.9, 0, 0))
    draws = stats.multivariate_normal.rvs(None, shared.covariance(np.arange(120)), 6, rng)
    aware, unaware = (
        np.mean(
            [
                at(field_of(points, one_climate, errors), points).values.var()
                for one_climate in draws
            ]
        )
        for errors in (shared, errors_of(points, 0.1))
    )
    assert aware < 0.25 * unaware


def test_the_errors_correlation_is_measured_and_needs_common_years():
    rng = np.random.default_rng(4)
    points = scattered(rng, 60)
    true = 0.6 * np.exp(-cdist(points, points) / 90) + 0.4 * np.eye(60)
    observed = np.ones((60, 4000))
    observed[:20, 2000:] = observed[20:40, :2000] = 0
    influence = np.linalg.cholesky(true) @ rng.standard_normal((60, 4000)) * observed
    exposure = observed / observed.sum(axis=1, keepdims=True)
    found = storm_errors(points, np.ones(60), influence, exposure).covariance(np.arange(60))
    assert found[40:, 40:] == pytest.approx(true[40:, 40:], abs=0.05)
    assert found[:20, 40:] == pytest.approx(true[:20, 40:] / np.sqrt(2), abs=0.05)
    assert not found[:20, 20:40].any()


def test_the_terms_are_a_local_part_and_powers_of_the_distance():
    km = np.array([0, 0.01, 1, 37, 39, 5000])
    expected = [-np.expm1(-km), *((km / 100) ** power for power in (0.5, 1, 1.5, 1.9))]
    np.testing.assert_allclose(terms_of(km), expected, rtol=1e-14, atol=1e-15)


@pytest.mark.parametrize("count", [2, 3, 25])
def test_the_variograms_sums_are_those_of_the_plain_likelihood(count):
    rng, form = np.random.default_rng(count), np.array([0.2, 0, 0.5, 0, 0.3])
    points, data = scattered(rng, count), rng.normal(0, 0.2, (count, 2))
    errors, everyone = errors_of(points, 0.05, (0.2, 0.1, 0, 0, 0)), np.arange(count)
    found = _sums(*data.T, errors, everyone, form[None])[:, 0]
    steps = np.diff(np.eye(count), axis=0)
    noise = steps @ errors.covariance(everyone) @ steps.T
    field = -steps @ np.tensordot(form, terms_of(cdist(points, points)), 1) @ steps.T
    for spread, own in zip(_SPREADS, found.T, strict=True):
        covariance = noise + spread**2 * field
        products = data.T @ steps.T @ np.linalg.solve(covariance, steps @ data)
        volume = np.linalg.slogdet(covariance)[1] - np.linalg.slogdet(noise)[1]
        assert own == pytest.approx([volume + products[0, 0], *products[1]], rel=1e-8)
