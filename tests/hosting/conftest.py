import shutil
import sys
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from tests.fetching.mirror import Mirror
from tests.fetching.small_archive import small_bucket
from tests.servers import GUNICORN, Server


@pytest.fixture(scope="module")
def team(tmp_path_factory):
    """As compose.yaml has it: two replicas, a Celery worker and Redis, on one folder."""
    if not shutil.which("redis-server"):
        pytest.skip("There is no redis-server on the path")
    folder = tmp_path_factory.mktemp("team")
    with ExitStack() as running:
        command = ["redis-server", "--bind", "127.0.0.1", "--port", "{port}", "--save", ""]
        redis = running.enter_context(Server(command, folder, cwd=folder))
        environment = {
            "TAILFUSE_BROKER_URL": f"redis://127.0.0.1:{redis.port}/0",
            "TAILFUSE_GHCN_URL": running.enter_context(Mirror(small_bucket())).url,
            "TAILFUSE_MAX_SILENCE_SECONDS": "12",
            "TAILFUSE_MAX_JOBS": "3",
        }
        celery = [
            sys.executable,
            "-m",
            "celery",
            "-A",
            "gfl_core.workspace.worker",
            "worker",
            "-c1",
        ]
        first, second, worker = (
            running.enter_context(Server(command, folder, **environment))
            for command in (GUNICORN, GUNICORN, celery)
        )
        yield SimpleNamespace(first=first, second=second, worker=worker, redis=redis, folder=folder)
