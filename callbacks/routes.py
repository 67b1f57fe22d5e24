"""Plain HTTP routes: uploads, example files, and the progress of a fit."""

from typing import Any

from dash import Dash
from flask import Blueprint, Response, abort, request
from werkzeug.exceptions import RequestEntityTooLarge

from gfl_core import InputError
from gfl_core.records import limits
from gfl_core.simulation.examples import EXAMPLE_FILES, example_table
from gfl_core.workspace import jobs
from gfl_core.workspace.exports import csv_text
from gfl_core.workspace.uploads import save_upload

_routes = Blueprint("tailfuse", __name__)


def register(app: Dash) -> None:
    app.server.register_blueprint(_routes)


@_routes.post("/upload")
def upload() -> dict[str, Any]:
    """Only stores the files. A refusal is an ordinary answer: {"error": sentence}."""
    # A page from another site cannot send a header of its own here.
    if "X-TailFuse-Upload" not in request.headers:
        abort(403)
    request.max_content_length = limits.UPLOAD_MB.value * limits.MB
    request.max_form_parts = limits.FILES.value
    try:
        limits.UPLOAD_MB.check((request.content_length or 0) / limits.MB, "These files", "Zip them")
        files = request.files.getlist("files")
        if not files:
            raise InputError("No file arrived. Choose the files again.")
        return {"id": save_upload((file.filename or "The file", file.stream) for file in files)}
    except InputError as error:
        return {"error": str(error)}
    except RequestEntityTooLarge:
        return {"error": "These files are too many or too large for one upload. Zip them."}
    except OSError as error:
        return {"error": f"The server could not take the files ({error.strerror}). Zip them."}


@_routes.get("/examples/<name>")
def example(name: str) -> Response:
    if name not in EXAMPLE_FILES:
        abort(404)
    return Response(csv_text(example_table(name)), mimetype="text/csv")


@_routes.route("/jobs/<job>", methods=["GET", "DELETE"])
def job_progress(job: str) -> dict[str, float | None]:
    if request.method == "DELETE":
        jobs.cancel(job)
    return {"done": jobs.share_done(job)}
