"""Progress and cancelling of long work, through a small file that every process can reach."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from gfl_core.support.environment import data_root
from gfl_core.support.held_files import patiently, remove
from gfl_core.support.progress import Progress
from gfl_core.workspace.home import Home, is_token

WAITING = -1.0
_REMOVAL_SECONDS = 600


class Cancelled(Exception):
    """Raised inside a job that the user has cancelled."""


@dataclass(frozen=True)
class Job:
    """The file's name holds its owner, so a visitor reaches no job but their own."""

    home: Home
    id: str
    queue: str = "fits"

    @property
    def path(self) -> Path:
        if not is_token(self.id):
            raise FileNotFoundError(2, "No such id")
        return running_folder(self.queue) / f"{self.home.visitor or 'local'}-{self.id}"

    def begin(self, share: float = 0) -> None:
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        try:
            self.path.write_text(f"{share:6.3f}", "ascii")
        except OSError:
            self.end()
            raise

    def report(self, done: int, total: int) -> None:
        """Raises Cancelled once the job's file is gone."""
        try:
            with self.path.open("r+", encoding="ascii") as file:
                file.write(f"{done / total:6.3f}")
        except FileNotFoundError:
            raise Cancelled from None
        except PermissionError:
            pass  # Held by another program, or on its way out. The next report tells which.

    def share_done(self) -> float | None:
        """None if the job is not running."""
        try:
            return float(patiently(self.path.read_bytes))
        except PermissionError:
            return 0.0 if os.path.exists(self.path) else None
        except (OSError, ValueError):
            return None

    def end(self) -> None:
        """Never waits: a file that is held open goes as soon as it is let go."""
        with suppress(FileNotFoundError):
            if not remove(self.path, seconds=0):
                later = self.path, _REMOVAL_SECONDS
                threading.Thread(target=remove, args=later, daemon=True).start()


def running_folder(queue: str) -> Path:
    return data_root() / "running" / queue


@contextmanager
def tracked(job: Job) -> Iterator[Progress | None]:
    """A progress callback for work done in this process."""
    progress: Progress | None = job.report
    try:
        job.begin()
    except OSError:
        progress = None  # A full disk must not stop a fit.
    try:
        yield progress
    finally:
        job.end()
