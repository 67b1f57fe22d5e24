from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy import optimize, stats

from gfl_core import Settings, analyse
from gfl_core.families.gpd import Gpd
from gfl_core.fitting.pipeline import fit_network
from gfl_core.simulation import designs
from gfl_core.simulation.coverage import coverage_table
from gfl_core.simulation.replication import replicate
from tests.networks import gpd_of, network, records_of, scipy_profile

HALF_CHI_SQUARE = stats.chi2.ppf(0.95, 1) / 2


def independent(model):
    """The fit as it would be had the data shown no dependence at all."""
    fit = replace(model.single)
    one, none = np.ones(1), np.zeros((1, 2))
    vars(fit)["dependence"] = replace(
        fit.dependence,
        shape_inflation=one,
        others=np.eye(2)[None],
        own_cross=none,
        group_cross=none,
    )
    return fit


def profile_bounds(excesses, days, periods_of_days):
    """The profile-likelihood interval over shape, scale and rate, by brute force."""

    def loss(parameters, level):
        shape, share = parameters[0], np.exp(parameters[1])
        scale = level / stats.genpareto.isf(1 / (share * periods_of_days), shape)
        total = -stats.genpareto.logpdf(excesses, shape, scale=scale).sum()
        return min(total - stats.binom.logpmf(len(excesses), days, share), 1e9)

    def least(level):
        start = [0.3, np.log(len(excesses) / days)]
        options = {"xatol": 1e-6, "fatol": 1e-7}
        bounds = [(-0.5, 1), (-9, 0)]
        return optimize.minimize(
            loss, start, (level,), "Nelder-Mead", bounds=bounds, options=options
        ).fun

    shape, _, scale = stats.genpareto.fit(excesses, floc=0)
    best = stats.genpareto.isf(days / (len(excesses) * periods_of_days), shape, scale=scale)
    target = least(best) + HALF_CHI_SQUARE
    ends = (0.3 * best, best), (best, 30 * best)
    return [optimize.brentq(lambda level: least(level) - target, *end, rtol=1e-5) for end in ends]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "count", "period"), [(0.15, 120, 50), (-0.15, 80, 100), (0.3, 40, 20), (0, 150, 2)]
)
def test_for_independent_events_it_is_the_profile_likelihood_interval(shape, count, period):
    values = np.zeros(7305)
    values[:: 7305 // count][:count] = stats.genpareto.rvs(
        shape, scale=8, size=count, random_state=1
    )
    model = fit_network(records_of(values), Settings(threshold=0))
    fit, excesses = independent(model), values[values > 0]
    found = fit.levels(np.array([0]), np.array([period]), model.method)
    expected = profile_bounds(excesses, 7305, period * 365.25)
    assert (found.lower[0], found.upper[0]) == pytest.approx(expected, rel=0.01)

    shapes = fit.shapes(model.method)
    least = scipy_profile(excesses, shapes.estimate[0])[0]
    for end in (shapes.lower[0], shapes.upper[0]):
        assert scipy_profile(excesses, end)[0] - least == pytest.approx(HALF_CHI_SQUARE, abs=0.01)


def test_copies_of_a_station_are_worth_one_station():
    one = network(0, stations=1).values
    table = analyse(records_of(one * np.arange(1, 9)[:, None]), Settings(penalty=1)).to_frame()
    assert (table["group_size"] == 8).all()
    np.testing.assert_allclose(table["effective_stations"], 1, rtol=1e-6)
    np.testing.assert_allclose(table["upper"], table["single_upper"], rtol=1e-6)


def test_independent_stations_are_worth_nearly_their_number():
    values = stats.genpareto.rvs(0.1, size=(20, 9000), random_state=0)
    table = analyse(records_of(values), Settings(penalty=10, cutoff=0)).to_frame()
    assert 15 < table["effective_stations"][0] <= 20


