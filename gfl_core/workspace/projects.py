"""Projects on disk. Each has a revision, so that two tabs cannot overwrite each other."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

from gfl_core.support import limits
from gfl_core.support.held_files import patiently
from gfl_core.support.messages import InputError
from gfl_core.workspace.documents import FORMAT_VERSION, NEWEST_FORMAT, Document, Project, parse
from gfl_core.workspace.files import IN_USE, new_file, storing
from gfl_core.workspace.home import Home, is_token, new_token
from gfl_core.workspace.quota import check_room
from gfl_core.workspace.store import has_dataset


class _Revision(Document):
    format: int = FORMAT_VERSION
    revision: str
    project: Project


@dataclass(frozen=True)
class Saved:
    """`time` is in seconds since 1970."""

    id: str
    revision: str
    project: Project
    time: float


def save_project(
    home: Home,
    project: Project,
    project_id: str | None = None,
    revision: str | None = None,
    known_revisions: Collection[str] = (),
) -> Saved:
    """If the stored project has a revision unknown to the caller, a copy is saved beside it."""
    project_id, revision = project_id or new_token(), revision or new_token()
    project = project.in_oldest_format()
    with storing(), home.lock():
        if not all(has_dataset(home, dataset) for dataset in project.datasets):
            raise InputError("The data of this project have been deleted, so it cannot be saved.")
        path = home.place("projects", project_id, ".json")
        if path.exists() and not _has_revision(path, {revision, *known_revisions}):
            # A request that is sent again must not make a second copy.
            path = home.place("projects", revision, ".json")
            project = project.model_copy(update={"name": f"{project.name[:110]} (copy)"})
        stored = _Revision(format=project.format, revision=revision, project=project)
        content = stored.model_dump_json().encode()
        if not path.exists():
            check_room(home, len(content))
            check_project_count(home)
        with new_file(path) as stream:
            stream.write(content)
        return Saved(path.stem, revision, project, patiently(path.stat).st_mtime)


def check_project_count(home: Home) -> None:
    """That there is room for one more."""
    if home.visitor:
        count = len(project_ids(home)) + 1
        limits.PROJECTS.check(count, "Your projects", "Delete one on the Data tab")


def load_project(home: Home, project_id: str) -> Saved:
    try:
        return _read(home.find("projects", project_id, ".json"))
    except FileNotFoundError:
        raise InputError(
            "That project is not here: it has been deleted, or belongs to another browser."
        ) from None
    except InputError:
        raise
    except PermissionError:
        raise InputError(f"That project's file {IN_USE}. Try again later.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"That project is damaged ({error}). Open another.") from None


def project_ids(home: Home) -> list[str]:
    """The last changed comes first."""
    return [path.stem for _, path in sorted(_dated_files(home), reverse=True)]


def _dated_files(home: Home) -> Iterator[tuple[int, Path]]:
    for path in (home.root / "projects").glob("*.json"):
        try:
            if is_token(path.stem):
                yield patiently(path.stat).st_mtime_ns, path
        except FileNotFoundError:
            continue


def _read(path: Path) -> Saved:
    stored = parse(_Revision, patiently(path.read_bytes), "That project", NEWEST_FORMAT)
    return Saved(path.stem, stored.revision, stored.project, patiently(path.stat).st_mtime)


def _has_revision(path: Path, revisions: Collection[str]) -> bool:
    try:
        return _read(path).revision in revisions
    except ValueError:
        return False
