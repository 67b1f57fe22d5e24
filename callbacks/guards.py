"""What every request must pass, the headers that every answer bears, and the log of both."""

import logging
import time
from urllib.parse import urlsplit

from dash import Dash
from flask import Response, g, request

from callbacks import password
from callbacks.visitors import client_address, home
from gfl_core.hosting.exposure import allowed_hosts, is_loopback
from gfl_core.support import limits
from layouts.figures.basemap import TILE_ORIGINS

_LARGEST_MESSAGE = 8 * limits.MB
_log = logging.getLogger("tailfuse.requests")


def register(app: Dash) -> None:
    """After all callbacks, whose inline scripts the policy must name."""
    tiles = " ".join(TILE_ORIGINS)
    policy = [
        "default-src 'self'",
        f"script-src 'self' {' '.join(app.csp_hashes())}",
        # Plotly, Mantine and the grid write their styles into the page.
        "style-src 'self' 'unsafe-inline'",
        f"img-src 'self' data: blob: {tiles}",
        f"connect-src 'self' data: blob: {tiles}",
        "font-src 'self' data:",
        "worker-src 'self' blob:",
        *("object-src 'none'", "base-uri 'none'", "form-action 'self'", "frame-ancestors 'none'"),
    ]
    headers = {
        "Content-Security-Policy": "; ".join(policy),
        "X-Content-Type-Options": "nosniff",
        # Tile servers ask for the origin; a project's id stays here.
        "Referrer-Policy": "strict-origin",
    }
    app.server.register_blueprint(password.routes, url_prefix=app.config.routes_pathname_prefix)
    assets = app.get_asset_url("")
    app.server.config["MAX_CONTENT_LENGTH"] = _LARGEST_MESSAGE
    app.server.before_request_funcs.setdefault(None, []).insert(0, _refusal)

    def finish(response: Response) -> Response:
        response.headers.update(headers)
        # Dash writes a script's time of change into its address.
        if request.path.startswith(assets) and "m" in request.args and response.status_code == 200:
            response.headers["Cache-Control"] = "private, max-age=31536000"
        if response.mimetype in ("application/json", "application/octet-stream", "text/html"):
            response.headers.setdefault("Cache-Control", "no-store")
        password.hand_out_pass(response)
        _write_log(response)
        return response

    app.server.after_request(finish)


def _refusal() -> Response | None:
    g.started = time.perf_counter()
    if not _host_is_ours():
        return _plain("This host name is not served. Add it to TAILFUSE_HOSTS.", 403)
    if request.method not in ("GET", "HEAD") and not _comes_from_our_page():
        return _plain("Requests from other sites are refused.", 403)
    return password.password_refusal()


def _host_is_ours() -> bool:
    """A site can point its own name at 127.0.0.1, and its scripts would then count as ours."""
    try:
        name = urlsplit(f"//{request.headers.get('Host', '')}").hostname or ""
    except ValueError:
        return False
    if is_loopback(name) or name in allowed_hosts():
        return True
    return not allowed_hosts() and not is_loopback(request.remote_addr or "localhost")


def _comes_from_our_page() -> bool:
    """Programs other than browsers send neither header, and carry nobody else's cookie."""
    if site := request.headers.get("Sec-Fetch-Site"):
        return site == "same-origin"
    return request.origin is None or request.origin.partition("://")[2] == request.host


def _plain(text: str, status: int) -> Response:
    return Response(text, status, mimetype="text/plain")


def _write_log(response: Response) -> None:
    """Routes, not addresses or contents: the log holds nothing of the users' data."""
    refused = response.status_code >= 400
    if refused or request.method != "GET":
        _log.log(
            logging.WARNING if refused else logging.INFO,
            "%s %s %d in %.0f ms, visitor %s at %s",
            request.method,
            request.url_rule,
            response.status_code,
            1000 * (time.perf_counter() - g.get("started", time.perf_counter())),
            (home().visitor or "local")[:8],
            client_address(),
        )
