import psutil
import pytest

from gfl_core import InputError
from gfl_core.workspace.home import Home, new_token
from gfl_core.workspace.jobs.kinds import VALIDATION, JobKind
from gfl_core.workspace.jobs.progress import WAITING
from gfl_core.workspace.jobs.queue import cancel_job, outcome, start_job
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
