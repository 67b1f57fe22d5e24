"""Validation in a process of its own, so that the sliders stay quick while it runs.

Each server process runs one at a time. The outcome is a file, which any worker can read.
"""

import json
import os
import secrets
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from gfl_core import InputError, validate
from gfl_core.validation.report import TABLES
from gfl_core.workspace import jobs
from gfl_core.workspace.exports import write_atomically
from gfl_core.workspace.requests import Request, resolve
from gfl_core.workspace.store import data_folder

_KEPT_SECONDS = 24 * 3600
_queue = ThreadPoolExecutor(max_workers=1)


def start_validation(request: Request) -> str:
    job = secrets.token_hex(16)
    try:
        _forget_old_jobs()
        jobs.begin(job)
    except OSError as error:
        raise InputError(
            f"Validation cannot start ({error.strerror}). Free some disk space."
        ) from None
    _queue.submit(_supervise, job, request)
    return job


def outcome(job: str) -> dict[str, Any]:
    """{"done": share} while it runs; then {"error": sentence}, or the verdict and TABLES."""
    # In this order: the outcome is written before the progress file goes.
    done = jobs.share_done(job)
    with suppress(FileNotFoundError):
        return dict(json.loads(jobs.job_file(job, ".json").read_bytes()))
    return {"error": "The validation was cancelled."} if done is None else {"done": done}


def _supervise(job: str, request: Request) -> None:
    # This copy of the package, wherever the server was started, and nothing from that folder.
    paths = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, paths))}
    command = [sys.executable, "-P", "-m", __name__, job]
    try:
        if jobs.share_done(job) is not None:
            subprocess.run(command, input=json.dumps(request).encode(), env=environment, check=True)
    except (OSError, subprocess.CalledProcessError):
        _finish(
            job, {"error": "The validation stopped unexpectedly; the server's log may say why."}
        )
    finally:
        jobs.cancel(job)


def _work(job: str, request: Request) -> None:
    try:
        with threadpool_limits(1):
            found = validate(*resolve(request), progress=partial(jobs.report, job))
    except InputError as error:
        _finish(job, {"error": str(error)})
    except jobs.Cancelled:
        pass
    else:
        tables = {
            name: json.loads(getattr(found, name).to_json(orient="records")) for name in TABLES
        }
        _finish(job, {"verdict": found.verdict, **tables})


def _finish(job: str, result: dict[str, Any]) -> None:
    write_atomically(jobs.job_file(job, ".json"), json.dumps(result).encode())


def _forget_old_jobs() -> None:
    for path in data_folder("jobs").iterdir():
        with suppress(FileNotFoundError):
            if path.stat().st_mtime < time.time() - _KEPT_SECONDS:
                path.unlink()


if __name__ == "__main__":
    _work(sys.argv[1], json.load(sys.stdin))
