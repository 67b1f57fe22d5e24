"""The Celery worker, under the name that compose files use: `celery -A` this module."""

from gfl_core.workspace.jobs.broker import app

__all__ = ["app"]
