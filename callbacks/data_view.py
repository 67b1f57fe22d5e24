"""The Data tab."""

from typing import Any

from dash import Dash, Input, Output

from callbacks.state import DEMO, Request, dataset_of, shown_result
from layouts.data_view import loaded_data


def register(app: Dash) -> None:
    app.callback(
        Output("loaded", "children"),
        Output("load-demo", "disabled"),
        Input("fit", "data"),
        Input("tab", "value"),
        Input("dataset", "data"),
        prevent_initial_call=True,
    )(describe_data)


def describe_data(fit: Request | None, tab: str, dataset_id: str) -> tuple[Any, bool]:
    if not fit or fit["dataset"] != dataset_id:
        return "These data have no fit yet.", dataset_id == DEMO
    model, table = shown_result(fit, tab == "data")
    synthetic = dataset_id == DEMO
    return loaded_data(dataset_of(dataset_id), model, table, synthetic), synthetic
