"""Progress and cancelling of long work, through a small file that every worker can reach."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gfl_core.fusion.selection import Progress
from gfl_core.workspace.store import data_folder, is_token


class Cancelled(Exception):
    """Raised inside a job that the user has cancelled."""


@contextmanager
def tracked(job: str) -> Iterator[Progress | None]:
    """A progress callback for the job. It raises Cancelled once the job's file is gone."""
    try:
        path = _path(job)
        path.write_text("0")
    except OSError:
        yield None  # A full disk must not stop a fit.
        return

    def report(done: int, total: int) -> None:
        try:
            with path.open("r+") as file:
                file.write(f"{done / total:.3f}")
        except FileNotFoundError:
            raise Cancelled from None

    try:
        yield report
    finally:
        cancel(job)


def share_done(job: str) -> float | None:
    """None if the job is not running."""
    try:
        return float(_path(job).read_text())
    except (OSError, ValueError):
        return None


def cancel(job: str) -> None:
    with suppress(OSError):
        _path(job).unlink()


def _path(job: str) -> Path:
    if not is_token(job):
        raise FileNotFoundError(job)
    return data_folder("jobs") / job
