"""The TailFuse dashboard: `python app.py`, `tailfuse-app` or `gunicorn app:server`."""

import gc

gc.disable()  # The imports make much and discard little, so collecting would only slow the start.

import argparse
import logging
import os
import sys
import threading
from collections.abc import Sequence
from pathlib import Path

from dash import Dash, _dash_renderer
from threadpoolctl import threadpool_limits
from waitress.server import create_server

import callbacks
from callbacks.routes.projects import FIRST_PROJECT
from callbacks.visitors import HOSTED
from gfl_core import InputError
from gfl_core.commands.local_start import check_port, open_browser
from gfl_core.commands.options import add_reading_options, read_options
from gfl_core.commands.streams import use_utf8_when_redirected
from gfl_core.commands.wildcards import MatchingFiles
from gfl_core.hosting.exposure import allowed_hosts, exposure_warning, is_loopback
from gfl_core.support import limits
from gfl_core.support.environment import url_prefix
from gfl_core.workspace.home import Home
from gfl_core.workspace.importing import project_maker
from gfl_core.workspace.warming import fit_first_project
from layouts.page import meta_tags, page

logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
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
server = app.server
gc.freeze()  # Or each full collection would walk through all that was imported.
gc.enable()


def _log_at(level: str) -> None:
    for name in ("tailfuse", "callbacks", "gfl_core"):
        logging.getLogger(name).setLevel(os.environ.get("TAILFUSE_LOG_LEVEL", level).upper())


_log_at("info")


def main(arguments: Sequence[str] | None = None) -> int:
    use_utf8_when_redirected()
    options = _parser().parse_args(arguments)
    hosted = not is_loopback(options.host) or bool(allowed_hosts())
    try:
        _prepare(options, hosted)
        largest_body = (limits.UPLOAD_MB.value + 1) * limits.MB
    except InputError as error:
        print(f"tailfuse-app: {error}", file=sys.stderr)
        return 2
    place = f"[{options.host}]" if ":" in options.host else options.host
    place += f":{options.port}"
    try:
        check_port(options.host, options.port)
        web = create_server(server, listen=place, threads=8, max_request_body_size=largest_body)
    except (OSError, ValueError, OverflowError) as error:
        print(f"tailfuse-app: cannot serve at {place} ({error}). Try --port.", file=sys.stderr)
        return 2
    server.config[HOSTED] = hosted
    _log_at("info" if hosted else "warning")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    if warning := exposure_warning(options.host):
        print(f"Warning: {warning}", file=sys.stderr)
    print(f"TailFuse is at http://{place}{url_prefix()} (Ctrl+C stops it)", file=sys.stderr)
    print("The very first fit takes some seconds more: it compiles the solver.", file=sys.stderr)
    if not hosted:
        threading.Thread(target=fit_first_project, args=[Home.of()], daemon=True).start()
        if not options.no_browser:
            open_browser(f"http://{place}{url_prefix()}")
    web.run()
    return 0


def _prepare(options: argparse.Namespace, hosted: bool) -> None:
    if options.files:
        make_project = project_maker(options.files, options.stations, read_options(options))
        if hosted:
            server.config[FIRST_PROJECT] = make_project
        else:
            make_project(Home.of())
    elif options.stations:
        raise InputError("--stations needs a file of observations too.")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tailfuse-app", description="Serve the TailFuse dashboard.", allow_abbrev=False
    )
    add = parser.add_argument
    about = "daily values, or a project (default: your last project, or the demo)"
    add("files", nargs="*", action=MatchingFiles, metavar="FILE", help=about)
    add_reading_options(parser)
    add("--host", default="127.0.0.1", help="(default: 127.0.0.1, this computer only)")
    add("--port", type=int, default=8050, help="(default: 8050)")
    add("--no-browser", action="store_true", help="do not open the page in a browser")
    return parser


if __name__ == "__main__":
    sys.exit(main())
