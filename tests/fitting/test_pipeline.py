from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from gfl_core import InputError, Settings, analyse
from gfl_core.settings import GRAPHS
from tests.networks import network, records_of

SEEDS = range(5)
LEVELS = ["threshold", "scale", "return_level", "lower", "upper", "single_upper"]


def codes(result):
    return {note.code for note in result.notes}


@pytest.mark.parametrize(("seed", "graph"), list(enumerate(GRAPHS)))
def test_the_order_of_stations_does_not_matter(seed, graph):
    records = network(seed)
    order = np.random.default_rng(seed).permutation(len(records.ids))
    shuffled = replace(
        records,
        values=records.values[order],
        lon=records.lon[order],
        lat=records.lat[order],
        ids=tuple(np.array(records.ids)[order]),
    )
    first, second = (
        analyse(r, Settings(graph=graph)).to_frame().set_index("station").loc[list(records.ids)]
        for r in (records, shuffled)
    )
    columns = ["shape", "group_size", *LEVELS]
    pd.testing.assert_frame_equal(first[columns], second[columns], rtol=1e-7, atol=1e-8)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_change_of_unit_scales_the_levels_and_nothing_else(seed):
    records = network(seed)
    factor = 10 ** np.random.default_rng(seed).uniform(-5, 5)
    first, second = (analyse(replace(records, values=records.values * f)) for f in (1, factor))
    assert (first.cutoff, first.penalty) == (second.cutoff, second.penalty)
    first, second = first.to_frame(), second.to_frame()
    assert first["group"].equals(second["group"])
    np.testing.assert_allclose(second["shape"], first["shape"], atol=1e-8)
    np.testing.assert_allclose(second[LEVELS], first[LEVELS] * factor, rtol=1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_lambda_zero_is_the_station_wise_fit(seed):
    table = analyse(network(seed), Settings(penalty=0)).to_frame()
    assert (table["group_size"] == 1).all()
    for column in ("shape", "scale", "return_level", "lower", "upper"):
        np.testing.assert_allclose(table[column], table[f"single_{column}"], rtol=1e-10)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_huge_lambda_gives_each_component_its_pooled_fit(seed):
    records = network(seed, stations=6)
    edges = (("G0", "G1"), ("G1", "G2"), ("G3", "G4"))
    result = analyse(records, Settings(penalty=1e9, edges=edges))
    table = result.to_frame()
    assert table["group"].tolist() == [1, 1, 1, 2, 2, 3]

    def loss(shapes, scales):
        excesses = records.values - table[["threshold"]].to_numpy()
        density = stats.genpareto.logpdf(excesses, shapes[:, None], scale=scales[:, None])
        return -density[excesses > 0].sum()

    shapes, scales = table["shape"].to_numpy(), table["scale"].to_numpy()
    least = loss(shapes, scales)
    assert result.bic == pytest.approx(2 * least + 9 * np.log(table["exceedances"].sum()), abs=1e-4)
    for step in (-1e-4, 1e-4):
        for group in (1, 2, 3):
            assert loss(shapes + step * (table["group"] == group).to_numpy(int), scales) > least
        for station in np.eye(6):
            assert loss(shapes, scales * (1 + step * station)) > least


def test_chosen_values_typed_back_give_the_same_result():
    records = network(0)
    automatic = analyse(records)
    given = analyse(records, Settings(cutoff=automatic.cutoff, penalty=automatic.penalty))
    pd.testing.assert_frame_equal(automatic.to_frame(), given.to_frame())


def test_a_choice_at_the_end_of_its_range_is_pointed_out():
    rng = np.random.default_rng(0)
    storms = stats.genpareto.rvs(0.1, size=4000, random_state=rng)
    twins = records_of([storms, storms * 2, storms * 3])
    assert {"penalty-at-end", "one-group"} <= codes(analyse(twins))
    alike = records_of(storms * rng.uniform(1, 2, (30, 4000)))
    assert "cutoff-at-end" in codes(analyse(alike, Settings(penalty=0)))
    assert codes(analyse(alike)) & {"cutoff-at-end", "one-group"} == {"one-group"}
    assert not {"penalty-at-end", "cutoff-at-end"} & codes(
        analyse(twins, Settings(penalty=0.01, cutoff=0.999))
    )


def test_no_edges_is_explained():
    result = analyse(network(0), Settings(cutoff=0.99, graph="chi"))
    assert (result.link_count, result.group_count) == (0, 24)
    (text,) = (note.text for note in result.notes if note.code == "no-links")
    strongest = float(text.split("above 0.99; the strongest is ")[1].split(". ")[0])
    below, above = (Settings(cutoff=strongest + step, graph="chi") for step in (-0.001, 0.001))
    assert analyse(network(0), below).link_count > analyse(network(0), above).link_count == 0


def test_partners_strand_no_station_whatever_the_cutoff():
    result = analyse(network(0), Settings(cutoff=0.99, penalty=10))
    assert (result.to_frame()["group_size"] > 2).all()
    assert "partners-only" in codes(result)


def test_short_lone_records_and_far_periods_are_flagged():
    values = network(0, days=12_000, gaps=0).values.copy()
    values[0, 2000:] = np.nan
    alone, grouped = (analyse(records_of(values), Settings(penalty=p)) for p in (0, 10))
    assert alone.to_frame()["flags"][0] == "short lone record; period far beyond the record"
    assert {"short-lone-record", "far-beyond-record"} <= codes(alone)
    assert grouped.to_frame()["flags"].tolist() == ["period far beyond the record"] + [""] * 23
    assert grouped.to_frame(return_period=10)["flags"][0] == ""


def test_an_automatic_threshold_among_ordinary_days_is_warned_of():
    assert "low-threshold" in codes(analyse(network(0, days=1500)))
    assert "low-threshold" not in codes(analyse(network(0, days=9000)))


def test_a_record_that_the_fit_cannot_explain_and_a_very_heavy_tail_are_flagged():
    shapes = np.array([0.0] * 30 + [0.6])[:, None]
    values = stats.genpareto.rvs(shapes, size=(31, 15_000), random_state=0)
    values[:10, 0] = np.linspace(12, 40, 10)
    chain = [(f"G{n}", f"G{n + 1}") for n in range(29)]
    result = analyse(records_of(values), Settings(quantile=0.98, edges=chain, penalty=10))
    table = result.to_frame()
    below = stats.genpareto.cdf(
        values.max(axis=1), *table[["shape", "threshold", "scale"]].T.values
    )
    beyond = 1 - below ** table["exceedances"] < 0.001
    assert 2 < beyond.sum() < 9
    assert table["flags"].str.contains("far above the fit").tolist() == beyond.tolist()
    assert table["flags"].str.contains("very heavy").tolist() == [False] * 30 + [True]
    warnings = {note.code for note in result.notes if note.level == "warning"}
    assert {"record-beyond-fit", "very-heavy-tail"} <= warnings


def test_coarse_rounding_is_flagged():
    fine = network(0, stations=2).values
    flags = analyse(
        records_of([fine[0], (fine[1] / 10).round() * 10]), Settings(quantile=0.96)
    ).to_frame(5)["flags"]
    assert ["coarsely rounded" in flag for flag in flags] == [False, True]


def test_the_homogeneity_graph_warns_and_earns_no_narrower_interval():
    result = analyse(network(0), Settings(graph="homogeneity"))
    table = result.to_frame()
    assert "homogeneity-graph" in codes(result)
    assert result.group_count < 12
    assert (
        (table["upper"] - table["lower"]) / (table["single_upper"] - table["single_lower"])
    ).median() > 0.9


def test_admm_says_when_it_has_not_converged(monkeypatch):
    settings = Settings(solver="admm", penalty=0.1)
    assert "admm" in codes(analyse(network(0), settings))
    monkeypatch.setattr("gfl_core.fusion.admm.MOST_ITERATIONS", 5)
    assert "not-converged" in codes(analyse(network(0), settings))


def test_one_station_is_explained():
    result = analyse(network(0, stations=1))
    assert result.summary.startswith("One station")
    assert "one-station" in codes(result)


def test_a_left_out_station_keeps_its_row_and_changes_no_other():
    records = network(0)
    values = records.values.copy()
    values[3, 200:] = np.nan
    table = analyse(replace(records, values=values)).to_frame()
    assert table["status"][3].startswith("short")
    assert table.loc[3, "group":"single_upper"].isna().all()
    without = analyse(records_of(np.delete(values, 3, axis=0))).to_frame()
    np.testing.assert_allclose(table["upper"].drop(3), without["upper"])


def test_a_shape_on_a_bound_is_flagged():
    result = analyse(records_of(np.random.default_rng(0).random(4000)))
    assert result.to_frame()["flags"][0].endswith("; shape on a bound")
    assert "shape-on-bound" in codes(result)


def test_a_threshold_above_all_data_names_the_largest_value():
    with pytest.raises(InputError, match="above the threshold 99: the largest is 7, at .*'G1'"):
        analyse(records_of([[1, 2], [7, 3]]), Settings(threshold=99))


def test_any_period_can_be_asked_of_one_result():
    records = network(0)
    table = analyse(records).to_frame(return_period=200)
    pd.testing.assert_frame_equal(table, analyse(records, Settings(return_period=200)).to_frame())
    assert "no-level" in codes(analyse(records, Settings(return_period=0.05)))


def test_the_geodataframe_has_points_only_where_known():
    records = network(0, stations=2)
    frame = analyse(replace(records, lon=np.array([8.0, np.nan]))).to_geodataframe()
    assert frame.crs.to_epsg() == 4326
    assert (frame.geometry[0].x, frame.geometry[0].y, frame.geometry[1]) == (8, 48, None)
