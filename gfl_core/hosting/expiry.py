"""What a running server clears away: the data of visitors who stay away, and dead jobs."""

from gfl_core.support import limits
from gfl_core.support.environment import data_root
from gfl_core.support.held_files import remove
from gfl_core.workspace.deletion import DAY, idle_seconds
from gfl_core.workspace.home import VISITORS, is_token
from gfl_core.workspace.jobs.progress import running_folder


def expire_visitors() -> int:
    """Returns how many visitors' data were removed."""
    expired = [
        folder
        for folder in (data_root() / VISITORS).glob("*")
        if is_token(folder.name) and idle_seconds(folder) > limits.KEEP_DAYS.value * DAY
    ]
    for folder in expired:
        remove(folder)
    return len(expired)


def forget_dead_jobs() -> None:
    """A killed process leaves its progress file behind."""
    for path in running_folder("").glob("*/*-*"):
        if idle_seconds(path) > DAY:
            remove(path, seconds=0)
