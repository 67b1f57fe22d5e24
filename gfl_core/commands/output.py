"""Tables go to standard output or a file; everything else goes to standard error."""

import argparse
import errno
import re
import sys
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from gfl_core.exports.plain_text import csv_text
from gfl_core.support.held_files import patiently
from gfl_core.support.messages import InputError, Note
from gfl_core.workspace.files import not_written, write_atomically

# With a colon Windows writes a hidden stream of another file, and with these names to a device.
_NOT_ON_WINDOWS = r'[<>:"|?*\x00-\x1f]|^(con|prn|aux|nul|(com|lpt)[0-9¹²³]) *\.'


def add_output_option(
    parser: argparse.ArgumentParser, endings: tuple[str, ...] = (".csv",)
) -> None:
    about = f"a file that ends in {', '.join(endings)} (default: CSV on standard output)"
    parser.add_argument("--out", type=Path, metavar="FILE", help=about)


def check_destination(
    out: Path | None, inputs: Iterable[Path | None] = (), endings: tuple[str, ...] = (".csv",)
) -> None:
    """Before the work, so that none of it is lost."""
    if out is None:
        return
    if out.suffix.lower() not in endings:
        raise InputError(
            f"{out}: this kind is not written. End the name with {', '.join(endings)}."
        )
    if not out.parent.is_dir():
        raise InputError(f"{out}: cannot be written, since its folder does not exist.")
    if out.exists() and any(path and path.exists() and out.samefile(path) for path in inputs):
        raise InputError(f"{out}: this is one of the input files. Give --out another name.")
    if sys.platform == "win32":
        _check_for_windows(out)


def _check_for_windows(out: Path) -> None:
    if re.search(_NOT_ON_WINDOWS, out.name, re.IGNORECASE):
        raise InputError(f"{out}: Windows allows no file of this name. Choose another.")
    try:
        if out.is_file():  # Excel keeps a file open for as long as it shows it.
            patiently(lambda: out.open("r+b"), seconds=1).close()
    except OSError as error:
        raise not_written(out, error) from None


def write_table(out: Path | None, table: pd.DataFrame) -> None:
    if out:
        write_atomically(out, csv_text(table).encode())
        return
    try:
        sys.stdout.buffer.write(csv_text(table).encode())
        sys.stdout.flush()
    except OSError as error:
        if error.errno == errno.EINVAL:  # How Windows says that the reader has gone.
            raise BrokenPipeError from None
        raise


def say(*lines: str) -> None:
    print(*lines, sep="\n", file=sys.stderr)


def say_notes(notes: Iterable[Note]) -> None:
    for note in notes:
        say(f"{'Warning' if note.level == 'warning' else 'Note'}: {note.text}")


def show_progress(done: int, total: int, label: str = "") -> None:
    """In place on a terminal; in a log, a line for each tenth of labelled work."""
    if sys.stderr.isatty():
        print(f"{label}{done / total:4.0%}", end="\r", file=sys.stderr)
    elif label and 10 * done // total > 10 * (done - 1) // total:
        say(f"{label}{done} of {total}")
