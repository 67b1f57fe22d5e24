import numpy as np
import pytest
from scipy import integrate, stats
from scipy.ndimage import maximum_filter1d

from gfl_core import InputError, Settings, read_records, validate
from gfl_core.families.gpd import Gpd, GpdTails
from gfl_core.fitting.pipeline import fit_network
from gfl_core.sampling.lmoments import lmoment_ratios
from gfl_core.sampling.season import select_season
from gfl_core.simulation.demo import demo_network
from gfl_core.validation.goodness import anderson_darling, fit_p_values
from gfl_core.validation.holdout import score_halvings, train
from gfl_core.validation.kappa import kappa_matching
from gfl_core.validation.lmoments import critical_discordancy, discordancy, heterogeneity
from gfl_core.validation.report import method_table, verdict
from tests.networks import excesses_of, gpd_of, network, records_of


def gpd(shapes, size, seed=0):
    shapes = np.array(shapes, ndmin=1)[:, None]
    return stats.genpareto.rvs(shapes, size=(len(shapes), size), random_state=seed)


def test_training_never_sees_the_held_out_years():
    records = network(0)
    model = fit_network(records, Settings(exceedances=80))
    days = model.season.year_of_day % 2 == 0
    changed = fit_network(
        records_of(np.where(days, records.values, 3 * records.values[::-1])), model.settings
    )
    first, second = train(model, days), train(changed, days)
    np.testing.assert_array_equal(first.fusion.edges, second.fusion.edges)
    np.testing.assert_array_equal(first.grouped.tails.scale, second.grouped.tails.scale)
    assert first.sample.events_per_year == pytest.approx(model.sample.events_per_year, rel=0.1)


def test_a_winter_is_held_out_whole():
    season = select_season(records_of(np.ones(500)), (11, 12, 1, 2))
    years = dict(zip(season.dates.astype(str), season.year_of_day, strict=True))
    assert years["2000-02-01"] + 1 == years["2000-11-01"] == years["2001-02-28"] == 2000


def test_station_wise_scores_match_a_plain_calculation():
    records = network(1, stations=4, days=7305)
    scores = score_halvings(fit_network(records, Settings(quantile=0.98)), 1, seed=3)
    years = records.dates.astype("datetime64[Y]").astype(int) + 1970
    training = np.isin(years, np.random.default_rng(3).permutation(np.unique(years))[:10])
    losses, observed, expected = [], 0, 0
    for series in records.values:
        seen, unseen = (part[~np.isnan(part)] for part in (series[training], series[~training]))
        threshold = np.quantile(seen, 0.98, method="inverted_cdf")
        seen_excess, excess = (part[part > threshold] - threshold for part in (seen, unseen))
        tail = stats.genpareto(*stats.genpareto.fit(seen_excess, floc=0))
        miss = excess - tail.ppf(0.98)
        losses.append(np.maximum(0.98 * miss, -0.02 * miss).mean() / excess.mean())
        observed += np.sum(excess > tail.isf(len(seen) / len(seen_excess) / (5 * 365.25)))
        expected += len(unseen) / (5 * 365.25)
    assert scores.losses[0, 1] == pytest.approx(np.mean(losses), rel=1e-3)
    assert (scores.observed[0, 1, 1], scores.expected[0, 1]) == pytest.approx((observed, expected))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shapes", "penalty", "opening"),
    [
        ([0.1] * 300, 10, "Grouping helps here: held-out error is"),
        ([-0.3, 0.5] * 30, 10, "Grouping does not help here: held-out error is"),
        ([0.1] * 5, 0, "Grouping does not help here: these settings"),
    ],
)
def test_the_verdict_follows_the_truth(shapes, penalty, opening):
    model = fit_network(records_of(gpd(shapes, 7305)), Settings(penalty=penalty, cutoff=0))
    assert verdict(score_halvings(model, 10, 0)).startswith(opening)


def test_the_verdict_warns_of_levels_that_long_floods_exceed_far_too_often():
    floods = records_of(maximum_filter1d(gpd([0.1] * 12, 7305), 40, axis=1))
    raw, declustered = (
        verdict(score_halvings(fit_network(floods, settings), 10, 0))
        for settings in (Settings(quantile=0.7), Settings(quantile=0.5, decluster=3))
    )
    assert "But the 10-year level was exceeded" in raw
    assert "exceeded" not in declustered


def test_too_few_years_are_refused():
    with pytest.raises(InputError, match="needs 4 or more"):
        validate(records_of(gpd(0.1, 1000)), Settings(quantile=0.9))
    with pytest.raises(InputError, match="Half of the years are too few"):
        validate(records_of(gpd(0.1, 1461)), Settings(quantile=0.98))


