import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from gfl_core import Settings, analyse, read_records
from gfl_core.families.gev_information import whitening
from gfl_core.families.gev_lmoments import gev_ratios
from gfl_core.fitting.pipeline import fit_network
from gfl_core.fusion.optimality import OPTIMALITY_TOLERANCE
from gfl_core.sampling.lmoments import lmoment_ratios
from gfl_core.sampling.sample import simulated_sample
from tests.networks import maxima_network, maxima_of

SIMPLEX = {"method": "Nelder-Mead", "options": {"xatol": 1e-8, "fatol": 1e-10, "maxiter": 5000}}


def draws(seed, shape, years):
    return stats.genextreme.rvs(-shape, 40, 12, size=years, random_state=seed)


def loss(values, location, scale, shape):
    return -np.nansum(stats.genextreme.logpdf(values, -shape, location, scale))


@pytest.mark.parametrize(("shape", "years"), [(-0.3, 40), (0.1, 25), (0.15, 60), (0.6, 30)])
def test_the_station_wise_fit_is_as_likely_as_scipys(shape, years):
    values = np.array([draws(seed, shape, years) for seed in range(3)])
    table = analyse(maxima_of(values), Settings(penalty=0)).to_frame()
    for own, row in zip(values, table.to_dict("records"), strict=True):
        found = [row[f"single_{name}"] for name in ("location", "scale", "shape")]
        c, location, scale = stats.genextreme.fit(own, -shape, loc=40, scale=12)
        assert -0.5 < -c < 1
        assert loss(own, *found) <= loss(own, location, scale, -c) + 1e-7
        assert found == pytest.approx([location, scale, -c], abs=2e-3)
        level = stats.genextreme.ppf(0.98, -found[2], *found[:2])
        assert row["single_return_level"] == pytest.approx(level, rel=1e-10)


@pytest.mark.parametrize("shape", [-0.5, -0.02, 0, 0.3, 1])
def test_the_curve_is_the_profile_also_beside_one_huge_value(shape):
    values = np.append(draws(1, 0.1, 24), 900)
    family = fit_network(maxima_of(values), Settings()).family
    tails = family.tails(np.array([float(shape)]))
    start = tails.location[0], tails.scale[0]
    best = optimize.minimize(
        lambda p: loss(values, *p, shape), np.multiply(start, 1.001), **SIMPLEX
    )
    assert start == pytest.approx(best.x, rel=1e-5)
    curve = family.curves.value(np.array([0]), np.array([float(shape)]))
    assert curve == pytest.approx(best.fun, abs=1e-4)


def test_unit_and_datum_change_nothing_but_the_levels():
    values = draws(2, 0.1, 30)
    plain, moved = (analyse(maxima_of(own)).to_frame() for own in (values, values * 1e-4 - 7))
    levels = ["return_level", "lower", "upper"]
    np.testing.assert_allclose((moved[levels] + 7) * 1e4, plain[levels], rtol=1e-6)
    assert moved["shape"][0] == pytest.approx(plain["shape"][0], abs=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize(("shape", "years", "period"), [(-0.1, 50, 100), (0.2, 25, 50), (0, 20, 2)])
def test_a_lone_stations_interval_is_the_profile_likelihoods(shape, years, period):
    values = draws(3, shape, years)
    row = analyse(maxima_of(values), Settings(return_period=period)).to_frame().iloc[0]
    least = loss(values, row["location"], row["scale"], row["shape"])

    def deviance(level):
        def at(p):
            rise = stats.genextreme.ppf(1 - 1 / period, -p[1], 0, p[0])
            return min(loss(values, level - rise, *p), 1e9)

        starts = [(row["scale"], row["shape"] + step) for step in (-0.2, 0, 0.3)]
        return 2 * (min(optimize.minimize(at, p, **SIMPLEX).fun for p in starts) - least)

    roots = np.sqrt([deviance(row["lower"]), deviance(row["upper"])])
    assert roots == pytest.approx([1.96] * 2, abs=0.03)


def test_the_papers_interval_rests_on_fishers_information():
    """At shape 0 the variance of the shape is 0.4767 / n (Prescott and Walden 1980)."""
    assert whitening(np.array(0.0))[2, 2] ** 2 == pytest.approx(0.4767, abs=1e-3)
    values = np.array([draws(seed, 0.1, 300) for seed in range(300)])
    table = analyse(
        maxima_of(values, 1700), Settings(penalty=0, interval="paper", edges=())
    ).to_frame()
    errors = (table["upper"] - table["lower"]) / 2 / 1.96
    assert errors.mean() == pytest.approx(table["return_level"].std(), rel=0.1)


def test_the_curve_of_ratios_is_that_of_large_samples():
    values = stats.genextreme.ppf((np.arange(100_000) + 0.5) / 100_000, -0.2, 40, 12)
    _, skewness, kurtosis = lmoment_ratios(simulated_sample(values[None]).extremes)[0]
    assert np.interp(skewness, *gev_ratios().T) == pytest.approx(kurtosis, abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("penalty", [0.04, 0.15])
def test_the_fused_fit_matches_a_general_optimiser_over_all_parameters(penalty):
    records, pairs = maxima_network(1, stations=6), [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (4, 5)]
    edges = tuple((f"G{one}", f"G{other}") for one, other in pairs)
    fit = fit_network(records, Settings(edges=edges, penalty=penalty))
    strengths = np.isfinite(records.values).sum(axis=1).mean() * penalty * fit.fusion.weights
    first, second = np.transpose(pairs)

    def objective(p):
        location, log_scale, shape, gaps = p.reshape(4, 6)
        values = records.values.T
        return min(loss(values, 10 * location, np.exp(log_scale), shape), 1e6) + strengths @ gaps

    def slack(p):
        _, _, shape, gaps = p.reshape(4, 6)
        return np.append(gaps - shape[first] + shape[second], gaps + shape[first] - shape[second])

    start = np.repeat([4, 2.4, 0.05, 0], 6)
    how = {
        "constraints": {"type": "ineq", "fun": slack},
        "options": {"ftol": 1e-12, "maxiter": 500},
    }
    best = optimize.minimize(objective, start, method="SLSQP", jac="3-point", **how).x.reshape(4, 6)
    np.testing.assert_allclose(fit.fusion.shapes, best[2], atol=1e-4)
    np.testing.assert_allclose(fit.grouped.tails.location, 10 * best[0], rtol=1e-4)
    assert 1 < fit.fusion.group_count < 6
    assert fit.fusion.optimality_gap < OPTIMALITY_TOLERANCE
    tails = fit.grouped.tails
    misfit = 2 * loss(records.values.T, tails.location, tails.scale, tails.shape)
    free = (12 + fit.fusion.group_count) * np.log(np.isfinite(records.values).sum())
    assert fit.fusion.bic == pytest.approx(misfit + free, abs=1e-4)


def test_port_pirie_is_as_in_the_textbook(reference_data):
    result = analyse(read_records(reference_data / "textbook" / "portpirie.csv"))
    found = result.design_table([10, 100])[["return_level", "lower", "upper"]]
    np.testing.assert_allclose(found, [[4.296, 4.205, 4.445], [4.688, 4.490, 5.261]], atol=0.002)


def test_the_swiss_summers_are_as_in_r(reference_data):
    folder = reference_data / "swiss_summer"
    table = analyse(read_records(folder / "maxima.csv", folder / "stations.csv")).to_frame()
    reference = pd.read_csv(folder / "reference.csv")
    assert table["station"].tolist() == reference["station"].tolist()
    np.testing.assert_allclose(table["single_return_level"], reference["ml_50yr"], rtol=0.002)
