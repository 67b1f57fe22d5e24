"""One long job, in a process of its own, so that the sliders stay quick while it runs."""

import json
import logging
import os
import pkgutil
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from gfl_core.support import limits
from gfl_core.support.messages import InputError
from gfl_core.workspace.files import new_file, storing
from gfl_core.workspace.home import Home
from gfl_core.workspace.jobs.kinds import JobKind
from gfl_core.workspace.jobs.progress import WAITING, Cancelled, Job

QUEUE, PULSE = "queue", "pulse"
_log = logging.getLogger(__name__)


def supervise(job: Job, kind: JobKind, request: str) -> None:
    """Run it, show every second that it lives, and end it if it is cancelled or overdue."""
    if job.share_done() != WAITING:  # Cancelled or given up; or the broker has sent it twice.
        return
    try:
        with storing():
            job.report(0, 1)
        if _run(job, kind, request) != 0:
            raise OSError("its process was killed, or failed")
    except Cancelled:
        pass
    except InputError as error:
        finish(job, {"error": str(error)})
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
        with suppress(OSError):  # An empty file needs no room, and tells the cause.
            job.home.find("jobs", job.id, ".json").touch()


def _run(job: Job, kind: JobKind, request: str) -> int:
    # This copy of the package, wherever the server was started, and nothing from that folder.
    paths = [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH")]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, paths))}
    arguments = [kind.work, job.id, job.home.visitor or "", str(os.getpid())]
    command = [sys.executable, "-P", "-m", __name__, *arguments]
    started, niceness = time.monotonic(), limits.JOB_NICENESS.value
    flags = getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0) if niceness else 0
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, env=environment, creationflags=flags
    ) as process:
        try:
            _lower_priority(process.pid, niceness)
            assert process.stdin
            process.stdin.write(request.encode())
            process.stdin.close()
            while True:
                _pulse(job)
                with suppress(subprocess.TimeoutExpired):
                    return process.wait(1)
                if job.home.visitor:  # A local user keeps nobody else waiting.
                    source, remedy = f"The {kind.name} was stopped", "Ask for less"
                    limits.JOB_SECONDS.check(time.monotonic() - started, source, remedy)
        finally:
            process.kill()


def _lower_priority(pid: int, steps: int) -> None:
    if sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, pid, os.getpriority(os.PRIO_PROCESS, 0) + steps)


def _pulse(job: Job) -> None:
    try:
        os.utime(job.path)
    except FileNotFoundError:
        raise Cancelled from None
    except PermissionError:
        pass  # Windows: another program holds it for a moment.
    with suppress(OSError):  # A full disk is for the job itself to report.
        job.path.with_name(PULSE).touch()


def _end_with(supervisor: int) -> None:
    """Or the job of a killed worker would run on, with no time limit."""
    while os.getppid() == supervisor:
        time.sleep(1)
    os._exit(1)


def _work(job: Job, work: str, request: str) -> None:
    try:
        function = pkgutil.resolve_name(work)
        with threadpool_limits(1):
            finish(job, function(job.home, request, job.report))
    except InputError as error:
        finish(job, {"error": str(error)})
    except MemoryError:
        finish(job, {"error": "The server ran out of memory. Your work is saved. Ask for less."})
    except Cancelled:
        pass


if __name__ == "__main__":
    function_name, job_id, visitor, parent = sys.argv[1:]
    if sys.platform != "win32":  # There a process never gets another parent.
        threading.Thread(target=_end_with, args=[int(parent)], daemon=True).start()
    own = Job(Home.of(visitor or None), job_id, QUEUE)
    _work(own, function_name, sys.stdin.buffer.read().decode())
    own.end()  # Leaving takes a while, in which the job would keep the user's next one out.
