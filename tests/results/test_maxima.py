"""Annual maxima from the fit to what a person reads."""

import io
import json
import zipfile
from dataclasses import replace
from functools import partial
from itertools import combinations
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.atlas_coverage import coverage, over_truth
from benchmarks.maxima_coverage import maxima_trial
from benchmarks.rain_fields import Design
from gfl_core import (
    InputError,
    Settings,
    analyse,
    read_project,
    read_records,
    validate,
    validate_atlas,
)
from gfl_core.atlas.regional import expected_largest
from gfl_core.cli import main
from gfl_core.fitting.pipeline import fit_network
from gfl_core.fusion.fit import gaps
from gfl_core.fusion.selection import candidate_penalties, select_by_bic
from gfl_core.fusion.weights import Weighting
from gfl_core.results.result import result_of
from gfl_core.simulation.coverage import coverage_table
from gfl_core.simulation.replication import replicate
from gfl_core.validation.holdout import training_days
from gfl_core.workspace.project_file import read_project_file
from layouts.diagnostics_view import TOPICS
from layouts.quality_view import quality_cards
from layouts.station_panel import CURVE, DESIGN, WHAT_IF, panel_body
from layouts.topics.subject import Subject
from tests.networks import maxima_network, maxima_of, network, save, with_durations
from tests.sampling.test_maxima import listed

TABLE, DAILY = maxima_network(0), network(0, stations=8, days=7305)
# Never write it anew: it stands for what users have saved.
VERSION_3 = Path(__file__).parents[1] / "data" / "version3.tailfuse"


def test_a_wild_short_record_keeps_its_links_and_joins_its_neighbours():
    values = maxima_network(0, stations=12, gaps=0).values[:6].copy()
    values[2] = [30, 30.5, 31, 32, 33, 36, 41, 55, 90, 160, *[np.nan] * 30]
    fit = fit_network(maxima_of(values), Settings(graph="homogeneity", delta=2, penalty=0.2))
    assert fit.single.tails.shape[2] == 1
    own = (fit.fusion.edges == 2).any(axis=1)
    unsteady = Weighting().weights(gaps(fit.single.tails.shape, fit.fusion.edges), 0.2)
    assert unsteady[own].max() == 0 < fit.fusion.weights[own].min()
    assert fit.fusion.group_count == 1


def test_where_regions_differ_auto_beats_both_one_shape_and_lone_fits():
    errors = []
    for seed in range(8):
        trial = maxima_trial(np.random.default_rng(seed), 60, False, "two regions")
        fit = fit_network(trial.records, Settings())
        fits = fit.grouped.tails, fit.single.tails, fit.family.common_tails
        errors.append(
            [tails.levels(np.arange(80), np.array(50.0)) / trial.levels for tails in fits]
        )
    fused, alone, as_one = np.sqrt(np.mean(np.log(errors) ** 2, axis=(0, 2)))
    assert fused < 0.9 * min(alone, as_one)


def test_auto_pools_more_than_bic_where_that_suits_the_largest_floods(reference_data):
    folder = reference_data / "us_hcdn"
    records = read_records(folder / "maxima.csv", folder / "stations.csv")
    result = result_of(records, Settings())
    fusion, tried = result.fit.fusion, candidate_penalties(Weighting())
    by_bic = select_by_bic(fusion.curves, [fusion.edges], tried, Weighting())[1].penalty
    assert result.penalty > by_bic

    def loss(penalty):
        levels = analyse(records, Settings(penalty=penalty)).to_frame()["return_level"].to_numpy()
        misses = (records.values.T - levels) / np.nanmean(records.values, axis=1)
        return np.nanmean(np.maximum(0.98 * misses, -0.02 * misses))

    assert loss(result.penalty) < loss(by_bic)


@pytest.mark.slow
def test_the_intervals_cover_the_truth_under_shared_storms():
    design = partial(maxima_trial, years=30, storms=True, groups="one shape", stations=30)
    row = coverage_table(replicate(design, 120, 0, workers=1)).loc["grouped", "adjusted"]
    assert abs(row["coverage"] - 0.95) < 3 * row["coverage_error"] < 0.04
    assert row["width"] < 0.8


def test_copies_of_one_station_are_worth_one():
    values = np.tile(TABLE.values[0], (8, 1))
    table = analyse(maxima_of(values), Settings(penalty=1)).to_frame()
    assert table["effective_stations"].tolist() == pytest.approx([1] * 8)
    assert table["upper"][0] == pytest.approx(table["single_upper"][0], rel=0.02)


