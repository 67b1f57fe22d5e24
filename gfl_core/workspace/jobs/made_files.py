"""A file that a job has made. It waits on the disk until it has been downloaded whole."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from gfl_core.support import limits
from gfl_core.support.held_files import patiently
from gfl_core.support.messages import InputError
from gfl_core.workspace.files import new_file, storing
from gfl_core.workspace.home import Home, new_token
from gfl_core.workspace.jobs.queue import stored_outcome
from gfl_core.workspace.quota import check_room


def keep_file(home: Home, name: str, content: bytes) -> dict[str, Any]:
    """Returns its part of the job's outcome."""
    check_room(home, len(content))
    token = new_token()
    with storing(), new_file(home.place("jobs", token, ".file")) as stream:
        stream.write(content)
    return {"name": name, "file": token}


def take_file(home: Home, job_id: str) -> tuple[str, int, Iterator[bytes]]:
    """Its name, size and content. That comes in parts, since a grid can have hundreds of MB."""
    try:
        found = stored_outcome(home, job_id)
        path = home.find("jobs", found["file"], ".file")
        return found["name"], path.stat().st_size, _parts(path)
    except (KeyError, FileNotFoundError):
        raise InputError("That file is no longer here. Make it again.") from None


def _parts(path: Path) -> Iterator[bytes]:
    with patiently(lambda: path.open("rb")) as stream:
        yield from iter(partial(stream.read, limits.MB), b"")
    with suppress(OSError):
        path.unlink()
