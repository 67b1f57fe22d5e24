"""Progress and cancelling of long work, through a small file that every process can reach."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from gfl_core.fusion.fit import Progress
from gfl_core.workspace.store import data_folder, is_token


class Cancelled(Exception):
    """Raised inside a job that the user has cancelled."""


@contextmanager
def tracked(job: str) -> Iterator[Progress | None]:
    """A progress callback for work done in this process."""
    try:
        begin(job)
    except OSError:
        yield None  # A full disk must not stop a fit.
        return
    try:
        yield partial(report, job)
    finally:
        cancel(job)


def begin(job: str) -> None:
    job_file(job).write_text("0")


def report(job: str, done: int, total: int) -> None:
    """Raises Cancelled once the job's file is gone."""
    try:
        with job_file(job).open("r+") as file:
            file.write(f"{done / total:.3f}")
    except FileNotFoundError:
        raise Cancelled from None


def share_done(job: str) -> float | None:
    """None if the job is not running."""
    try:
        return float(job_file(job).read_text())
    except (OSError, ValueError):
        return None


def cancel(job: str) -> None:
    with suppress(OSError):
        job_file(job).unlink()


def job_file(job: str, suffix: str = "") -> Path:
    if not is_token(job):
        raise FileNotFoundError(job)
    return data_folder("jobs") / f"{job}{suffix}"
