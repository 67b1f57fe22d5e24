"""The Validation tab."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, no_update

from gfl_core import InputError
from gfl_core.workspace import background, jobs
from gfl_core.workspace.requests import Request
from layouts.validation_view import validation_result


def register(app: Dash) -> None:
    app.callback(
        Output("validation-job", "data"),
        Input("validate", "n_clicks"),
        Input("cancel-validation", "n_clicks"),
        State("fit", "data"),
        State("validation-job", "data"),
        prevent_initial_call=True,
    )(start_or_cancel)
    app.callback(
        Output("validation-result", "children"),
        Output("validated", "data"),
        Output("validation-error", "children"),
        Output("validation-error", "hidden"),
        Output("validation-bar", "value"),
        Output("validation-progress", "hidden"),
        Output("validation-poll", "disabled"),
        Output("validate", "disabled"),
        Input("validation-job", "data"),
        Input("validation-poll", "n_intervals"),
        prevent_initial_call=True,
    )(follow)
    app.clientside_callback(
        ClientsideFunction("controls", "stillValidated"),
        Output("validation-stale", "hidden"),
        Input("fit", "data"),
        Input("validated", "data"),
    )


def start_or_cancel(
    _starts: int, _cancels: int, fit: Request | None, running: dict[str, Any] | None
) -> Any:
    if running and "job" in running:
        jobs.cancel(running["job"])
    if ctx.triggered_id == "cancel-validation":
        return no_update
    if not fit:
        return {"error": "There is no fit to validate yet."}
    try:
        return {"job": background.start_validation(fit), "fit": fit}
    except InputError as error:
        return {"error": str(error)}


def follow(running: dict[str, Any], _ticks: int) -> tuple[Any, ...]:
    found = background.outcome(running["job"]) if "job" in running else running
    result = (validation_result(found), running["fit"]) if "verdict" in found else (no_update,) * 2
    busy = "done" in found
    progress = str(found["done"]) if found.get("done") else None
    return *result, found.get("error"), "error" not in found, progress, not busy, not busy, busy
