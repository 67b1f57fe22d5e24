"""The Validation tab."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, no_update

from callbacks.jobs import job_outputs, job_status
from callbacks.state import Json
from callbacks.visitors import home
from gfl_core import InputError
from gfl_core.workspace import documents
from gfl_core.workspace.jobs.kinds import ATLAS_VALIDATION, VALIDATION
from gfl_core.workspace.jobs.queue import cancel_job, outcome, start_job
from layouts.validation_view import validation_result


def register(app: Dash) -> None:
    app.callback(
        Output("validation-job", "data"),
        Input("validate", "n_clicks"),
        Input("validate-atlas", "n_clicks"),
        Input("cancel-validation", "n_clicks"),
        State("validation-fit", "data"),
        State("validation-job", "data"),
        prevent_initial_call=True,
    )(start_or_cancel)
    app.callback(
        Output("validation-result", "children"),
        Output("validated", "data"),
        *job_outputs("validation", "validate", "validate-atlas"),
        Input("validation-job", "data"),
        Input("validation-poll", "n_intervals"),
        prevent_initial_call=True,
    )(follow)
    app.clientside_callback(
        ClientsideFunction("controls", "stillValidated"),
        Output("validation-stale", "hidden"),
        Input("validation-fit", "data"),
        Input("validated", "data"),
    )


def start_or_cancel(
    _starts: int, _atlas_starts: int, _cancels: int, fit: Json | None, running: Json | None
) -> Any:
    if running and "job" in running:
        cancel_job(home(), running["job"])
    if ctx.triggered_id == "cancel-validation":
        return no_update
    if not fit:
        return {"error": "There is no fit to validate yet."}
    kind = ATLAS_VALIDATION if ctx.triggered_id == "validate-atlas" else VALIDATION
    try:
        job = start_job(home(), kind, documents.State.model_validate(fit).model_dump_json())
    except InputError as error:
        return {"error": str(error)}
    return {"job": job, "state": fit}


def follow(running: Json | None, _ticks: int) -> tuple[Any, ...]:
    """`running` is None for a project that has had no validation."""
    found = running or {}
    result: tuple[Any, Any] = (no_update, no_update) if running else (None, None)
    if running and "job" in running:
        found = outcome(home(), VALIDATION, running["job"])
        if "verdict" in found:
            result = validation_result(found), running["state"]
    return *result, *job_status(found, start_buttons=2)
