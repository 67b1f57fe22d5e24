"""The Celery worker: `celery -A gfl_core.workspace.worker worker`."""

import os

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from gfl_core.workspace.home import Home
from gfl_core.workspace.jobs.progress import Job
from gfl_core.workspace.jobs.runner import QUEUE, supervise

BROKER_ERRORS = (OperationalError, RedisError, OSError)

app = Celery("tailfuse", broker=os.environ.get("TAILFUSE_BROKER_URL"))
app.conf.update(
    accept_content=["json"],
    task_default_queue="tailfuse",
    task_ignore_result=True,
    worker_prefetch_multiplier=1,
    # A page waits for the answer, so a lost broker must be told soon. Workers keep trying.
    task_publish_retry_policy={"max_retries": 1, "interval_start": 0},
    broker_transport_options={"max_retries": 1, "socket_connect_timeout": 3, "socket_timeout": 10},
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
)


def _validate(visitor: str | None, job_id: str, state_json: str) -> None:
    supervise(Job(Home.of(visitor), job_id, QUEUE), state_json)


validate = app.task(name="tailfuse.validate")(_validate)


def broker_answers() -> bool:
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except BROKER_ERRORS:
        return False
    return True