def test_every_day_written_three_times_adds_no_certainty():
    once = stats.genpareto.rvs(0.1, size=(1, 9000), random_state=0)
    settings = Settings(quantile=0.98)
    first = analyse(records_of(once), settings).to_frame().iloc[0]
    second = analyse(records_of(once.repeat(3, axis=1)), settings).to_frame().iloc[0]
    assert (second["lower"], second["upper"]) == pytest.approx(
        (first["lower"], first["upper"]), rel=0.05
    )


def test_forcing_unlike_stations_together_keeps_their_own_shapes_in_reach():
    shapes = np.repeat([-0.15, 0.35], 10)
    values = stats.genpareto.rvs(shapes[:, None], size=(20, 20_000), random_state=0)
    table = analyse(records_of(values), Settings(penalty=100, cutoff=0)).to_frame()
    assert (table["group_size"] == 20).all()
    assert ((table["shape_lower"] < shapes) & (shapes < table["shape_upper"])).mean() >= 0.8


@pytest.mark.parametrize("seed", range(8))
def test_intervals_are_finite_nested_and_hold_the_estimate_even_for_wild_records(seed):
    rng = np.random.default_rng(seed)
    values = stats.genpareto.rvs(rng.uniform(-0.9, 1.3, (15, 1)), size=(15, 1500), random_state=rng)
    values[np.arange(1500) > rng.integers(400, 1500, (15, 1))] = np.nan
    settings = Settings(
        penalty=[0, 0.05, 0.3, 50][seed % 4], cutoff=0, min_exceedances=5, quantile=0.98
    )
    for period in (0.2, 2, 1000):
        narrow, wide = (
            analyse(records_of(values), replace(settings, confidence=level)).to_frame(period)
            for level in (0.8, 0.99)
        )
        for prefix in ("", "single_"):
            for middle, end in (("return_level", ""), ("shape", "shape_")):
                lower, upper = f"{prefix}{end}lower", f"{prefix}{end}upper"
                chain = (
                    wide[lower],
                    narrow[lower],
                    narrow[prefix + middle],
                    narrow[upper],
                    wide[upper],
                )
                assert np.isfinite(chain).all()
                assert (np.diff(chain, axis=0) >= 0).all()


def test_the_bartlett_constant_is_that_of_a_single_gpd():
    samples = stats.genpareto.rvs(0.1, size=(10_000, 50), random_state=0)
    curves, everyone = gpd_of(list(samples)).curves, np.arange(10_000)
    rise = curves.value(everyone, np.full(10_000, 0.1)) - curves.value(everyone, curves.minimisers)
    assert 50 * (2 * rise.mean() - 1) == pytest.approx(Gpd.bartlett, abs=2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("design", "replications", "widest"),
    [
        (partial(designs.paper_chain, correlation=0.8, stations=300), 20, 0.6),
        (partial(designs.small_regions, regions=15), 40, 0.9),
        (partial(designs.smooth_shapes, stations=100), 30, 0.9),
        (partial(designs.long_storms, stations=40), 40, 0.9),
    ],
)
def test_coverage_in_small(design, replications, widest):
    table = coverage_table(replicate(design, replications, seed=0, workers=1))
    adjusted = table.loc["grouped", "adjusted"]
    assert 0.91 < adjusted["coverage"] < 0.985
    assert adjusted["width"] < widest
    assert table.loc["grouped", "paper"]["above"] > 2 * adjusted["above"]
    assert 0.93 < table.loc["single", "adjusted"]["coverage"] < 0.97


@pytest.mark.slow
def test_replications_do_not_depend_on_the_number_of_workers():
    design = partial(designs.paper_chain, stations=30)
    one, two = (replicate(design, 3, seed=5, workers=workers) for workers in (1, 2))
    np.testing.assert_array_equal(
        one.levels["grouped", "adjusted"], two.levels["grouped", "adjusted"]
    )
    assert len(np.unique(one.levels["grouped", "adjusted"][:, 0, 0])) == 3
