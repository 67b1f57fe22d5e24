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
    scene = network_map(result, table, station_colours(table, None), chosen)
    return scene, scene["panes"], table


@pytest.mark.parametrize("layer", LAYERS)
def test_every_layer_has_a_fill_and_a_label_for_each_gauge(layer):
    _, panes, _ = draw(network(0), layer, links=True, side_by_side=True, station="G3")
    assert [len(pane["fill"]) for pane in panes] == [24] * (len(LAYERS[layer].pair) or 1)
    values = [piece["values"] for piece in panes[-1]["hover"] if isinstance(piece, dict)]
    assert set(map(len, values)) == {24}


def test_side_by_side_maps_show_both_fits():
    _, (left, right), table = draw(network(0), "upper", side_by_side=True)
    np.testing.assert_allclose(left["fill"], table["single_upper"], atol=1e-4)
    np.testing.assert_allclose(right["fill"], table["upper"], atol=1e-4)


def test_a_gauge_without_coordinates_shifts_no_value_and_no_link():
    records = network(0)
    records = replace(records, lon=np.where(np.arange(24) == 2, np.nan, records.lon))
    scene, (pane,), table = draw(records, "level", station="G7")
    ids = np.array(scene["gauges"]["ids"])
    levels = table.set_index("station")["return_level"]
    np.testing.assert_allclose(pane["fill"], levels[ids], atol=1e-4)
    assert "G2" not in ids
    (own,) = pane["lines"]
    assert (ids[own["at"]].reshape(-1, 2) == "G7").any(axis=1).all()
    assert [ids[each["at"]] for each in pane["discs"] if each["name"] == "chosen"] == ["G7"]


def test_a_network_across_the_date_line_stays_in_one_piece():
    scene = draw(replace(network(0, stations=2), lon=np.array([179.0, -179])), "level")[0]
    assert scene["gauges"]["lon"].tolist() == [179, 181]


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
    assert list(sent) == [skeleton["panes"][0]["fill"]["part"]]
