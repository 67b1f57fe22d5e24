"""The sites' part of the Stations tab. They are changed in assets/sites.mjs."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, no_update
from dash.exceptions import PreventUpdate

from callbacks.state import Json, stored_state
from gfl_core import InputError
from gfl_core.exports.plain_text import FOR_EXCEL, csv_text
from gfl_core.workspace.documents import Site
from gfl_core.workspace.sites import site_levels
from gfl_core.workspace.states import asked_duration, atlas_for
from layouts.sites import level_table, table_without_levels


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("sites", "followPlace"),
        Output("site-name", "value"),
        Output("keep-site-row", "hidden"),
        Input("place", "data"),
        Input("sites", "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("table", "showPart"),
        [Output(name, "hidden") for name in ("sites-part", "site-tools")],
        [Output(name, "hidden") for name in ("stations-part", "station-tools")],
        Output("sites-wanted", "data"),
        Input("table-kind", "value"),
        Input("stations-fit", "data"),
        Input("sites", "data"),
        State("tab", "value"),
        prevent_initial_call=True,
    )
    app.callback(
        Output("site-table", "rowData"),
        Output("site-table", "columnDefs"),
        Output("sites-help", "children"),
        Output("save-sites", "disabled"),
        Output("no-sites", "hidden"),
        Input("sites-wanted", "data"),
        prevent_initial_call=True,
    )(list_sites)
    app.callback(
        Output("sites-download", "data"),
        Input("save-sites", "n_clicks"),
        State("sites-wanted", "data"),
        prevent_initial_call=True,
    )(save_sites)


def list_sites(wanted: Json) -> tuple[Any, ...]:
    if not (sites := _sites(wanted)):
        return [], no_update, "", True, False
    try:
        if not wanted["fit"]:
            raise InputError("The settings have no result yet.")
        dataset, state = stored_state(wanted["fit"])
        atlas, levels = atlas_for(dataset, state), site_levels(dataset, state, sites)
        table = level_table(sites, atlas, levels, asked_duration(atlas.result, state))
    except InputError as error:
        return *table_without_levels(sites, str(error)), True, True
    return *table, False, True


def save_sites(_clicks: int, wanted: Json) -> dict[str, str]:
    try:
        dataset, state = stored_state(wanted["fit"])
        levels = site_levels(dataset, state, _sites(wanted))
    except InputError:
        raise PreventUpdate from None  # The data are gone, which the next fit reports.
    return {
        "content": FOR_EXCEL + csv_text(levels),
        "filename": f"tailfuse{'_synthetic' * dataset.synthetic}_sites.csv",
        "type": "text/csv",
    }


def _sites(wanted: Json) -> list[Site]:
    return [Site.model_validate(site) for site in wanted["sites"]]
