from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

from gfl_core import Settings, analyse
from gfl_core.diagnostics.graphs import cutoff_scan
from gfl_core.diagnostics.quantiles import quantile_table
from gfl_core.diagnostics.thresholds import threshold_scan
from gfl_core.fitting.pipeline import fit_model
from gfl_core.results.tables.stations import station_table
from layouts.diagnostics_view import TOPICS, Subject
from layouts.figures.basemap import map_style
from tests.networks import network, records_of

CASES = {
    "usual": (network(0), Settings()),
    "large": (network(0, stations=120, days=1500), Settings(penalty=0.1)),
    "one station": (records_of(network(0, stations=1).values), Settings()),
    "no coordinates, λ of 0": (records_of(network(0).values), Settings(penalty=0, decluster=3)),
    "nearest": (network(0), Settings(graph="nearest", weights="adaptive", interval="paper")),
    "few events": (network(0, days=500), Settings(exceedances=6, min_exceedances=5)),
}


@pytest.mark.parametrize("topic", TOPICS)
@pytest.mark.parametrize("case", CASES)
def test_every_card_has_a_sentence_and_a_valid_figure(case, topic):
    model = fit_model(*CASES[case])
    table = station_table(model, 50).iloc[model.peaks.fitted]
    cards = TOPICS[topic](
        Subject(model, table, 0, model.settings.penalty, [], map_style("outline", ""))
    )
    for card in cards:
        assert card.children[1].children.endswith(".")
        if hasattr(card.children[-1], "figure"):
            assert go.Figure(card.children[-1].figure).data


def test_a_point_of_the_threshold_scan_is_the_fit_at_that_threshold():
    records = network(0)
    point = threshold_scan(fit_model(records, Settings(decluster=2)), 3).iloc[8]
    settings = Settings(threshold=point["threshold"], decluster=2)
    row = analyse(records_of(records.values[3]), settings).to_frame().iloc[0]
    assert (point["shape"], point["level"]) == pytest.approx(
        (row["shape"], row["return_level"]), rel=1e-5
    )


def test_a_point_of_the_cutoff_scan_is_the_fit_at_that_cutoff():
    model = fit_model(network(0), Settings(graph="chi"))
    point = cutoff_scan(model, "auto").iloc[-2]
    other = fit_model(model.records, replace(model.settings, cutoff=point["cutoff"]))
    expected = len(other.fusion.edges), other.unlinked_count, other.fusion.bic
    assert (point["links"], point["stranded"], point["bic"]) == pytest.approx(expected)


def test_the_qq_band_holds_most_peaks_of_a_true_gpd():
    model = fit_model(records_of(np.random.default_rng(0).exponential(size=(1, 9000))), Settings())
    peaks = quantile_table(model, 0)
    assert peaks["observed"].between(peaks["lower"], peaks["upper"]).mean() > 0.9
    assert np.median(peaks["upper"] - peaks["lower"]) < 0.5
