"""The chosen station. The search box holds the choice; the map and the table set it."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output

from callbacks.state import Json, shown_result
from layouts.design_view import asked_value, station_rarity
from layouts.station_panel import DESIGN, panel_body, panel_head


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("controls", "chooseStation"),
        Output("station", "value"),
        Input("table", "selectedRows"),
        Input("close-panel", "n_clicks"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("table", "follow"), Input("station", "value"), prevent_initial_call=True
    )
    app.callback(
        Output("panel", "hidden"),
        Output("panel-head", "children"),
        Output("panel-body", "children"),
        Output("rarity", "children"),
        Output("rare-here-box", "hidden"),
        Input("panel-fit", "data"),
        [Input(name, "value") for name in ("station", "panel-part", "rare-here")],
        prevent_initial_call=True,
    )(show_station)


def show_station(fit: Json | None, station: str | None, part: str, typed: Any) -> tuple[Any, ...]:
    closed = True, None, None, "", True
    if station is None or fit is None:
        return closed
    result, table = shown_result(fit)
    if station not in result.records.ids:
        return closed
    position = result.records.ids.index(station)
    head, body = panel_head(result, table.iloc[position]), panel_body(result, table, position, part)
    if part != DESIGN or not result.is_fitted(station):
        return False, head, body, "", True
    rarity = station_rarity(result, station, asked_value(typed))
    return False, head, body, rarity, False
