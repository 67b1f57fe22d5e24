"""The Map tab."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, get_asset_url, no_update

from callbacks.state import Json, shown_result
from gfl_core.maps.group_colours import station_colours
from gfl_core.maps.layers import LAYERS, with_layer_columns
from gfl_core.simulation.demo import demo_network
from gfl_core.workspace.store import DEMO
from layouts.figures.basemap import map_style
from layouts.figures.network_map import MapChoices, network_map
from layouts.map_view import caption


def register(app: Dash) -> None:
    app.callback(
        Output("map-figure", "data"),
        Output("group-colours", "data"),
        Output("map-caption", "children"),
        Output("no-map", "hidden"),
        Output("side-by-side", "disabled"),
        Input("fit", "data"),
        [Input(name, "value") for name in ("tab", "layer", "basemap", "station")],
        [Input(name, "checked") for name in ("show-links", "side-by-side")],
        State("group-colours", "data"),
        prevent_initial_call=True,
    )(draw_map)
    app.clientside_callback(
        ClientsideFunction("map", "draw"),
        Output("map", "figure"),
        Input("map-figure", "data"),
        Input("map", "relayoutData"),
        [Input(name, "n_clicks") for name in ("zoom-in", "zoom-out", "fit-view")],
        prevent_initial_call=True,
    )


def draw_map(
    fit: Json | None,
    tab: str,
    layer: str,
    basemap: str,
    station: str | None,
    links: bool,
    side_by_side: bool,
    previous_colours: list[int] | None,
) -> tuple[Any, ...]:
    model, table = shown_result(fit, tab == "map")
    if not model.records.located.any():
        return no_update, None, "", False, True
    table = with_layer_columns(table)
    if fit and fit["dataset"] == DEMO:
        table["true_shape"] = demo_network().true_shapes
    style = map_style(basemap, get_asset_url("basemap"))
    choices = MapChoices(LAYERS[layer], style, links, side_by_side, station)
    colours = station_colours(table, previous_colours)
    figure = network_map(model, table, colours, choices)
    return figure, colours.tolist(), caption(model, table, choices), True, not choices.layer.pair
