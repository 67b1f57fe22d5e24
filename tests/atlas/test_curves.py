from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from gfl_core.atlas.curves import PlaceCurves, curve_parameters
from gfl_core.atlas.regional import expected_largest, regional_curve
from gfl_core.families.gev_lmoments import gev_matching
from gfl_core.sampling.sample import simulated_sample

RATE = 6.0


def gpd_level(shape, period):
    return stats.genpareto.isf(1 / (RATE * period), shape, 20, 9)


def curves_of(shape, doubts):
    index = gpd_level(shape, np.e**2 / RATE)
    parameters = curve_parameters(*np.array([[np.log(index)], [np.log(1 - 20 / index)], [shape]]))
    return PlaceCurves(parameters, doubts[..., None], RATE / np.e**2)


@pytest.mark.parametrize("shape", [-0.3, 0, 0.25])
def test_a_curve_is_the_gpd_through_its_two_levels(shape):
    curves = curves_of(shape, np.zeros((1, 3)))
    for period in (0.2, 2, 100, 10_000):
        assert curves.estimates(period) == pytest.approx(gpd_level(shape, period))
    assert np.isnan(curves.levels(0.1, 0.95).upper)


@pytest.mark.parametrize("shape", [-0.3, 0, 0.4])
def test_the_bounds_are_the_extremes_over_the_ellipsoid_and_rise(shape):
    rng = np.random.default_rng(0)
    doubts = rng.normal(0, 0.07, (4, 3))
    curves, sphere = curves_of(shape, doubts), rng.standard_normal((4, 200_000))
    edge = curves.parameters + doubts.T @ (1.96 * sphere / np.linalg.norm(sphere, axis=0))
    for period in (2, 50, 1000):
        found, reached = (
            curves.levels(period, 0.95),
            replace(curves, parameters=edge).estimates(period),
        )
        assert [*found.lower, *found.upper] == pytest.approx(
            [reached.min(), reached.max()], rel=3e-3
        )
    ladder = [curves.levels(period, 0.95) for period in np.geomspace(1.01, 1e5, 60)]
    assert (np.diff([[each.lower, each.upper] for each in ladder], axis=0) > 0).all()


@pytest.mark.parametrize("shape", [-0.4, 0, 0.3])
def test_the_gev_is_found_from_its_lmoments(shape):
    law = stats.genextreme(-shape, 50, 12)
    shares = (np.arange(400_000) + 0.5) / 400_000
    first, second, skewness = stats.lmoment(law.ppf(shares), [1, 2, 3], sorted=True)
    found = gev_matching(first, second, skewness)
    assert found == pytest.approx((50, 12, shape), rel=1e-3, abs=1e-3)
    assert found.levels(-1 / np.log(0.98)) == pytest.approx(law.ppf(0.98), rel=1e-3)


def test_the_expected_largest_is_the_mean_over_random_years():
    rng = np.random.default_rng(0)
    values = np.sort(rng.exponential(10, (1, 60)))
    sample = replace(simulated_sample(values), years=np.array([12.0]), base=np.array([20.0]))
    drawn = rng.random((200_000, 60)) < 2 / 12
    assert expected_largest(sample, 2) == pytest.approx(
        20 + (values * drawn).max(1).mean(), abs=0.1
    )


def test_the_regional_curve_is_that_of_short_records_of_one_law():
    rng = np.random.default_rng(0)
    values = np.sort(stats.genpareto.rvs(0.15, scale=9, size=(4000, 60), random_state=rng))
    sample = replace(simulated_sample(values), years=np.full(4000, 10.0), base=np.full(4000, 20.0))
    found = regional_curve(sample, np.arange(4000), np.ones(4000), RATE / np.e**2)
    curves = PlaceCurves(found[:, None], np.zeros((1, 3, 1)), RATE / np.e**2)
    for period in (2, 50):
        assert curves.estimates(period) == pytest.approx(gpd_level(0.15, period), rel=0.015)
    assert (
        regional_curve(replace(sample, years=np.full(4000, 3.0)), np.arange(9), np.ones(9), 1)
        is None
    )
