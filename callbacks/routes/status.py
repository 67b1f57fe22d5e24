"""The server's health, and the progress of a fit."""

import os
import tempfile

from flask import Blueprint, request

import gfl_core
from callbacks.visitors import home
from gfl_core.workspace.home import data_root
from gfl_core.workspace.jobs.progress import Job

routes = Blueprint("status", __name__)


@routes.get("/health")
def health() -> tuple[dict[str, str], int]:
    """Without its broker a replica still does all but validate, so that is told and no failure."""
    report = {"version": gfl_core.__version__, "storage": "ok", "broker": "none"}
    try:
        data_root().mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=data_root(), buffering=0) as probe:
            probe.write(bytes(4096))
    except OSError as error:
        report["storage"] = error.strerror or "failed"
    if os.environ.get("TAILFUSE_BROKER_URL"):
        from gfl_core.workspace.worker import broker_answers  # Slow to import.

        report["broker"] = "ok" if broker_answers() else "lost"
    return report, 200 if report["storage"] == "ok" else 503


@routes.route("/jobs/<job_id>", methods=["GET", "DELETE"])
def job_progress(job_id: str) -> dict[str, float | None]:
    job = Job(home(), job_id)
    if request.method == "DELETE":
        job.end()
    return {"done": job.share_done()}
