"""The TailFuse dashboard: `python app.py`, `tailfuse-app` or `gunicorn app:server`.

Its imports take seconds, so they wait until `app` or `server` is asked for, or the port is open.
"""

import argparse
import gc
import logging
import os
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from waitress.server import create_server

from gfl_core.commands.local_start import check_port, open_browser
from gfl_core.commands.streams import use_utf8_when_redirected
from gfl_core.commands.wildcards import MatchingFiles
from gfl_core.hosting.early_page import EarlyPage
from gfl_core.hosting.exposure import allowed_hosts, exposure_warning, is_loopback
from gfl_core.hosting.waitress_options import FOR_A_TEAM
from gfl_core.support import limits
from gfl_core.support.environment import url_prefix
from gfl_core.support.messages import InputError
from gfl_core.workspace.home import Home

if TYPE_CHECKING:
    from dash import Dash

ProjectMaker = Callable[[Home], object]

logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")


def __getattr__(name: str) -> Any:
    if name not in ("app", "server"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _dashboard() if name == "app" else _dashboard().server


@cache
def _dashboard() -> "Dash":
    gc.disable()  # The imports make much and discard little, so collecting would only slow them.
    from dash import Dash, _dash_renderer
    from threadpoolctl import threadpool_limits

    import callbacks
    from layouts.page import meta_tags, page

    # The matrices are small, and idle BLAS threads spin on the cores that other requests need.
    threadpool_limits(1)
    # Mantine needs React 19; Dash bundles it.
    _dash_renderer._set_react_version("19.2.4")  # noqa: SLF001
    app = Dash(
        __name__,
        title="TailFuse",
        update_title=None,
        meta_tags=meta_tags(),
        assets_folder=str(Path(__file__).with_name("assets")),
        url_base_pathname=url_prefix(),
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">')
    app.layout = page()
    callbacks.register(app)
    gc.freeze()  # Or each full collection would walk through all that was imported.
    gc.enable()
    return app


def _log_at(level: str) -> None:
    for name in ("tailfuse", "callbacks", "gfl_core"):
        logging.getLogger(name).setLevel(os.environ.get("TAILFUSE_LOG_LEVEL", level).upper())


_log_at("info")


def main(arguments: Sequence[str] | None = None) -> int:
    use_utf8_when_redirected()
    try:
        options, make_project = _options(arguments)
        hosted = not is_loopback(options.host) or bool(allowed_hosts())
        if make_project and not hosted:
            make_project(Home.of())
        largest_body = (limits.UPLOAD_MB.value + 1) * limits.MB
        front = EarlyPage(is_offered=not hosted and not os.environ.get("TAILFUSE_PASSWORD"))
        place = f"[{options.host}]" if ":" in options.host else options.host
        place += f":{options.port}"
        address = f"http://{place}{url_prefix()}"
    except InputError as error:
        print(f"tailfuse-app: {error}", file=sys.stderr)
        return 2
    try:
        check_port(options.host, options.port)
        web = create_server(
            front, listen=place, threads=8, max_request_body_size=largest_body, **FOR_A_TEAM
        )
    except (OSError, ValueError, OverflowError) as error:
        print(f"tailfuse-app: cannot serve at {place} ({error}). Try --port.", file=sys.stderr)
        return 2
    _log_at("info" if hosted else "warning")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    if warning := exposure_warning(options.host):
        print(f"Warning: {warning}", file=sys.stderr)
    print(f"TailFuse is at {address} (Ctrl+C stops it)", file=sys.stderr)
    if not hosted and not options.no_browser:
        open_browser(address)
    serving = threading.Thread(target=web.run, daemon=True)
    serving.start()
    with suppress(KeyboardInterrupt):
        _take_over(front, hosted, make_project)
        while serving.is_alive():
            serving.join(0.5)  # On Windows, an endless wait would not hear Ctrl+C.
    web.task_dispatcher.shutdown()  # It lets a save that is under way finish.
    return 0


def _take_over(front: EarlyPage, hosted: bool, make_project: ProjectMaker | None) -> None:
    server = _dashboard().server
    from callbacks.routes.projects import FIRST_PROJECT
    from callbacks.visitors import HOSTED
    from gfl_core.workspace.warming import fit_first_project

    server.config[HOSTED] = hosted
    if hosted and make_project:
        server.config[FIRST_PROJECT] = make_project
    front.hand_over(server)
    if not hosted:
        threading.Thread(target=fit_first_project, args=[Home.of()], daemon=True).start()


def _options(arguments: Sequence[str] | None) -> tuple[argparse.Namespace, ProjectMaker | None]:
    """The readers are slow to import, so a start without files does without them."""
    serving = argparse.ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    add = serving.add_argument
    add("--host", default="127.0.0.1", help="(default: 127.0.0.1, this computer only)")
    add("--port", type=int, default=8050, help="(default: 8050)")
    add("--no-browser", action="store_true", help="do not open the page in a browser")
    with suppress(argparse.ArgumentError):
        options, others = serving.parse_known_args(arguments)
        if not others:
            return options, None

    from gfl_core.commands.options import add_reading_options, read_options
    from gfl_core.workspace.importing import project_maker

    parser = argparse.ArgumentParser(
        "tailfuse-app",
        description="Serve the TailFuse dashboard.",
        allow_abbrev=False,
        parents=[serving],
    )
    about = "daily values, or a project (default: your last project, or the demo)"
    parser.add_argument("files", nargs="*", action=MatchingFiles, metavar="FILE", help=about)
    add_reading_options(parser)
    options = parser.parse_args(arguments)
    if options.files:
        return options, project_maker(options.files, options.stations, read_options(options))
    if options.stations:
        raise InputError("--stations needs a file of observations too.")
    return options, None


if __name__ == "__main__":
    sys.exit(main())
