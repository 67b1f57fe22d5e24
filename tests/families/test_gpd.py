import numpy as np
import pytest
from scipy import optimize, stats

from tests.networks import gpd_of, scipy_profile


def fit(samples):
    profile = gpd_of(samples)
    return profile.curves.minimisers, profile.tails(profile.curves.minimisers).scale


def test_fits_match_scipy():
    rng = np.random.default_rng(1)
    samples = [
        stats.genpareto.rvs(shape, scale=7, size=size, random_state=rng)
        for shape in (-0.25, 0, 0.1, 0.5)
        for size in (80, 300, 3000)
    ]

    def tight(loss, start, args, disp):
        return optimize.fmin(loss, start, args, xtol=1e-10, ftol=1e-12, disp=disp)

    expected = np.array([stats.genpareto.fit(s, floc=0, optimizer=tight) for s in samples])
    shapes, scales = fit(samples)
    np.testing.assert_allclose(shapes, expected[:, 0], atol=1e-6)
    np.testing.assert_allclose(scales, expected[:, 2], rtol=1e-6)


@pytest.mark.parametrize("outlier", [None, 300, 1e5])
@pytest.mark.parametrize("size", [20, 150, 4000])
def test_curve_and_scale_hold_at_every_shape(size, outlier):
    sample = np.random.default_rng(size).exponential(5, size)
    sample[0] = outlier or sample[0]
    profile = gpd_of([sample])
    for shape in (-0.5, -0.3, -0.05, -0.01, -1e-3, -1e-9, 0, 1e-9, 1e-3, 0.2, 1):
        loss, scale = scipy_profile(sample, shape)
        at = np.array([float(shape)])
        assert profile.curves.value(np.array([0]), at)[0] == pytest.approx(loss, abs=1e-3)
        assert profile.tails(at).scale[0] == pytest.approx(scale, rel=1e-5)


def test_scale_at_shape_zero_is_the_mean():
    sample = np.random.default_rng(2).exponential(5, 100)
    profile = gpd_of([sample])
    assert profile.tails(np.zeros(1)).scale[0] == pytest.approx(sample.mean(), rel=1e-13)


@pytest.mark.parametrize("factor", [1e-9, 25.4, 1e9])
def test_unit_does_not_matter(factor):
    sample = stats.genpareto.rvs(0.1, size=100, random_state=3)
    shapes, scales = fit([sample, sample * factor])
    assert shapes[1] == pytest.approx(shapes[0], abs=1e-9)
    assert scales[1] == pytest.approx(scales[0] * factor, rel=1e-9)


def test_shapes_stop_exactly_at_the_bounds():
    uniform = np.linspace(0.01, 1, 100)
    shapes, _ = fit([uniform, uniform**-2.5 - 0.99])
    assert shapes.tolist() == [-0.5, 1.0]


def test_the_lower_of_two_dips_is_found():
    rng = np.random.default_rng(4)
    samples = [np.append(rng.uniform(0, 0.3, 9), rng.uniform(5, 10, 12)) for _ in range(12)]
    grid = np.linspace(-0.5, 1, 31)
    for sample, shape in zip(samples, fit(samples)[0], strict=True):
        least_on_grid = min(scipy_profile(sample, other)[0] for other in grid)
        assert scipy_profile(sample, shape)[0] <= least_on_grid + 1e-7


def test_a_long_sample_over_many_magnitudes_does_not_overflow():
    sample = np.exp(np.random.default_rng(3).uniform(-25, 5, 2000))
    curves = gpd_of([sample]).curves
    for shape in (-0.3, 0.2, 1.0):
        loss = curves.value(np.array([0]), np.array([shape]))[0]
        assert loss == pytest.approx(scipy_profile(sample, shape)[0], abs=1e-3)
