from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from gfl_core import Settings, analyse, read_records
from gfl_core.families.gpd import Gpd
from gfl_core.fitting.threshold_choice import qq_risk, risk_path
from gfl_core.sampling.event_rate import event_ladder
from gfl_core.sampling.peaks import find_peaks
from gfl_core.sampling.season import select_season
from gfl_core.simulation.designs import paper_chain
from tests.networks import gpd_of, network, records_of


@pytest.mark.parametrize("decluster", [0, 1, 4, 9])
def test_unequal_records_get_the_same_events_a_year(decluster):
    values = np.random.default_rng(0).gamma(2, size=(5, 9000))
    values = (values + np.roll(values, 1, axis=1)) * np.arange(1, 6)[:, None]
    values[np.arange(9000) > np.array([9000, 7000, 5000, 4000, 3000])[:, None]] = np.nan
    values[np.random.default_rng(1).random(values.shape) < 0.1] = np.nan
    season = select_season(records_of(values), (10, 11, 12, 1, 2, 3, 4, 5))
    peaks = find_peaks(season, event_ladder(season, decluster).thresholds(4), decluster, 5)
    np.testing.assert_array_equal(peaks.counts, np.rint(4 * season.years))


def test_the_risk_is_the_papers():
    sample = stats.genpareto.rvs(0.1, scale=8, size=100, random_state=0)
    fitted = stats.genpareto.isf(np.arange(1, 101) / 100.5, *stats.genpareto.fit(sample, floc=0))
    expected = np.mean((np.sort(sample)[::-1] - fitted) ** 2)
    assert qq_risk(gpd_of([sample]).own_tails)[0] == pytest.approx(expected, rel=1e-2)


def test_neither_the_unit_nor_one_very_wet_station_moves_the_path():
    values = network(0).values
    wetter = values * np.append(1e4, np.full(23, 0.01))[:, None]
    paths = [
        list(risk_path(event_ladder(select_season(records_of(v), None), 0), 0, Gpd))
        for v in (values, wetter)
    ]
    np.testing.assert_allclose(*paths, rtol=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_it_lands_near_the_true_threshold_of_the_mixed_model(seed):
    trial = paper_chain(np.random.default_rng(seed), size=2400, stations=200, tail_share=0.05)
    table = analyse(trial.records, replace(trial.settings, threshold=None, penalty=0)).to_frame()
    true_count = np.median((trial.records.values > trial.settings.threshold).sum(axis=1))
    assert 0.7 < table["exceedances"].median() / true_count < 1.15


@pytest.mark.parametrize("name", ["germany_south", "florida", "colorado"])
def test_real_rain_gets_2_to_10_events_a_year_and_no_clustering_warning(reference_data, name):
    result = analyse(read_records(reference_data / name / "observations.csv.gz"))
    assert 2 <= result.events_per_year <= 10
    assert "clustered-peaks" not in {note.code for note in result.notes}


@pytest.mark.parametrize("index", [0.25, 0.5, 1])
def test_the_extremal_index_of_a_max_autoregression(index):
    shocks = 1 / np.random.default_rng(0).exponential(size=(20, 20_000))
    for day in range(1, 20_000):
        shocks[:, day] = np.maximum((1 - index) * shocks[:, day - 1], index * shocks[:, day])
    table = analyse(records_of(np.log(shocks)), Settings(quantile=0.98, penalty=0)).to_frame()
    assert table["extremal_index"].median() == pytest.approx(index, abs=0.05)


def test_the_danube_is_warned_of_until_it_is_declustered(reference_data):
    records = read_records(reference_data / "danube/observations.csv.gz")
    (text,) = (note.text for note in analyse(records).notes if note.code == "clustered-peaks")
    window = int(text.split("Decluster with ")[1].split()[0])
    assert 3 <= window <= 20
    assert all(
        n.code != "clustered-peaks" for n in analyse(records, Settings(decluster=window)).notes
    )
