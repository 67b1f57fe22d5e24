"""The Data tab."""

from typing import Any

from dash import Dash, Input, Output, State
from dash.exceptions import PreventUpdate

from callbacks.state import shown_result
from gfl_core import InputError
from gfl_core.workspace.requests import DEMO, Request, dataset_of, records_of
from layouts.data_view import left_out_stations, loaded_data


def register(app: Dash) -> None:
    app.callback(
        Output("loaded", "children"),
        Output("load-demo", "disabled"),
        Input("answer", "data"),
        Input("tab", "value"),
        State("request", "data"),
        State("fit", "data"),
        prevent_initial_call=True,
    )(describe_data)


def describe_data(
    _answer: Any, tab: str, request: Request, fit: Request | None
) -> tuple[Any, bool]:
    """What was read is shown even if it cannot be fitted, since that is when it matters most."""
    if tab != "data":
        raise PreventUpdate
    dataset_id, synthetic = request["dataset"], request["dataset"] == DEMO
    try:
        records = records_of(dataset_id, request["unit"])
        parts = [loaded_data(dataset_of(dataset_id), records, synthetic)]
    except InputError as error:
        return str(error), False
    if fit and fit["dataset"] == dataset_id:
        parts += left_out_stations(shown_result(fit)[1])
    return parts, synthetic
