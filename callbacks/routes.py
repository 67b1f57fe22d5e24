"""Plain HTTP routes: uploads, example files, and the progress of a fit."""

from typing import Any

from dash import Dash
from flask import Blueprint, Response, abort, request
from werkzeug.exceptions import RequestEntityTooLarge

from gfl_core import InputError
from gfl_core.messages import counted
from gfl_core.records.readers.csv_table import read_table
from gfl_core.simulation.examples import EXAMPLE_FILES, example_table
from gfl_core.workspace import jobs
from gfl_core.workspace.datasets import assemble
from gfl_core.workspace.exports import csv_text
from gfl_core.workspace.requests import DEMO, dataset_of
from gfl_core.workspace.store import save_dataset
from layouts.data_view import MOST_UPLOAD_BYTES

_routes = Blueprint("tailfuse", __name__)


def register(app: Dash) -> None:
    app.server.config.update(MAX_CONTENT_LENGTH=MOST_UPLOAD_BYTES, MAX_FORM_PARTS=20_000)
    app.server.register_blueprint(_routes)


@_routes.post("/upload")
def upload() -> dict[str, Any]:
    """A refused file is an ordinary answer, {"error": sentence}, and changes nothing."""
    # A page from another site cannot send a header of its own here.
    current_id = request.headers.get("X-TailFuse-Dataset") or abort(403)
    try:
        files = request.files.getlist("files")
        if not files:
            raise InputError("No file arrived. Choose the files again.")
        tables = [read_table(file.stream, file.filename or "The file") for file in files]
        try:
            current = None if current_id == DEMO else dataset_of(current_id)
        except InputError:
            current = None
        dataset = assemble(tables, current)
        dataset_id = save_dataset(dataset)
    except InputError as error:
        return {"error": str(error)}
    except RequestEntityTooLarge:
        return {"error": "The upload is larger than 1 GB. Compress the files with gzip."}
    records, names = dataset.records, [table.name for table in tables]
    return {
        "dataset": dataset_id,
        "stations": counted(len(records.ids), "station"),
        "newObservations": current is None or records.values is not current.records.values,
        "newEdges": dataset.edge_file in names,
        "located": bool(records.located.any()),
    }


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
