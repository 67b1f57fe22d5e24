"""Files that come in, and the examples of them."""

from typing import Any

from flask import Blueprint, Response, abort, request
from werkzeug.exceptions import RequestEntityTooLarge

from callbacks.visitors import home
from gfl_core import InputError
from gfl_core.exports.plain_text import csv_text
from gfl_core.simulation.examples import EXAMPLE_FILES, example_table
from gfl_core.support import limits
from gfl_core.workspace.quota import check_room
from gfl_core.workspace.uploads import save_upload

routes = Blueprint("uploads", __name__)


@routes.post("/upload")
def upload() -> dict[str, Any]:
    """Only stores the files."""
    # A page from another site cannot send a header of its own here.
    if "X-TailFuse-Upload" not in request.headers:
        abort(403)
    if request.content_length is None:
        abort(411)
    request.max_content_length = limits.UPLOAD_MB.value * limits.MB
    request.max_form_parts = limits.FILES.value
    limits.UPLOAD_MB.check(request.content_length / limits.MB, "These files", "Zip them")
    check_room(home(), request.content_length)
    try:
        files = request.files.getlist("files")
    except RequestEntityTooLarge:
        raise InputError(
            "These files are too many or too large for one upload. Zip them."
        ) from None
    except OSError as error:
        raise InputError(f"The server could not take the files ({error.strerror}).") from None
    if not files:
        raise InputError("No file arrived. Choose the files again.")
    return {"id": save_upload(home(), ((f.filename or "The file", f.stream) for f in files))}


@routes.get("/examples/<name>")
def example(name: str) -> Response:
    if name not in EXAMPLE_FILES:
        abort(404)
    return Response(csv_text(example_table(name)), mimetype="text/csv")
