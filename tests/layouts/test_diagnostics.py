import plotly.graph_objects as go
import pytest

from gfl_core import Settings
from gfl_core.results.result import result_of
from layouts.diagnostics_view import TOPICS
from layouts.figures.basemap import map_style
from layouts.topics.subject import Subject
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
    result = result_of(*CASES[case])
    cards = TOPICS[topic](Subject(result, 0, result.settings.penalty, [], map_style("outline", "")))
    for card in cards:
        assert card.children[1].children.endswith(".")
        if hasattr(card.children[-1], "figure"):
            assert go.Figure(card.children[-1].figure).data
