"""The server's health, and the progress of a fit."""

from flask import Blueprint, request

from callbacks.visitors import home
from gfl_core.hosting.health import health
from gfl_core.support.compiling import kernel_in_work
from gfl_core.workspace.jobs.progress import Job

routes = Blueprint("status", __name__)


@routes.get("/health")
def health_report() -> tuple[dict[str, str], int]:
    """Without its broker a replica still does all but long jobs, so that is no failure."""
    report = health()
    return report, 200 if report["storage"] == "ok" else 503


@routes.route("/jobs/<job_id>", methods=["GET", "DELETE"])
def job_progress(job_id: str) -> dict[str, float | None]:
    job = Job(home(), job_id)
    if request.method == "DELETE":
        job.end()
    return {"done": job.share_done(), "compiling": kernel_in_work()}
