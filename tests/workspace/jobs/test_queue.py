import sys

import psutil
import pytest

from gfl_core import InputError
from gfl_core.workspace.home import Home, new_token
from gfl_core.workspace.jobs.kinds import VALIDATION, JobKind
from gfl_core.workspace.jobs.progress import WAITING, Job
from gfl_core.workspace.jobs.queue import cancel_job, outcome, start_job
from gfl_core.workspace.jobs.runner import QUEUE, supervise
from tests.servers import wait_until

pytestmark = pytest.mark.slow
SHOUT, STALL = (
    JobKind(name, f"tests.workspace.jobs.errands:{name}") for name in ("shout", "stall")
)


def ending(home, kind, job):
    wait_until(lambda: "done" not in outcome(home, kind, job), "the job ends")
    return outcome(home, kind, job)


def test_jobs_of_any_kind_share_the_queue_its_progress_and_cancelling(tmp_path):
    home = Home.of(new_token())
    stalled, waiting = start_job(home, STALL, str(tmp_path / "pid")), start_job(home, SHOUT, "süd")
    wait_until(lambda: outcome(home, STALL, stalled) == {"done": 0.25}, "it reports")
    assert outcome(home, SHOUT, waiting) == {"done": WAITING}
    with pytest.raises(InputError, match="Too many long jobs"):
        start_job(home, VALIDATION, "{}")

    cancel_job(home, stalled)
    assert ending(home, STALL, stalled)["error"].startswith("The stall was cancelled")
    assert ending(home, SHOUT, waiting) == {"text": "SÜD", "visitor": home.visitor}
    assert not psutil.pid_exists(int((tmp_path / "pid").read_text()))
    assert "error" in outcome(Home.of(), SHOUT, waiting)


def test_a_jobs_refusal_reaches_the_user():
    job = start_job(Home.of(), SHOUT, "")
    assert ending(Home.of(), SHOUT, job) == {"error": "There is nothing to shout."}


@pytest.mark.skipif(sys.platform == "win32", reason="Priorities are not numbers there")
def test_a_hosted_job_gives_way_to_the_server_and_has_a_time_limit(tmp_path, monkeypatch):
    monkeypatch.setenv("TAILFUSE_JOB_NICENESS", "1")
    monkeypatch.setenv("TAILFUSE_MAX_JOB_SECONDS", "0")
    home, server = Home.of(new_token()), psutil.Process()
    others = set(server.children())
    job = start_job(home, STALL, str(tmp_path / "pid"))
    (process,) = wait_until(lambda: set(server.children()) - others, "it runs")
    wait_until(lambda: process.nice() == min(server.nice() + 1, 19), "it gives way")
    assert "stall was stopped: this is past the limit of 0 s" in ending(home, STALL, job)["error"]
    assert not process.is_running()


def test_a_job_that_the_broker_sends_again_is_left_to_the_worker_that_has_it():
    job = Job(Home.of(), new_token(), QUEUE)
    job.begin(0.5)
    supervise(job, SHOUT, "again")
    assert outcome(job.home, SHOUT, job.id) == {"done": 0.5}
