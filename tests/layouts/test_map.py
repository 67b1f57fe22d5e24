from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

from gfl_core import Settings
from gfl_core.results.maps.group_colours import station_colours
from gfl_core.results.maps.layers import LAYERS, with_layer_columns
from gfl_core.results.result import result_of
from layouts.figures.basemap import map_style
from layouts.figures.network_map import MapChoices, network_map
from layouts.figures.parts import in_parts
from layouts.figures.return_curve import return_curve
from tests.networks import network


def draw(records, layer, **choices):
    result = result_of(records, Settings(penalty=0.05))
    table = with_layer_columns(result.stations).assign(true_shape=0.1, true_level=90.0)
    chosen = MapChoices(LAYERS[layer], map_style("outline", "/assets"), **choices)
    figure = network_map(result, table, station_colours(table, None), chosen)
    return figure, [trace for trace in figure["data"] if trace["name"] == "stations"], table


@pytest.mark.parametrize("layer", LAYERS)
def test_every_layer_is_a_valid_plotly_figure(layer):
    figure, panes, _ = draw(network(0), layer, links=True, side_by_side=True, station="G3")
    assert len(go.Figure(figure).data) == len(figure["data"])
    assert [len(pane["marker"]["color"]) for pane in panes] == [24] * (len(LAYERS[layer].pair) or 1)


def test_side_by_side_maps_show_both_fits_on_one_scale():
    _, (left, right), table = draw(network(0), "upper", side_by_side=True)
    np.testing.assert_allclose(left["marker"]["color"], table["single_upper"], atol=1e-4)
    np.testing.assert_allclose(right["marker"]["color"], table["upper"], atol=1e-4)
    assert left["marker"]["coloraxis"] == right["marker"]["coloraxis"]


def test_names_are_not_markup():
    _, (pane,), _ = draw(replace(network(0, stations=2), names=("<b>x", "a&b")), "level")
    assert "&lt;b&gt;x" in pane["text"][0]


def test_a_network_across_the_date_line_stays_in_one_piece():
    _, (pane,), _ = draw(replace(network(0, stations=2), lon=np.array([179.0, -179])), "level")
    assert pane["lon"] == [179, 181]


def test_the_return_curve_passes_through_the_tables_level():
    result = result_of(network(0), Settings())
    traces = {trace.name: trace for trace in go.Figure(return_curve(result, "G5")).data}
    row = result.stations.iloc[5]
    for name, column in (("Grouped", "return_level"), ("Station-wise", "single_return_level")):
        assert traces[name].y[traces[name].x.index(50)] == pytest.approx(row[column])
    assert max(traces["Observed"].y) == pytest.approx(np.nanmax(result.records.values[5]))


def test_only_the_lists_that_a_refit_changed_are_sent_again():
    figure = draw(network(0), "level")[0]
    _, parts = in_parts(figure, ())
    assert in_parts(figure, parts)[1] == {}
    skeleton, sent = in_parts(draw(network(0), "upper")[0], parts)
    stations = next(trace for trace in skeleton["data"] if trace["name"] == "stations")
    assert list(sent) == [stations["marker"]["color"]["part"]]
