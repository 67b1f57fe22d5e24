"""The Export tab. assets/exports.js asks the export route for the files."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State

from callbacks.state import Json, shown_result
from callbacks.visitors import home
from gfl_core.workspace import documents
from gfl_core.workspace.provenance import handout_of
from layouts.export_view import command_help, unbroken_words, validation_help


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("exports", "follow"),
        Input("figure", "value"),
        Input("station", "value"),
    )
    app.callback(
        Output("command", "children"),
        Output("command-help", "children"),
        Output("report-help", "children"),
        Input("export-fit", "data"),
        Input("project-name", "value"),
        Input("validated", "data"),
        State("validation-job", "data"),
        prevent_initial_call=True,
    )(describe_exports)


def describe_exports(
    fit: Json, name: str, _validated: Any, validation: Json | None
) -> tuple[Any, str, str]:
    shown_result(fit)
    project = documents.Project.model_validate({
        "name": name.strip() or "Project",
        "current": fit,
        "validation": validation if validation and "job" in validation else None,
    })  # fmt: skip
    handout = handout_of(home(), project, project.current)
    command = handout.command or ""
    return (
        unbroken_words(command),
        command_help(command),
        validation_help(handout.validation is not None),
    )
