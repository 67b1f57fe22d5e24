"""One long job, in a process of its own, so that the sliders stay quick while it runs."""

import json
import logging
import os
import pkgutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from gfl_core.support.messages import InputError
from gfl_core.workspace.files import new_file
from gfl_core.workspace.home import Home
from gfl_core.workspace.jobs.kinds import JobKind
from gfl_core.workspace.jobs.progress import Cancelled, Job

QUEUE, PULSE = "queue", "pulse"
_log = logging.getLogger(__name__)


def supervise(job: Job, kind: JobKind, request: str) -> None:
    """Run it, show every second that it lives, and end it if it is cancelled."""
    try:
        job.report(0, 1)
        if _run(job, kind, request) != 0:
            raise OSError("its process was killed, or failed")
    except Cancelled:
        pass
    except OSError as error:
        _log.error("The %s %s stopped: %s", kind.name, job.id[:8], error)
        problem = f"The {kind.name} stopped unexpectedly. Your work is saved. Try again."
        finish(job, {"error": problem})
    finally:
        job.end()


def finish(job: Job, result: dict[str, Any]) -> None:
    try:
        with new_file(job.home.place("jobs", job.id, ".json")) as stream:
            stream.write(json.dumps(result).encode())
    except OSError as error:
        _log.error("The outcome of job %s was not stored: %s", job.id[:8], error)


def _run(job: Job, kind: JobKind, request: str) -> int:
    # This copy of the package, wherever the server was started, and nothing from that folder.
    paths = [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH")]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, paths))}
    command = [sys.executable, "-P", "-m", __name__, kind.work, job.id, job.home.visitor or ""]
    with subprocess.Popen(command, stdin=subprocess.PIPE, env=environment) as process:
        assert process.stdin
        process.stdin.write(request.encode())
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
    except PermissionError:
        pass  # Windows: another program holds it for a moment.
    with suppress(PermissionError):
        job.path.with_name(PULSE).touch()


def _work(job: Job, work: str, request: str) -> None:
    try:
        function = pkgutil.resolve_name(work)
        with threadpool_limits(1):
            finish(job, function(job.home, request, job.report))
    except InputError as error:
        finish(job, {"error": str(error)})
    except Cancelled:
        pass


if __name__ == "__main__":
    function_name, job_id, visitor = sys.argv[1:]
    own = Job(Home.of(visitor or None), job_id, QUEUE)
    _work(own, function_name, sys.stdin.buffer.read().decode())
