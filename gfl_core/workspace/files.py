"""Files that are either as they were or complete."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from gfl_core.support.held_files import patiently, remove
from gfl_core.support.messages import InputError

IN_USE = "is open in another program, or protected"


@contextmanager
def new_file(path: Path) -> Iterator[IO[bytes]]:
    """On the disk before it takes the name, so that a power cut leaves no empty file either."""
    draft = _draft_of(path)
    try:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        patiently(lambda: os.replace(draft, path))
    finally:
        remove(draft)


def write_atomically(path: Path, content: bytes) -> None:
    try:
        with new_file(path) as stream:
            stream.write(content)
    except OSError as error:
        raise not_written(path, error) from None


def not_written(path: Path, error: OSError) -> InputError:
    if isinstance(error, PermissionError) and os.path.isfile(path):
        return InputError(
            f"{path}: cannot be written, since it {IN_USE}. Close it, or choose another name."
        )
    return InputError(f"{path}: cannot be written ({error.strerror}). Choose another place.")


@contextmanager
def new_folder(path: Path) -> Iterator[Path]:
    """A folder to fill, which appears under its name only when it is complete."""
    draft = _draft_of(path)
    draft.mkdir()
    try:
        yield draft
        patiently(lambda: draft.rename(path))
    finally:
        remove(draft)


@contextmanager
def storing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        remedy = "Free some disk space"
        if isinstance(error, PermissionError):
            remedy = "If another program has the file open, close that and try again"
        raise InputError(
            f"This could not be stored ({error.strerror or error}). What was saved before is "
            f"whole. {remedy}, or set TAILFUSE_DATA_DIR to a folder that can be written."
        ) from None


def _draft_of(path: Path) -> Path:
    return path.with_name(f".{secrets.token_hex(8)}.part")
