import pytest

from gfl_core.workspace.home import Home
from gfl_core.workspace.jobs import progress as jobs


def test_a_job_reports_progress_until_it_is_cancelled():
    job = jobs.Job(Home.of(), "a" * 32)
    with jobs.tracked(job) as progress:
        progress(1, 4)
        assert job.share_done() == 0.25
        job.end()
        with pytest.raises(jobs.Cancelled):
            progress(2, 4)
    assert job.share_done() is None
