"""A new family is one new file: all that follows the pipeline works with weibull.py as it is."""

import re
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy import stats

from gfl_core import Settings
from gfl_core.exports.formats import export
from gfl_core.exports.handout import Handout
from gfl_core.fitting.pipeline import fit_network
from gfl_core.results.result import FitResult
from gfl_core.validation.checks import station_checks
from gfl_core.validation.holdout import score_halvings
from gfl_core.validation.report import method_table
from layouts.diagnostics_view import TOPICS
from layouts.figures.basemap import map_style
from layouts.figures.return_curve import return_curve
from layouts.topics.subject import Subject
from tests.families.weibull import Weibull
from tests.networks import records_of

SHAPES = np.repeat([0.8, 1.4], 100)
SETTINGS = Settings(threshold=0, graph="nearest", penalty=0.3)


@pytest.fixture(scope="module")
def fit():
    """Two hundred stations along a line, with an event on one day in fifty."""
    rng = np.random.default_rng(0)
    depths = stats.weibull_min.rvs(1 / SHAPES[:, None], scale=9, size=(200, 6000), random_state=rng)
    records = records_of(depths * (rng.random(depths.shape) < 0.02))
    records = replace(records, lon=np.linspace(8, 12, 200), lat=np.full(200, 48.0), unit="mm")
    return fit_network(records, SETTINGS, distribution=Weibull)


def test_its_shapes_are_fitted_and_fused(fit):
    table = FitResult(fit).stations
    values = fit.records.values[150]
    k, _, scale = stats.weibull_min.fit(values[values > 0], floc=0)
    own = table["single_shape"][150], table["single_scale"][150]
    assert own == pytest.approx((1 / k, scale), rel=1e-3)
    assert table["group"].nunique() < 20
    assert set(table["group"][:100]).isdisjoint(table["group"][100:])
    assert np.median(np.abs(table["shape"] - SHAPES)) < 0.02


@pytest.mark.parametrize("interval", ["adjusted", "paper"])
def test_its_levels_are_scipys_and_their_intervals_hold_the_truth(fit, interval):
    result = FitResult(replace(fit, settings=replace(SETTINGS, interval=interval)))
    table = result.design_table([50])
    chance = 1 / (50 * table["events_per_year"])
    expected = stats.weibull_min.isf(chance, 1 / table["shape"], scale=table["scale"])
    np.testing.assert_allclose(table["return_level"], expected, rtol=1e-12)
    assert set(table["annual_probability"]) == {0.02}
    assert result.rarity_table(expected[3], ["G3"])["return_period"][0] == pytest.approx(50)
    truth = stats.weibull_min.isf(1 / (50 * 0.02 * 365.25), 1 / SHAPES, scale=9)
    for prefix in ("", "single_"):
        lower, upper = result.stations[[f"{prefix}lower", f"{prefix}upper"]].to_numpy().T
        assert 0.9 <= np.mean((lower < truth) & (truth < upper)) < 0.995


def test_it_is_validated(fit):
    current, _, one_shape, regional = method_table(score_halvings(fit, 3, 0))["gain"]
    assert current > 0 > max(one_shape, regional)
    assert station_checks(fit, 0)["poor_fit"].mean() < 0.05


def test_the_report_and_the_screen_show_it(fit):
    result = FitResult(fit)
    report = export(Handout(result), ".html").decode()
    assert "Weibull shape" in report
    assert "Pareto" not in report
    assert "GPD" not in re.sub('"data:image.*?"', "", report)
    (curve,) = go.Figure(return_curve(result, "G3")).select_traces({"name": "Grouped"})
    assert curve.y[curve.x.index(50)] == pytest.approx(result.stations["return_level"][3])
    subject = Subject(result, 3, 0.3, [], map_style("outline", ""))
    assert all(len(cards(subject)) >= 2 for cards in TOPICS.values())
