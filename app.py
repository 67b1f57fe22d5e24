"""The TailFuse dashboard: `python app.py`, `tailfuse-app` or `gunicorn app:server`."""

import argparse
import logging
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import IO

from dash import Dash, _dash_renderer
from waitress.server import create_server

import callbacks
from gfl_core import InputError, analyse
from gfl_core.commands.options import add_reading_options, read_options
from gfl_core.records import limits
from gfl_core.records.options import ReadOptions
from gfl_core.records.readers.sources import File
from gfl_core.records.reading import batch_of, plain_questions, read_batches
from gfl_core.workspace.datasets import assemble
from gfl_core.workspace.requests import DEMO, records_of
from gfl_core.workspace.store import save_dataset
from gfl_core.workspace.uploads import save_upload
from layouts.page import page

_dash_renderer._set_react_version("19.2.4")  # Mantine needs React 19; Dash bundles it.
app = Dash(
    __name__,
    title="TailFuse",
    update_title=None,
    assets_folder=str(Path(__file__).with_name("assets")),
)
app.layout = page(DEMO)
callbacks.register(app)
server = app.server


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        if options.files:
            app.layout = page(*_store_files(options))
        elif options.stations:
            raise InputError("--stations needs a file of observations too.")
        else:
            print("Fitting the demo. The first start also compiles the solver.", file=sys.stderr)
            analyse(records_of(DEMO, "mm")).to_frame()  # Ready before the first visitor.
    except InputError as error:
        print(f"tailfuse-app: {error}", file=sys.stderr)
        return 2
    try:
        web = create_server(
            server,
            host=options.host,
            port=options.port,
            threads=8,
            max_request_body_size=(limits.UPLOAD_MB.value + 1) * limits.MB,
        )
    except (OSError, ValueError, OverflowError) as error:
        place = f"{options.host}:{options.port}"
        print(f"tailfuse-app: cannot serve at {place} ({error}). Try --port.", file=sys.stderr)
        return 2
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    print(f"TailFuse is at http://{options.host}:{options.port} (Ctrl+C stops it)", file=sys.stderr)
    web.run()
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tailfuse-app", description="Serve the TailFuse dashboard.", allow_abbrev=False
    )
    add = parser.add_argument
    add("files", nargs="*", type=Path, metavar="FILE", help="daily values (default: the demo)")
    add_reading_options(parser)
    add("--host", default="127.0.0.1", help="(default: 127.0.0.1, this computer only)")
    add("--port", type=int, default=8050, help="(default: 8050)")
    return parser


def _store_files(options: argparse.Namespace) -> tuple[str, str]:
    """As if they had been uploaded, so that the page can correct or add to them. Id and unit."""
    given = read_options(options)
    batch = batch_of(options.files, options.stations, ReadOptions(**given))
    with plain_questions():
        dataset = assemble(read_batches([batch]), [batch], [])
    plan = ({"upload": save_upload(_opened(batch.files)), "options": given},)
    return save_dataset(replace(dataset, plan=plan)), dataset.records.unit or "mm"


def _opened(files: Sequence[File]) -> Iterator[tuple[str, IO[bytes]]]:
    for file in files:
        with file.path.open("rb") as stream:
            yield file.name, stream


if __name__ == "__main__":
    sys.exit(main())
