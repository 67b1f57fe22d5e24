"""Whose request this is. Hosted, each browser is a visitor, known by a random cookie."""

import hashlib
import logging
import threading
import time
from functools import cache

from dash import Dash
from flask import Response, current_app, g, request

from gfl_core.hosting.expiry import expire_visitors, forget_dead_jobs
from gfl_core.hosting.exposure import forwarded_address
from gfl_core.support import limits
from gfl_core.support.environment import url_prefix
from gfl_core.workspace.home import Home, is_token, new_token

# In the server's config: False where the dashboard has one user, on their own computer.
HOSTED = "TAILFUSE_HOSTED"
_COOKIE = "tailfuse_visitor"
# Browsers keep none longer. It must outlive the data, since it is the only key to them.
_COOKIE_SECONDS = 400 * 24 * 3600
_log = logging.getLogger(__name__)


def register(app: Dash) -> None:
    app.server.config[HOSTED] = True
    forwarded_address("")  # A misspelt TAILFUSE_PROXIES stops the start, and not each request.

    def keep_cookie(response: Response) -> Response:
        _start_housekeeping(current_app.config[HOSTED])
        # At each page load, and otherwise only if this very request has made a home.
        wanted = response.mimetype == "text/html" or g.get("new_visitor")
        if current_app.config[HOSTED] and wanted and response.status_code == 200:
            set_cookie(response, _COOKIE, _secret())
        return response

    app.server.after_request(keep_cookie)


def home() -> Home:
    if not current_app.config[HOSTED]:
        return Home.of()
    # Folder names and logs must not give the cookie away.
    return Home.of(hashlib.sha256(_secret().encode()).hexdigest()[:32])


def client_address() -> str:
    forwarded = forwarded_address(request.headers.get("X-Forwarded-For", ""))
    return forwarded or request.remote_addr or ""


def is_over_tls() -> bool:
    """Anyone's word will do, since a lie only keeps the liar's own cookies from coming back."""
    first_hop = request.headers.get("X-Forwarded-Proto", "").partition(",")[0]
    return request.is_secure or first_hop.strip().lower() == "https"


def set_cookie(response: Response, name: str, value: str) -> None:
    response.set_cookie(
        name,
        value,
        max_age=_COOKIE_SECONDS,
        path=url_prefix(),
        secure=is_over_tls(),
        httponly=True,
        samesite="Lax",
    )


def _secret() -> str:
    if "secret" not in g:
        sent = request.cookies.get(_COOKIE)
        g.new_visitor = not is_token(sent)
        g.secret = new_token() if g.new_visitor else sent
    return str(g.secret)


@cache
def _start_housekeeping(hosted: bool) -> None:
    """At the first request, since a thread would not survive gunicorn's fork."""

    def every_hour() -> None:
        while True:
            forget_dead_jobs()
            if hosted and (expired := expire_visitors()):
                _log.info(
                    "%d visitors' data expired after %d days", expired, limits.KEEP_DAYS.value
                )
            time.sleep(3600)

    threading.Thread(target=every_hour, daemon=True).start()
