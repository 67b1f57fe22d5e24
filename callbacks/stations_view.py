"""The Stations tab."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State

from callbacks.state import shown_result
from gfl_core.workspace.exports import csv_text
from gfl_core.workspace.requests import DEMO, Request
from layouts.stations_view import columns, rows


def register(app: Dash) -> None:
    app.callback(
        Output("table", "rowData"),
        Output("table", "columnDefs"),
        Input("fit", "data"),
        Input("tab", "value"),
        Input("station", "value"),
        prevent_initial_call=True,
    )(fill_table)
    app.clientside_callback(
        ClientsideFunction("table", "filter"),
        Input("table-filter", "value"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("table", "shownRows"),
        Output("rows-to-save", "data"),
        Input("save-table", "n_clicks"),
        prevent_initial_call=True,
    )
    app.callback(
        Output("download", "data"),
        Input("rows-to-save", "data"),
        State("fit", "data"),
        prevent_initial_call=True,
    )(save_table)


def fill_table(fit: Request | None, tab: str, station: str | None) -> tuple[Any, Any]:
    model, table = shown_result(fit, tab == "stations")
    return rows(table, station), columns(model)


def save_table(shown: list[int], fit: Request | None) -> dict[str, str]:
    _, table = shown_result(fit)
    synthetic = fit is not None and fit["dataset"] == DEMO
    return {
        # The byte-order mark makes Excel read names as UTF-8.
        "content": "\ufeff" + csv_text(table.iloc[shown]),
        "filename": "tailfuse_synthetic_demo.csv" if synthetic else "tailfuse_stations.csv",
        "type": "text/csv",
    }
