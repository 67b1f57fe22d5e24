"""The commands in users' compose files, on the data folder that release 0.1.0 wrote."""

import json
import os
import shutil
import subprocess
import sys

import pytest
import requests
from celery import Celery

from tests.release.kept import ANSWERS, assert_holds
from tests.release.record import stored_answers
from tests.servers import GUNICORN, LOCAL, ROOT, Server, serving, wait_until
from tests.visitor import Visitor

pytestmark = pytest.mark.slow


def health_check(server, **environment):
    command = [sys.executable, "-m", "gfl_core.workspace.health_check", str(server.port)]
    return subprocess.run(command, cwd=ROOT, env=os.environ | environment).returncode


def test_a_local_users_folder_opens_whole(kept):
    with serving([*LOCAL, "--host", "127.0.0.1"], kept / "folder") as url:
        assert_holds(ANSWERS["local"], stored_answers(Visitor(url)))


def test_under_gunicorn_a_visitors_folder_opens_whole_and_the_health_check_answers(kept):
    hosting = {"TAILFUSE_PASSWORD": "secret", "TAILFUSE_URL_PREFIX": "/rain"}
    with Server(GUNICORN, kept / "folder", **hosting) as server:
        cookies = requests.cookies.cookiejar_from_dict(ANSWERS["cookies"])
        visitor = Visitor(f"{server.url}/rain", cookies=cookies, auth=("", "secret"))
        assert_holds(ANSWERS["hosted"], stored_answers(visitor))
        assert ANSWERS["health"].keys() <= visitor.ask("GET", "health").json().keys()
        assert health_check(server, **hosting) == 0
    assert health_check(server, **hosting) == 1


def test_the_celery_worker_runs_a_validation_that_the_release_left_in_the_queue(kept):
    if not shutil.which("redis-server"):
        pytest.skip("There is no redis-server on the path")
    folder, job = kept / "folder", "b" * 32
    project = ANSWERS["local"]["saved"]["project"]
    (folder / "running/queue" / f"local-{job}").write_text("-1.000")
    redis = ["redis-server", "--bind", "127.0.0.1", "--port", "{port}", "--save", ""]
    worker = [sys.executable, "-m", "celery", "-A", "gfl_core.workspace.worker", "worker", "-c1"]
    with Server(redis, folder, cwd=kept) as broker:
        address = f"redis://127.0.0.1:{broker.port}/0"
        with Celery(broker=address, set_as_current=False) as sender:
            arguments = [None, job, json.dumps(project["current"])]
            sender.send_task("tailfuse.validate", arguments, queue="tailfuse")
        with Server(worker, folder, TAILFUSE_BROKER_URL=address):
            wait_until((folder / "jobs" / f"{job}.json").exists, "the job ends")
    before, now = (
        json.loads((folder / "jobs" / f"{name}.json").read_text())
        for name in (project["validation"]["job"], job)
    )
    assert_holds(before, now)
