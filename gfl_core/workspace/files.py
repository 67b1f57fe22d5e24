"""Files that are either as they were or complete."""

import os
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from gfl_core.support.messages import InputError


@contextmanager
def new_file(path: Path) -> Iterator[IO[bytes]]:
    """On the disk before it takes the name, so that a power cut leaves no empty file either."""
    draft = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def write_atomically(path: Path, content: bytes) -> None:
    try:
        with new_file(path) as stream:
            stream.write(content)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Choose another place."
        ) from None


@contextmanager
def new_folder(path: Path) -> Iterator[Path]:
    """A folder to fill, which appears under its name only when it is complete."""
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".") as scratch:
        draft = Path(scratch) / path.name
        draft.mkdir()
        yield draft
        draft.rename(path)


@contextmanager
def storing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"This could not be stored ({error.strerror or error}). What was saved before is "
            "whole. Free some disk space, or set TAILFUSE_DATA_DIR to a folder that can be written."
        ) from None
