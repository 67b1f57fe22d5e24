"""How much is read and kept. Each limit is set by an environment variable."""

import os
from dataclasses import dataclass

from gfl_core.support.messages import InputError


class PastLimit(InputError):
    """No fault of one file, so it ends the whole work."""


@dataclass(frozen=True)
class Limit:
    variable: str
    default: int
    what: str

    @property
    def value(self) -> int:
        text = os.environ.get(self.variable, str(self.default))
        if not text.isdecimal():
            raise InputError(f"{self.variable} must be a whole number, not {text!r}.")
        return int(text)

    def check(self, amount: float, source: str, remedy: str) -> None:
        if amount > self.value:
            raise PastLimit(
                f"{source}: this is past the limit of {self.value:,} {self.what}. {remedy}, or "
                f"raise {self.variable}."
            )


UPLOAD_MB = Limit("TAILFUSE_MAX_UPLOAD_MB", 1024, "MB an upload")
UNPACKED_MB = Limit("TAILFUSE_MAX_UNPACKED_MB", 4096, "MB once unpacked")
STEPS_MB = Limit("TAILFUSE_MAX_STEPS_MB", 32_768, "MB of values finer than a day")
FILES = Limit("TAILFUSE_MAX_FILES", 50_000, "files")
STATIONS = Limit("TAILFUSE_MAX_STATIONS", 20_000, "stations")
CELLS = Limit("TAILFUSE_MAX_CELLS", 400_000_000, "station-days")
GRID_CELLS = Limit("TAILFUSE_MAX_GRID_CELLS", 2_000_000, "cells")
FETCH_GAUGES = Limit("TAILFUSE_MAX_FETCH_GAUGES", 1000, "gauges a fetch")
DOWNLOADS_MB = Limit("TAILFUSE_MAX_DOWNLOADS_MB", 1024, "MB of kept downloads")
CACHE_MB = Limit("TAILFUSE_MAX_CACHE_MB", 512, "MB of cache a process")
VISITOR_MB = Limit("TAILFUSE_MAX_VISITOR_MB", 8192, "MB a visitor")
DISK_MB = Limit("TAILFUSE_MAX_DISK_MB", 51_200, "MB for all visitors")
PROJECTS = Limit("TAILFUSE_MAX_PROJECTS", 200, "projects a visitor")
JOBS = Limit("TAILFUSE_MAX_JOBS", 8, "long jobs running or waiting")
JOB_SECONDS = Limit("TAILFUSE_MAX_JOB_SECONDS", 3600, "seconds a job")
JOB_NICENESS = Limit("TAILFUSE_JOB_NICENESS", 10, "steps of priority below the server")
REQUEST_CELLS = Limit("TAILFUSE_MAX_REQUEST_CELLS", 250_000, "cells in a request")
PROXIES = Limit("TAILFUSE_PROXIES", 0, "reverse proxies")
SILENCE_SECONDS = Limit("TAILFUSE_MAX_SILENCE_SECONDS", 30, "seconds without a sign of a job")
KEEP_DAYS = Limit("TAILFUSE_KEEP_DAYS", 30, "days since the last visit")
MB = 2**20
