"""The project's own settings, plus a way for a test to make a job last as long as it likes.

While HOLD_FILE exists, a job waits, and marks its process with an empty file beside that one.
"""

import os
import runpy
import time
from contextlib import contextmanager
from pathlib import Path

from gfl_core.workspace.jobs import progress as jobs

_project = runpy.run_path("gunicorn.conf.py")
threads, timeout = _project["threads"], _project["timeout"]
_tracked = jobs.tracked


@contextmanager
def _held(job):
    with _tracked(job) as report:

        def report_until_released(done, total):
            report(done, total)
            hold = Path(os.environ["HOLD_FILE"])
            while done and hold.exists():
                hold.with_suffix(f".{os.getpid()}").touch()
                time.sleep(0.05)
                report(done, total)

        yield report and report_until_released


jobs.tracked = _held
