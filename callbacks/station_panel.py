"""The chosen station. The search box holds the choice; the map and the table set it."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output

from callbacks.state import shown_result
from gfl_core.workspace.requests import Request
from layouts.station_panel import panel_body


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("controls", "chooseStation"),
        Output("station", "value"),
        Output("map", "clickData"),
        Input("map", "clickData"),
        Input("table", "selectedRows"),
        Input("close-panel", "n_clicks"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("table", "follow"), Input("station", "value"), prevent_initial_call=True
    )
    app.callback(
        Output("panel-body", "children"),
        Output("panel", "hidden"),
        Input("fit", "data"),
        Input("station", "value"),
        Input("tab", "value"),
        prevent_initial_call=True,
    )(show_station)


def show_station(fit: Request | None, station: str | None, tab: str) -> tuple[Any, bool]:
    if station is None or tab not in ("map", "stations"):
        return None, True
    model, table = shown_result(fit)
    if station not in model.records.ids:
        return None, True
    return panel_body(model, table, model.records.ids.index(station)), False
