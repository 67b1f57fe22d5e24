from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from gfl_core.families.gpd import GpdTails
from gfl_core.inference.paper_interval import PaperInterval
from gfl_core.sampling.sample import simulated_sample
from tests.networks import excesses_of


def pair_of_tails(shape):
    """One group: 90 and 200 events in 9,000 days, at 3 and 4 a year."""
    sample = replace(
        simulated_sample(np.ones((2, 9000))),
        extremes=excesses_of([np.ones(90), np.ones(200)]),
        base=np.array([30.0, 20]),
        years=np.array([30.0, 50]),
    )
    return PaperInterval(GpdTails(sample, np.full(2, shape), np.array([8.0, 5])), np.zeros(2, int))


@pytest.mark.parametrize("shape", [-0.4, -1e-7, 0.0, 1e-12, 1e-4, 0.2, 1.0])
def test_level_and_interval_match_a_numerical_delta_method(shape):
    def level(shape, orthogonal_scale, share):
        events = 50 * 300 * share
        return 30 + stats.genpareto.isf(1 / events, shape, scale=orthogonal_scale / (1 + shape))

    at = np.array([shape, 8 * (1 + shape), 0.01])
    gradient = np.array([(level(*at + h) - level(*at - h)) / 2e-6 for h in np.eye(3) * 1e-6])
    variances = [(1 + shape) ** 2 / 290, at[1] ** 2 * (2 * shape + 1) / 90, 0.01 * 0.99 / 9000]
    expected = stats.norm.interval(0.9, level(*at), np.sqrt(gradient**2 @ variances))

    found = pair_of_tails(shape).levels(np.array([0]), np.array([50.0]), 0.9)
    assert found.estimate[0] == pytest.approx(level(*at), rel=1e-12)
    assert (found.lower[0], found.upper[0]) == pytest.approx(expected, rel=1e-6)


def test_a_period_with_at_most_one_event_has_no_level():
    found = pair_of_tails(0.1).levels(np.array([1, 1]), np.array([0.25, 0.26]), 0.95)
    assert np.isnan([found.estimate[0], found.lower[0], found.upper[0]]).all()
    assert found.estimate[1] == pytest.approx(20.2, abs=0.01)
