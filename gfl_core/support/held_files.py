"""Files that another thread or a virus scanner has open, which Windows will not replace or delete.

It also refuses to open a file that is just being replaced. Each refusal is a PermissionError, and
mostly over in a moment.
"""

import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

PATIENCE_SECONDS = 5.0
_Outcome = TypeVar("_Outcome")


def patiently(action: Callable[[], _Outcome], seconds: float | None = None) -> _Outcome:
    """Tried again while it is refused. The last refusal is raised."""
    for _ in _tries(seconds):
        with suppress(PermissionError):
            return action()
    return action()


def remove(path: Path, seconds: float | None = None) -> bool:
    """A file or a folder, as far as it goes. True if all of it is gone."""
    for _ in _tries(seconds):
        if os.path.isdir(path):
            shutil.rmtree(path, ignore_errors=True)
        else:
            with suppress(OSError):
                path.unlink()
        if not os.path.lexists(path):
            return True
    return False


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Unlike with TemporaryDirectory, work does not fail because it cannot be cleared away."""
    folder = Path(tempfile.mkdtemp(prefix="tailfuse-"))
    try:
        yield folder
    finally:
        remove(folder)


def _tries(seconds: float | None) -> Iterator[None]:
    deadline = time.monotonic() + (PATIENCE_SECONDS if seconds is None else seconds)
    pause = 0.001
    yield
    while time.monotonic() < deadline:
        time.sleep(pause)
        pause = min(2 * pause, 0.1)
        yield
