"""The Export tab. assets/exports.js asks the export route for the files."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State

from callbacks import file_jobs
from callbacks.state import Json, shown_result, stored_state
from callbacks.visitors import home
from gfl_core import InputError
from gfl_core.workspace import documents
from gfl_core.workspace.atlas_orders import Part, atlas_handout_of
from gfl_core.workspace.provenance import handout_of
from gfl_core.workspace.states import asked_duration, shown_result_for
from layouts.export_view import (
    ATLAS_PARTS,
    atlas_buttons,
    atlas_help,
    command_help,
    duration_notice,
    unbroken_words,
)
from layouts.report_card import report_help


def register(app: Dash) -> None:
    file_jobs.register(app)
    app.clientside_callback(
        ClientsideFunction("exports", "follow"),
        Input("figure", "value"),
        Input("station", "value"),
        Input("atlas-cell", "value"),
    )
    app.callback(
        Output("command", "children"),
        Output("command-help", "children"),
        Output("report-help", "children"),
        Output("report-unit-box", "hidden"),
        Output("export-duration", "children"),
        Input("export-fit", "data"),
        Input("project-name", "value"),
        Input("validated", "data"),
        State("validation-job", "data"),
        prevent_initial_call=True,
    )(describe_exports)
    app.callback(
        Output("atlas-help", "children"),
        Output("atlas-buttons", "children"),
        Output("atlas-cell-box", "hidden"),
        Output("atlas-command", "children"),
        Output("atlas-command-box", "hidden"),
        Input("export-fit", "data"),
        Input("project-name", "value"),
        Input("sites", "data"),
        Input("atlas-part", "value"),
        Input("atlas-cell", "value"),
        prevent_initial_call=True,
    )(describe_atlas)


def describe_exports(
    fit: Json, name: str, _validated: Any, validation: Json | None
) -> tuple[Any, str, str, bool, str]:
    project = _project(
        fit, name, validation=validation if validation and "job" in validation else None
    )
    handout = handout_of(home(), project, project.current)
    command, result = handout.command or "", handout.result
    shown = shown_result_for(*stored_state(fit))
    return (
        unbroken_words(command),
        command_help(command),
        report_help(shown.level_name, handout.validation is not None),
        result.records.unit != "mm",
        duration_notice(result.duration, asked_duration(result, project.current)),
    )


def describe_atlas(
    fit: Json, name: str, sites: list[Json], part: Part, cell: float | str | None
) -> tuple[str, list[Any], bool, list[Any], bool]:
    project, ending = _project(fit, name, sites=sites), next(iter(ATLAS_PARTS[part].formats))
    try:
        cell_km = _cell_km(cell)
        atlas = atlas_handout_of(home(), project, project.current, part, ending, cell_km)
    except InputError as error:
        command, words = "", str(error)
    else:
        command = atlas.fit.command or ""
        words = atlas_help(part, command)
    buttons = atlas_buttons(part, possible=bool(command))
    return words, buttons, part != "grid", unbroken_words(command), not command


def _cell_km(typed: float | str | None) -> float | None:
    """The box sends a half-typed number, such as 2., as text."""
    try:
        return float(typed) if typed or typed == 0 else None
    except ValueError:
        return None


def _project(fit: Json, name: str, **more: Any) -> documents.Project:
    shown_result(fit)
    return documents.Project.model_validate(
        {"name": name.strip() or "Project", "current": fit} | more
    )
