"""Deleting projects with what only they use, and leftovers."""

import json
import os
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from gfl_core.support.caching import clear_cache
from gfl_core.support.environment import downloads_folder
from gfl_core.support.held_files import patiently, remove
from gfl_core.support.messages import InputError
from gfl_core.workspace.files import IN_USE, storing
from gfl_core.workspace.home import Home
from gfl_core.workspace.projects import load_project, project_ids

DAY = 24 * 3600
_PARTS = ("datasets", "uploads", "jobs")
# An open tab may still show data that its project has moved on from.
_LEFTOVER_SECONDS = 2 * DAY


def delete_project(home: Home, project_id: str) -> None:
    with storing(), home.lock():
        own = _in_use(home, [project_id]) or set()
        with suppress(FileNotFoundError):
            _delete([home.find("projects", project_id, ".json")])
        if (others := _in_use(home, project_ids(home))) is not None:
            for path in _stored(home):
                if path.stem in own - others:
                    remove(path)
    clear_cache()


def delete_everything(home: Home) -> None:
    with storing(), home.lock():
        _delete([home.root / "projects"])  # First, so that none is left without its data.
        if home.visitor is None:  # Hosted, the downloads are everyone's.
            remove(downloads_folder())
        try:
            _delete([home.root / part for part in _PARTS])
        finally:
            clear_cache()


def _delete(paths: Iterable[Path]) -> None:
    """The user must not believe that something is gone which is not."""
    if [path for path in paths if not remove(path)]:
        raise InputError(f"Not all could be deleted, since a file {IN_USE}. Try again later.")


def note_visit(home: Home) -> None:
    if home.visitor and home.root.exists():
        with suppress(OSError):
            os.utime(home.root)


def sweep(home: Home) -> None:
    """Remove what no project uses: abandoned uploads, data read again, half-written files."""
    if not home.root.exists():
        return
    with suppress(OSError), home.lock():
        if (used := _in_use(home, project_ids(home))) is not None:
            for path in (*_stored(home), *(home.root / "projects").glob(".*")):
                if path.stem not in used and idle_seconds(path) > _LEFTOVER_SECONDS:
                    remove(path, seconds=0)  # The page waits, and the next visit sweeps again.


def _stored(home: Home) -> list[Path]:
    return [path for part in _PARTS for path in (home.root / part).glob("*")]


def _in_use(home: Home, projects: Iterable[str]) -> set[str] | None:
    """Ids of data sets, uploads and jobs. None if a file cannot be read: then all must stay."""
    used, waiting = set(), []
    for project_id in projects:
        try:
            project = load_project(home, project_id).project
        except InputError:
            return None
        waiting += project.datasets
        waiting += [project.validation.job] if project.validation else []
    while waiting:
        if (token := waiting.pop()) not in used:
            used.add(token)
            try:
                description = home.find("datasets", token) / "dataset.json"
                plan = json.loads(patiently(description.read_bytes))["plan"]
                waiting += [step.get("upload") or step["dataset"] for step in plan]
            except PermissionError:
                return None
            except (FileNotFoundError, ValueError, KeyError):
                continue
    return used


def idle_seconds(path: Path) -> float:
    try:
        return time.time() - path.stat().st_mtime
    except (FileNotFoundError, PermissionError):
        return 0
