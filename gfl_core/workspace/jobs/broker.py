"""Jobs on Celery, from the replica that sends one to the worker that runs it."""

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from gfl_core.support.environment import broker_url
from gfl_core.workspace.home import Home
from gfl_core.workspace.jobs.kinds import KINDS, VALIDATION
from gfl_core.workspace.jobs.progress import Job
from gfl_core.workspace.jobs.runner import QUEUE, supervise

BROKER_ERRORS = (OperationalError, RedisError, OSError)

app = Celery("tailfuse", broker=broker_url())
app.conf.update(
    accept_content=["json"],
    task_default_queue="tailfuse",
    task_ignore_result=True,
    # A worker takes a job only when it can start it. One held in reserve would wait behind a long
    # job while other workers idle, and be lost with its worker until the broker's hour is up.
    worker_prefetch_multiplier=1,
    worker_disable_prefetch=True,
    # A job that killed its worker is not tried again: the user is told, and decides.
    task_acks_late=False,
    # A page waits for the answer, so a lost broker must be told soon. Workers keep trying.
    task_publish_retry_policy={"max_retries": 1, "interval_start": 0},
    broker_transport_options={
        "max_retries": 1,
        "socket_connect_timeout": 3,
        "socket_timeout": 10,
        "socket_keepalive": True,
    },
    broker_channel_error_retry=True,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
)


def _run_job(visitor: str | None, job_id: str, kind: str, request: str) -> None:
    supervise(Job(Home.of(visitor), job_id, QUEUE), KINDS[kind], request)


def _validate(visitor: str | None, job_id: str, request: str) -> None:
    _run_job(visitor, job_id, VALIDATION.name, request)


run_job = app.task(name="tailfuse.job")(_run_job)
# What replicas of release 0.1.0 send, which may still wait in the queue after an upgrade.
app.task(name="tailfuse.validate")(_validate)


def broker_answers() -> bool:
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except BROKER_ERRORS:
        return False
    return True
