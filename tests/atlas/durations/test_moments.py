import numpy as np
import pytest
from scipy import stats

from gfl_core.atlas.curves import levels_of
from gfl_core.atlas.durations.moments import measured_moments, moments_of, parameters_of


def by_scipy(values):
    mean, scale, skewness = stats.lmoment(values, [1, 2, 3], standardize=True)
    return np.array([np.log(mean), scale / mean, skewness])


def test_the_jackknife_is_that_of_leaving_each_year_out():
    maxima = stats.genextreme.rvs(-0.1, 30, 8, (1, 16), random_state=0).round()
    maxima[0, [2, 9]] = np.nan
    known = np.flatnonzero(np.isfinite(maxima[0]))
    without = np.array([by_scipy(maxima[0, known[known != year]]) for year in known])
    found = measured_moments(maxima)
    expected = 14 * by_scipy(maxima[0, known]) - 13 * without.mean(axis=0)
    np.testing.assert_allclose(found.values[:, 0], expected)
    parts = (without.mean(axis=0) - without).T * np.sqrt(13 / 14)
    np.testing.assert_allclose(found.influence[:, 0, known], parts, atol=1e-12)
    assert not found.influence[:, 0, [2, 9]].any()


@pytest.mark.parametrize("shape", [-0.2, 0.0, 0.3])
def test_a_curve_has_the_moments_of_its_annual_maxima(shape):
    parameters, rate = np.array([[np.log(40)], [np.log(0.25)], [shape]]), 0.7
    chances = (np.arange(200_000) + 0.5) / 200_000
    maxima = levels_of(parameters, np.log(rate / -np.log(chances)))
    moments = moments_of(parameters, rate)
    np.testing.assert_allclose(moments[:, 0], by_scipy(maxima), atol=3e-4)
    np.testing.assert_allclose(parameters_of(moments, rate), parameters, atol=1e-4)
