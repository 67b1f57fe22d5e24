"""The Scenarios tab. Pinning, restoring and deleting happen in assets/scenarios.js."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, get_asset_url, html
from dash.exceptions import PreventUpdate

from callbacks.state import Json, stored_state
from gfl_core import InputError
from gfl_core.workspace.documents import Site
from layouts.comparison_view import Side, comparison
from layouts.edits import edit_list
from layouts.figures.basemap import map_style
from layouts.scenarios_view import CURRENT, scenario_list


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("scenarios", "pin"),
        Input("pin", "n_clicks"),
        Input("scenario-name", "n_submit"),
        prevent_initial_call=True,
    )
    app.callback(
        Output("scenario-list", "children"),
        Output("scenario-edits", "children"),
        Output("compare-row", "hidden"),
        Input("scenarios", "data"),
        Input("edits", "data"),
        Input("scenarios-fit", "data"),
        prevent_initial_call=True,
    )(list_scenarios)
    app.callback(
        Output("scenario-comparison", "children"),
        Input("scenarios-fit", "data"),
        Input("scenarios", "data"),
        [Input(name, "value") for name in ("compare-a", "compare-b")],
        Input("sites", "data"),
        prevent_initial_call=True,
    )(compare_scenarios)


def list_scenarios(scenarios: list[Json], edits: list[Json], _fit: Any) -> tuple[Any, Any, bool]:
    return scenario_list(scenarios), edit_list(edits), not scenarios


def compare_scenarios(
    fit: Json | None,
    scenarios: list[Json],
    first: str | None,
    second: str | None,
    sites: list[Json],
) -> Any:
    if not fit:
        raise PreventUpdate
    states = {f"pinned {each['name']}": (each["name"], each["state"]) for each in scenarios}
    states[CURRENT] = "Current", fit
    if not scenarios or first not in states or second not in states:
        return None
    try:
        one, other = (
            Side(name, *stored_state(state)) for name, state in (states[first], states[second])
        )
        style = map_style("outline", get_asset_url("basemap"))
        return comparison(one, other, [Site.model_validate(site) for site in sites], style)
    except InputError as error:
        return html.P(str(error), className="banner error")
