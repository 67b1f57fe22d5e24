"""The queue of long jobs: in this process or, if there is a broker, on Celery.

Progress and outcome are files, so any replica can report on any job.
"""

import json
import logging
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

from filelock import FileLock

from gfl_core.support import limits
from gfl_core.support.environment import broker_url
from gfl_core.support.held_files import patiently
from gfl_core.support.messages import InputError
from gfl_core.workspace.files import storing
from gfl_core.workspace.home import Home, new_token
from gfl_core.workspace.jobs.kinds import JobKind
from gfl_core.workspace.jobs.progress import WAITING, Job, running_folder
from gfl_core.workspace.jobs.runner import PULSE, QUEUE, finish, supervise

_MOST_FOR_ONE = 2
_log = logging.getLogger(__name__)
_local_queue = ThreadPoolExecutor(max_workers=1)


def start_job(home: Home, kind: JobKind, request: str) -> str:
    """Returns the job's id."""
    job = Job(home, new_token(), QUEUE)
    _take_a_place(job)
    if not broker_url():
        _local_queue.submit(supervise, job, kind, request)
        return job.id
    from gfl_core.workspace.jobs import broker  # Slow to import, and a local user needs none of it.

    try:
        broker.run_job.delay(home.visitor, job.id, kind.name, request)
    except broker.BROKER_ERRORS as error:
        job.end()
        _log.error("The broker cannot be reached: %s", error)
        raise InputError(
            f"The {kind.name} cannot start, since the server has lost its job queue. Your work "
            "is saved. Try again later."
        ) from None
    return job.id


def cancel_job(home: Home, job_id: str) -> None:
    Job(home, job_id, QUEUE).end()


def outcome(home: Home, kind: JobKind, job_id: str) -> dict[str, Any]:
    """{"done": share or WAITING} meanwhile; then {"error": sentence}, or what it returned."""
    job = Job(home, job_id, QUEUE)
    # In this order: the outcome is written before the progress file goes.
    done = job.share_done()
    with suppress(FileNotFoundError):
        return stored_outcome(home, job_id) or {
            "error": f"The result of the {kind.name} could not be stored. The server's disk may be "
            "full. What was saved before is whole."
        }
    if done is None:
        return {"error": f"The {kind.name} was cancelled, or its result could not be stored."}
    if not _is_abandoned(job.path):
        return {"done": done}
    cause = "No worker took" if done == WAITING else "The worker stopped during"
    cause += f" the {kind.name}"
    lost = {"error": f"{cause}. Your work is saved. Try again."}
    _log.error("%s: job %s", cause, job_id[:8])
    finish(job, lost)
    job.end()
    return lost


def stored_outcome(home: Home, job_id: str) -> dict[str, Any]:
    """Empty if the disk had no room for it."""
    return dict(json.loads(patiently(home.find("jobs", job_id, ".json").read_bytes) or "{}"))


def _take_a_place(job: Job) -> None:
    folder = running_folder(QUEUE)
    with storing():
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(folder / "lock", timeout=30):
            live = [path.name for path in folder.glob("*-*") if not _is_abandoned(path)]
            own = sum(name.startswith(f"{job.home.visitor}-") for name in live)
            if len(live) >= limits.JOBS.value or own >= _MOST_FOR_ONE:
                raise InputError("Too many long jobs are running or waiting. Try again later.")
            job.home.place("jobs", job.id)  # Later the disk may have no room for a folder.
            job.begin(WAITING)


def _is_abandoned(path: Path) -> bool:
    """A running job is touched every second. A waiting one has hope while any other runs."""
    try:
        last_sign = path.stat().st_mtime
        if float(path.read_bytes()) == WAITING:
            with suppress(FileNotFoundError):
                last_sign = max(last_sign, path.with_name(PULSE).stat().st_mtime)
    except (OSError, ValueError):
        return False
    return time.time() - last_sign > limits.SILENCE_SECONDS.value
