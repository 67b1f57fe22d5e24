"""Answers the browser while the dashboard is still being imported, so that both load at once."""

import hashlib
import json
import os
import sysconfig
import threading
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from platformdirs import user_cache_path

from gfl_core.support.environment import url_prefix

Headers = list[tuple[str, str]]

_ROOT = Path(__file__).parents[2]
_WAITING = """<!DOCTYPE html><html lang="en"><title>TailFuse</title>
<body style="display: grid; place-content: center; height: 90vh; font: 15px sans-serif">
<p role="status">Starting TailFuse. The first start takes longer than later ones.</p>
<progress style="width: 100%" aria-label="Starting"></progress></body></html>"""
# The browser keeps showing the page until its next request is answered.
_WAITING_HEADERS = [("Content-Type", "text/html"), ("Cache-Control", "no-store"), ("Refresh", "1")]


class EarlyPage:
    """A browser that opens the page gets the last start's, or else a word that it must wait.

    That page holds only the addresses of scripts. Every other request waits for `hand_over`.
    """

    def __init__(self, is_offered: bool) -> None:
        self._is_offered, self._ready = is_offered, threading.Event()
        self._path = user_cache_path("tailfuse", appauthor=False) / "page.json"
        self._recipe = _recipe()

    def __call__(self, request: WSGIEnvironment, respond: StartResponse) -> Iterable[bytes]:
        is_page = (request["REQUEST_METHOD"], request["PATH_INFO"]) == ("GET", url_prefix())
        is_opened = is_page and request.get("HTTP_SEC_FETCH_SITE") == "none"  # By no other page.
        if is_opened and self._is_offered and not self._ready.is_set():
            headers, text = self._kept() or (_WAITING_HEADERS, _WAITING)
            respond("200 OK", headers)
            return [text.encode()]
        self._ready.wait()
        return self._dashboard(request, respond)

    def hand_over(self, dashboard: WSGIApplication) -> None:
        self._dashboard = dashboard
        self._ready.set()
        if self._is_offered and not self._kept():
            self._keep()

    def _keep(self) -> None:
        """For the next start. A copy that is cut short is no JSON, and so is not used."""
        from werkzeug.test import Client  # The dashboard has imported it by now.

        page = Client(self._dashboard).get(url_prefix())
        with suppress(OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._path.write_text(json.dumps({self._recipe: [[*page.headers], page.text]}), "ascii")

    def _kept(self) -> tuple[Headers, str] | None:
        try:
            headers, text = json.loads(self._path.read_bytes())[self._recipe]
        except (OSError, ValueError, KeyError):
            return None
        return [(name, value) for name, value in headers], text


def _recipe() -> str:
    """Changes with the files behind the page, the installed packages and TailFuse's variables."""
    files = [Path(sysconfig.get_path("purelib")), _ROOT / "app.py", *_ROOT.glob("assets/**/*.*")]
    files += [path for name in ("callbacks", "layouts") for path in (_ROOT / name).rglob("*.py")]
    changed = sorted((str(path), path.stat().st_mtime_ns) for path in files if path.exists())
    variables = sorted(
        (name, value)
        for name, value in os.environ.items()
        if name.startswith("TAILFUSE_") and name != "TAILFUSE_PASSWORD"
    )
    return hashlib.sha256(ascii([changed, variables]).encode()).hexdigest()