@pytest.mark.parametrize("model", ["peaks", "maxima"])
def test_both_models_are_compared_at_one_annual_probability(model):
    table = analyse(DAILY, Settings(model=model, return_period=2)).compare_models()
    chance = 0.5 if model == "maxima" else 1 - np.exp(-0.5)
    peaks = analyse(DAILY).to_frame(-1 / np.log(1 - chance))
    maxima = analyse(DAILY, Settings(model="maxima")).to_frame(1 / chance)
    for name, own in (("peaks", peaks), ("maxima", maxima)):
        assert own["annual_probability"].tolist() == pytest.approx([chance] * 8)
        assert table[f"{name}_level"].tolist() == pytest.approx(own["return_level"].tolist())
    assert not table["disagree"].any()
    with pytest.raises(InputError, match="daily records only"):
        analyse(TABLE).compare_models()


def test_the_panel_points_out_a_real_disagreement():
    """Each year has one flood far above all other peaks, which a GPD of them cannot follow."""
    values = DAILY.values.copy()
    values[:, 100::365] = np.random.default_rng(0).gumbel(300, 15, (8, 20))
    result = result_of(replace(DAILY, values=values), Settings(model="maxima", return_period=2))
    body = str(panel_body(result, result.stations, 0, CURVE))
    assert "the two models disagree" in body
    assert "'name': 'Peaks over a threshold'" in body


def test_floods_are_declustered_before_the_models_are_compared(reference_data):
    folder = reference_data / "danube"
    records = read_records(folder / "observations.csv.gz", folder / "stations.csv")
    table = analyse(records, Settings(model="maxima", return_period=2)).compare_models()
    assert (table["peaks_level"] / table["maxima_level"]).median() == pytest.approx(1, abs=0.05)


def test_a_station_that_its_group_does_not_suit_is_flagged():
    rarity = (np.arange(60) + 0.5) / 60
    shapes = [-0.3] * 4 + [0.4] * 12
    rows = [stats.genextreme.ppf(rarity, -shape, 40, 12) for shape in shapes]
    values = np.random.default_rng(0).permuted(rows, axis=1)
    settings = Settings(edges=[(f"G{at}", f"G{at + 1}") for at in range(15)], penalty=100)
    table = analyse(maxima_of(values), settings).to_frame()
    assert table["flags"].str.contains("unlike its group").tolist() == [own < 0 for own in shapes]


@pytest.mark.parametrize("date", ["1975", "1975-10-01", "1976-09-30"])
def test_a_tables_year_is_left_out_by_its_number_or_any_of_its_days(date):
    starts = (TABLE.dates.astype("datetime64[M]") + 9).astype("datetime64[D]")
    records = with_durations(replace(maxima_network(0, gaps=0), dates=starts))
    result = analyse(records, Settings(leave_out_values=[("G0", date)], penalty=0, duration="1h"))
    own = result.annual_maxima().query("station == 'G0'")
    assert set(starts.astype(str)) - set(own["year_start"]) == {"1975-10-01"}
    for table in (own, result.design_table(), result.how_rare(30)):
        assert set(table["duration_min"]) == {60}


def test_records_too_short_for_chi_are_pooled_with_all_neighbours():
    result = analyse(maxima_network(0, years=6, gaps=0), Settings(min_years=5))
    assert result.link_count >= 24 * 6
    assert "links-by-distance" in [note.code for note in result.notes]


@pytest.mark.parametrize(
    ("records", "model"), [(TABLE, None), (DAILY, "maxima"), (listed(DAILY, 15), None)]
)
def test_no_view_shows_a_number_that_the_model_lacks(records, model):
    result = result_of(records, Settings(model=model, penalty=0.3))
    views = [panel_body(result, result.stations, 0, part) for part in (DESIGN, WHAT_IF)]
    views += [quality_cards(result.quality, result.stations)]
    for topic in TOPICS.values():
        cards = topic(Subject(result, 0, 0.3, [], {}))
        views += [card.children[:2] for card in cards]
    assert " nan" not in str(views)
    assert "-inf" not in str(views)


def test_validation_scores_the_rivals_as_scipy_would():
    records = maxima_network(0, gaps=0)
    methods = validate(records, halvings=2).methods.set_index("method")
    losses = []
    for days in training_days(fit_network(records, Settings()).season, 2, 0):
        seen, unseen = records.values[:, days], records.values[:, ~days]
        scale = seen.std(axis=1, ddof=1) * np.sqrt(6) / np.pi
        gumbel = stats.gumbel_r.ppf(0.98, seen.mean(axis=1) - np.euler_gamma * scale, scale)
        fused = analyse(replace(records, dates=records.dates[days], values=seen)).to_frame()
        misses = (unseen.T - level for level in (gumbel, fused["return_level"].to_numpy()))
        losses.append([(np.maximum(0.98 * m, -0.02 * m) / unseen.mean(1)).mean() for m in misses])
    found = methods["loss"][["Gumbel by moments", "current settings"]]
    assert found.tolist() == pytest.approx(np.mean(losses, axis=0))
    assert (len(methods), methods["expected_10"].iloc[0]) == (7, 24 * 20 / 10)