def test_lmoments_match_scipy():
    samples = [gpd(0.2, 30)[0], gpd(-0.1, 200)[0]]
    expected = [(l2 / l1, t3, t4) for l1, l2, t3, t4 in map(stats.lmoment, samples)]
    np.testing.assert_allclose(lmoment_ratios(excesses_of(samples)), expected, rtol=1e-9)


def test_the_regional_fit_recovers_shape_and_scales():
    tails = gpd_of(gpd([0.2] * 3, 50_000) * [[1], [5], [9]]).regional_tails()
    np.testing.assert_allclose(tails.shape, 0.2, atol=0.01)
    np.testing.assert_allclose(tails.scale, [1, 5, 9], rtol=0.02)


@pytest.mark.parametrize(
    "ratios", [(0.5, 1 / 3, 1 / 6), (0.55, 0.4, 0.2), (0.3, 0.1, 0.12), (0.2, 0.2, 0.19)]
)
def test_the_kappa_has_the_lmoments_asked_for(ratios):
    kappa = kappa_matching(*ratios)
    reference = stats.kappa4(kappa.h, kappa.k, kappa.location, kappa.scale)
    shares = np.linspace(0.01, 0.99, 9)
    np.testing.assert_allclose(kappa.quantiles(shares), reference.ppf(shares), atol=1e-6)
    l1, l2, l3, l4 = (
        integrate.quad(
            lambda p, r=r: kappa.quantiles(p) * np.polynomial.Legendre.basis(r)(2 * p - 1), 0, 1
        )[0]
        for r in range(4)
    )
    assert (l1, l2, l3 / l2, l4 / l2) == pytest.approx((1, *ratios), abs=1e-4)


@pytest.mark.slow
def test_h_is_standard_for_a_homogeneous_region_and_large_for_a_mixed_one():
    def measure(shapes, seed):
        excesses = excesses_of(gpd(shapes, 100, seed))
        return heterogeneity(lmoment_ratios(excesses), excesses.counts, np.random.default_rng(99))

    homogeneous = [measure([0.1] * 15, seed) for seed in range(60)]
    assert (np.mean(homogeneous), np.std(homogeneous)) == pytest.approx((0, 1), abs=0.3)
    assert measure([-0.1, 0.3] * 8, 0) > 2


def test_d_averages_one_and_finds_the_odd_station():
    distance = discordancy(lmoment_ratios(excesses_of(gpd([0.0] * 19 + [0.7], 300))))
    assert distance.mean() == pytest.approx(1)
    assert distance[-1] > 3
    # Hosking and Wallis's table of critical values.
    assert [critical_discordancy(n) for n in (5, 10, 14, 30)] == pytest.approx(
        [1.333, 2.491, 2.971, 3], abs=1e-3
    )


def test_anderson_darling_matches_scipy():
    sample = gpd(0.2, 80)[0]
    known = {"c": 0.1, "loc": 0, "scale": 1.2}
    expected = stats.goodness_of_fit(stats.genpareto, sample, known_params=known, n_mc_samples=1)
    found = anderson_darling(GpdTails(gpd_of([sample]).sample, np.array([0.1]), np.array([1.2])))
    assert found[0] == pytest.approx(expected.statistic)


@pytest.mark.slow
def test_fit_p_values_are_uniform_for_a_gpd_and_tiny_for_a_hump():
    samples = [*gpd([0.1] * 600, 150), np.random.default_rng(0).gamma(3, size=150)]
    profile = gpd_of(samples)
    own, rng = profile.curves.minimisers, np.random.default_rng(1)
    for shapes, alone in ((own, True), (np.full(601, 0.1), False)):
        p = fit_p_values(Gpd, profile.tails(shapes), np.full(601, alone), rng)
        assert stats.kstest(p[:-1], "uniform").statistic < 0.07
        assert p[-1] <= 0.01


@pytest.mark.parametrize(
    ("name", "decluster", "halvings", "least_ratio"),
    [
        ("germany_south", 0, 10, 0.9),
        ("florida", 0, 10, 0.9),
        ("colorado", 0, 50, 0.9),
        ("danube", 7, 50, 1),
    ],
)
def test_the_defaults_hold_their_own_against_one_shape(
    reference_data, name, decluster, halvings, least_ratio
):
    records = read_records(reference_data / name / "observations.csv.gz")
    model = fit_network(records, Settings(quantile=0.98, decluster=decluster))
    gain = method_table(score_halvings(model, halvings, 0))["gain"]
    assert gain[0] > max(least_ratio * gain[2], 0)


@pytest.mark.slow
def test_on_the_demo_the_defaults_beat_one_shape():
    gain = method_table(
        score_halvings(fit_network(demo_network().records, Settings(quantile=0.98)), 5, 0)
    )["gain"]
    assert gain[0] > gain[2] > 0
