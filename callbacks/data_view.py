"""The Data tab."""

from contextlib import suppress
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, no_update
from dash.exceptions import PreventUpdate

from callbacks.state import shown_result
from gfl_core import InputError
from gfl_core.records.season import select_season
from gfl_core.workspace.requests import DEMO, Request, dataset_of, records_of
from layouts.data_view import loaded_data
from layouts.quality_view import Exclusion, excluded_list, quality_cards


def register(app: Dash) -> None:
    app.callback(
        Output("loaded", "children"),
        Output("quality", "children"),
        Output("excluded", "children"),
        [Output(name, "hidden") for name in ("files-part", "quality-part", "corrections")],
        [Output(name, "disabled") for name in ("load-demo", "add-files")],
        Input("answer", "data"),
        Input("tab", "value"),
        Input("data-part", "value"),
        [State(name, "data") for name in ("request", "fit", "exclusions")],
        prevent_initial_call=True,
    )(describe_data)
    app.clientside_callback(
        ClientsideFunction("exclusions", "follow"),
        Input("exclusions", "data"),
        Input("exclude", "n_clicks"),
        State("exclude-station", "value"),
        State("exclude-date", "value"),
    )


def describe_data(
    _answer: Any,
    tab: str,
    part: str,
    request: Request,
    fit: Request | None,
    exclusions: list[Exclusion],
) -> tuple[Any, ...]:
    """What was read is shown even if it cannot be fitted, since that is when it matters most."""
    if tab != "data":
        raise PreventUpdate
    dataset_id, files = request["dataset"], part == "Files"
    shown = not files, files, *[dataset_id == DEMO] * 3
    try:
        records = records_of(dataset_id, request["unit"])
    except InputError as error:
        return str(error), None, None, *shown
    if files:
        return loaded_data(dataset_of(dataset_id), records), no_update, no_update, *shown
    cards = None
    if fit and fit["dataset"] == dataset_id:
        with suppress(PreventUpdate):
            model, table = shown_result(fit)
            cards = quality_cards(model.records, model.season, table)
    cards = cards or quality_cards(records, select_season(records, None), None)
    return no_update, cards, excluded_list(exclusions), *shown