def test_a_list_of_peaks_is_validated_like_its_daily_records():
    settings = Settings(threshold=15, penalty=0.2, graph="nearest")
    daily, found = (
        validate(own, settings, halvings=2).methods for own in (DAILY, listed(DAILY, 15))
    )
    assert found["loss"].tolist() == pytest.approx(daily["loss"].tolist())
    assert found["expected_5"][0] == pytest.approx(daily["expected_5"][0], rel=0.02)


def test_the_expected_largest_is_the_mean_over_all_choices_of_years():
    values = np.append(TABLE.values[0, :12], 0)
    values = values[np.isfinite(values)]
    sample = fit_network(maxima_of(values), Settings(min_years=5)).sample
    for count in (1, 2, 3):
        mean = np.mean([max(each) for each in combinations(values, count)])
        assert expected_largest(sample, count)[0] == pytest.approx(mean)


def test_the_atlas_of_maxima_goes_by_annual_probability_and_is_for_rain_only():
    result = analyse(with_durations(TABLE), Settings(duration="1h"))
    table = result.atlas().at(None, [2])
    assert set(zip(table["duration_min"], table["annual_probability"], strict=True)) == {(60, 0.5)}
    above = TABLE.values / 2 > table["return_level"].to_numpy()[:, None]
    assert above.sum() / np.isfinite(TABLE.values).sum() == pytest.approx(0.5, abs=0.03)
    for unit, reason in (("m", "are in m"), (None, "have no unit")):
        with pytest.raises(InputError, match=reason):
            analyse(replace(TABLE, unit=unit)).atlas()
    assert "held-out years" in validate_atlas(TABLE, halvings=2, hidden_gauges=0).verdict


@pytest.mark.slow
def test_the_atlas_of_maxima_covers_the_truth():
    design = Design(gauges=40, side_km=200, storm_km=60)
    ratios = np.stack([over_truth(design, seed, "maxima") for seed in range(30)], axis=1)
    covered = coverage(ratios[..., 1])
    assert abs(covered.mean() - 0.95) < 3 * covered.std(ddof=1) / np.sqrt(30) < 0.07


@pytest.mark.slow
def test_the_command_and_the_exports_give_the_numbers_of_python(tmp_path, capsys):
    observations, stations = map(str, save(DAILY, tmp_path))
    command = ["fit", observations, "--stations", stations, "--unit", "mm", "--model", "maxima"]
    command += ["--year-start", "October"]
    result = analyse(DAILY, Settings(model="maxima", year_start=10))
    levels = result.to_frame()["return_level"]
    for table, expected in (
        ("maxima", result.annual_maxima()),
        ("models", result.compare_models()),
    ):
        assert main([*command, "--table", table]) == 0
        out, err = capsys.readouterr()
        pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(out)), expected, check_dtype=False)
        assert "annual probability of 1/T" in err
    for ending, read in (
        (".xlsx", partial(pd.read_excel, engine="calamine")),
        (".gpkg", partial(geopandas.read_file, layer=0)),
    ):
        path = tmp_path / f"a{ending}"
        assert main([*command, "--out", str(path)]) == 0
        table = read(path)
        by_hand = stats.genextreme.ppf(0.98, -table["shape"], table["location"], table["scale"])
        np.testing.assert_allclose([table["return_level"], by_hand], [levels] * 2)
    path = tmp_path / "a.html"
    assert main([*command, "--out", str(path)]) == 0
    assert "From October, if 90 %" in path.read_text()
    assert "threshold" not in path.read_text().lower()
    assert main([*command, "--figure", "threshold", "--out", str(tmp_path / "a.png")]) == 2


def test_a_project_of_format_3_opens_with_both_models_and_a_table():
    assert json.loads(zipfile.ZipFile(VERSION_3).read("project.json"))["format"] == 3
    opened = read_project_file(VERSION_3, "")
    assert [opened.drift(position) for position in range(3)] == [[]] * 3
    found = [analyse(*read_project(VERSION_3, name)) for name in (None, "Peaks", "Hourly")]
    assert [result.model for result in found] == ["maxima", "peaks", "maxima"]
    assert (found[0].settings.year_start, found[2].settings.duration) == (10, "1h")


def test_autos_search_for_maxima_shows_progress_and_can_be_stopped():
    def stop(done, total):
        raise KeyboardInterrupt(f"{done} of {total}")

    with pytest.raises(KeyboardInterrupt, match=r"of \d\d"):
        analyse(maxima_network(5), progress=stop)
