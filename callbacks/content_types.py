"""The type of each file that is served, whatever this computer believes.

On Windows, Flask and Dash would take it from the registry, where other programs leave text/plain
for scripts. A browser refuses to run those.
"""

from pathlib import PurePosixPath

from dash import Dash
from flask import Response, request

_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".json": "application/json",
    ".map": "application/json",
    ".mjs": "text/javascript",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".txt": "text/plain",
}


def register(app: Dash) -> None:
    """All other routes name their types themselves."""
    folders = app.get_asset_url(""), app.get_relative_path("/_dash-component-suites/")

    def set_type(response: Response) -> Response:
        known = _TYPES.get(PurePosixPath(request.path).suffix)
        if known and request.path.startswith(folders) and response.status_code in (200, 206):
            response.mimetype = known
        return response

    app.server.after_request(set_type)
