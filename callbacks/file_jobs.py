"""The jobs that make a report or a grid. assets/report.mjs and exports.js ask for them."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, no_update
from pydantic import ValidationError

from callbacks.jobs import job_outputs, job_status
from callbacks.state import Json
from callbacks.visitors import home
from gfl_core import InputError
from gfl_core.workspace.atlas_orders import AtlasRequest
from gfl_core.workspace.documents import Document, first_fault
from gfl_core.workspace.jobs.kinds import GRID, REPORT, JobKind
from gfl_core.workspace.jobs.queue import cancel_job, outcome, start_job
from gfl_core.workspace.reporting import ReportRequest


def register(app: Dash) -> None:
    _register(app, "report", REPORT, ReportRequest, "report-pdf", "report-html")
    _register(app, "grid", GRID, AtlasRequest, "atlas-buttons")
    app.clientside_callback(
        ClientsideFunction("report", "follow"),
        Output("report-stations-box", "hidden"),
        Input("report-covers", "value"),
        Input("report-ready", "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("exports", "saveGrid"),
        Input("grid-ready", "data"),
        prevent_initial_call=True,
    )


def _register(app: Dash, name: str, kind: JobKind, form: type[Document], *buttons: str) -> None:
    def start_or_cancel(request: Json | None, _cancels: int, running: Json | None) -> Json:
        if running and "job" in running:
            cancel_job(home(), running["job"])
        if ctx.triggered_id == f"cancel-{name}" or not request:
            return {}
        try:
            job = start_job(home(), kind, form.model_validate(request["wanted"]).model_dump_json())
        except ValidationError as error:
            return {"error": f"This is not valid ({first_fault(error)})."}
        except InputError as error:
            return {"error": str(error)}
        return {"job": job, "state": request["wanted"]["fit"]}

    def follow(running: Json | None, _ticks: int) -> tuple[Any, ...]:
        found = running = running or {}
        if "job" in running:
            found = outcome(home(), kind, running["job"])
        ready = running | {"tested": "verdict" in found} if "file" in found else no_update
        return ready, *job_status(found, len(buttons))

    app.callback(
        Output(f"{name}-job", "data"),
        Input(f"{name}-request", "data"),
        Input(f"cancel-{name}", "n_clicks"),
        State(f"{name}-job", "data"),
        prevent_initial_call=True,
    )(start_or_cancel)
    app.callback(
        Output(f"{name}-ready", "data"),
        *job_outputs(name, *buttons),
        Input(f"{name}-job", "data"),
        Input(f"{name}-poll", "n_intervals"),
        prevent_initial_call=True,
    )(follow)
