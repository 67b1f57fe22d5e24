"""One validation, in a process of its own, so that the sliders stay quick while it runs."""

import json
import logging
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from gfl_core.support.messages import InputError
from gfl_core.validation.report import validate
from gfl_core.workspace.documents import State
from gfl_core.workspace.files import new_file
from gfl_core.workspace.home import Home
from gfl_core.workspace.jobs.progress import Cancelled, Job
from gfl_core.workspace.states import resolve, without_choices
from gfl_core.workspace.store import dataset_of

QUEUE, PULSE = "queue", "pulse"
_log = logging.getLogger(__name__)


def supervise(job: Job, state_json: str) -> None:
    """Run it, show every second that it lives, and end it if it is cancelled."""
    try:
        job.report(0, 1)
        if _run(job, state_json) != 0:
            raise OSError("its process was killed, or failed")
    except Cancelled:
        pass
    except OSError as error:
        _log.error("Validation %s stopped: %s", job.id[:8], error)
        problem = "The validation stopped unexpectedly. Your work is saved. Try again."
        finish(job, {"error": problem})
    finally:
        job.end()


def finish(job: Job, result: dict[str, Any]) -> None:
    try:
        with new_file(job.home.place("jobs", job.id, ".json")) as stream:
            stream.write(json.dumps(result).encode())
    except OSError as error:
        _log.error("The outcome of validation %s was not stored: %s", job.id[:8], error)


def _run(job: Job, state_json: str) -> int:
    # This copy of the package, wherever the server was started, and nothing from that folder.
    paths = [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH")]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, paths))}
    command = [sys.executable, "-P", "-m", __name__, job.id, job.home.visitor or ""]
    with subprocess.Popen(command, stdin=subprocess.PIPE, env=environment) as process:
        assert process.stdin
        process.stdin.write(state_json.encode())
        process.stdin.close()
        try:
            while True:
                _pulse(job)
                with suppress(subprocess.TimeoutExpired):
                    return process.wait(1)
        finally:
            process.kill()


def _pulse(job: Job) -> None:
    try:
        os.utime(job.path)
    except FileNotFoundError:
        raise Cancelled from None
    job.path.with_name(PULSE).touch()


def _work(job: Job, state: State) -> None:
    try:
        # Each half of the years makes its own choices.
        inputs = resolve(dataset_of(job.home, state.dataset), without_choices(state))
        with threadpool_limits(1):
            finish(job, validate(*inputs, progress=job.report).to_dict())
    except InputError as error:
        finish(job, {"error": str(error)})
    except Cancelled:
        pass


if __name__ == "__main__":
    given = State.model_validate_json(sys.stdin.buffer.read())
    _work(Job(Home.of(sys.argv[2] or None), sys.argv[1], QUEUE), given)
