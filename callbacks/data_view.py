"""The Data tab."""

from contextlib import suppress
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, no_update
from dash.exceptions import PreventUpdate

from callbacks.state import Json, shown_result
from callbacks.visitors import home
from gfl_core import InputError
from gfl_core.results.quality import quality_of
from gfl_core.workspace.states import records_in
from gfl_core.workspace.store import DEMO, dataset_of
from gfl_core.workspace.uploads import correctable_step
from layouts.data_view import PARTS, loaded_data
from layouts.edits import edit_list
from layouts.quality_view import quality_cards


def register(app: Dash) -> None:
    app.callback(
        Output("loaded", "children"),
        Output("quality", "children"),
        Output("excluded", "children"),
        Output("corrections", "hidden"),
        [Output(f"{part.lower()}-part", "hidden") for part in PARTS],
        [Output(name, "disabled") for name in ("load-demo", "add-files")],
        Input("data-fit", "data"),
        Input("data-part", "value"),
        prevent_initial_call=True,
    )(describe_data)
    app.clientside_callback(
        ClientsideFunction("edits", "follow"),
        Input("edits", "data"),
        Input("exclude", "n_clicks"),
        Input("station", "value"),
        State("exclude-station", "value"),
        State("exclude-date", "value"),
    )


def describe_data(states: Json | None, part: str) -> tuple[Any, ...]:
    """What was read is shown even if it cannot be fitted, since that is when it matters most."""
    if not states:
        raise PreventUpdate
    state, fit = states["asked"], states["fit"]
    shown = *(part != each for each in PARTS), *[state["dataset"] == DEMO] * 2
    try:
        dataset = dataset_of(home(), state["dataset"])
        records = records_in(dataset, state["unit"])
    except InputError as error:
        return str(error), None, None, True, *shown
    if part != "Quality":
        is_fixed = correctable_step(dataset.plan) is None
        return loaded_data(dataset, records), no_update, no_update, is_fixed, *shown
    cards = None
    if fit and fit["dataset"] == state["dataset"]:
        with suppress(PreventUpdate):
            result, table = shown_result(fit)
            cards = quality_cards(result.quality, table)
    cards = cards or quality_cards(quality_of(records), None)
    return no_update, cards, edit_list(state["edits"]), no_update, *shown
