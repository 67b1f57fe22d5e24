"""A project as one file: a zip of JSON, NumPy arrays and CSV. docs/projects.md has the format."""

import io
import os
import zipfile
import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from gfl_core.exports.plain_text import csv_text
from gfl_core.records.model import Records
from gfl_core.settings import Settings
from gfl_core.support import limits
from gfl_core.support.messages import InputError, Note, counted, listed, quoted
from gfl_core.support.version import __version__
from gfl_core.workspace.dataset_format import read_dataset, write_dataset
from gfl_core.workspace.datasets import Dataset
from gfl_core.workspace.documents import (
    ATLAS_FORMAT,
    DURATIONS_FORMAT,
    FORMAT_VERSION,
    MAXIMA_FORMAT,
    NEWEST_FORMAT,
    Project,
    State,
    parse,
)
from gfl_core.workspace.sites import site_levels
from gfl_core.workspace.states import covariate_for, resolve, result_for

SUFFIX = ".tailfuse"
_DESCRIPTION = "project.json"
_CHECKED = ["return_level", "lower", "upper"]
_SAME_WITHIN = 1e-4
_DAMAGE = (
    *(OSError, EOFError, ValueError, TypeError, RuntimeError, MemoryError, SyntaxError),
    *(zipfile.BadZipFile, zlib.error),
)


class _Described(Project):
    tailfuse: str


@dataclass(frozen=True, eq=False)
class ProjectFile:
    """The levels are as they were saved, by position in `project.states`, where there were any."""

    project: Project
    datasets: Mapping[str, Dataset]
    version: str
    levels: Mapping[int, pd.DataFrame]
    levels_at_sites: Mapping[int, pd.DataFrame]

    def position_of(self, scenario: str | None) -> int:
        names = [None, *(each.name for each in self.project.scenarios)]
        if scenario not in names:
            known = listed([quoted(each.name) for each in self.project.scenarios], 10) or "none"
            raise InputError(
                f"The project has no scenario {quoted(scenario or '')}. It has: {known}."
            )
        return names.index(scenario)

    def drift(self, position: int) -> list[Note]:
        """A warning if this TailFuse does not get the levels that were saved."""
        state, notes = self.project.states[position], []
        dataset = self.datasets[state.dataset]
        if position in self.levels:
            differs = _differs(_result(dataset, state), self.levels[position])
            notes += self._warning(position, int(differs.sum()), "station", _result_name(position))
        if position in self.levels_at_sites:
            now = site_levels(dataset, state, self.project.sites)
            moved = now["point"][_differs(now, self.levels_at_sites[position])]
            notes += self._warning(position, moved.nunique(), "site", _sites_name(position))
        return notes

    def _warning(self, position: int, count: int, noun: str, member: str) -> list[Note]:
        whose = quoted(self.project.scenarios[position - 1].name) if position else "the project"
        text = (
            f"At {counted(count, noun)} the levels of {whose} differ from those that TailFuse "
            f"{self.version} saved. Those are in {member}, inside the file, which is a zip."
        )
        return [Note("levels-differ", text)] if count else []


def _differs(now: pd.DataFrame, saved: pd.DataFrame) -> Any:
    if len(saved) != len(now):
        return np.ones(len(now), dtype=bool)
    return ~np.isclose(now[_CHECKED], saved[_CHECKED], _SAME_WITHIN, equal_nan=True).all(axis=1)


def write_project(stream: IO[bytes], project: Project, datasets: Mapping[str, Dataset]) -> None:
    fields = project.model_dump(exclude={"validation"})
    described = _Described(**fields, tailfuse=__version__).in_oldest_format()
    formats = (_format_for(datasets[name]) for name in project.datasets)
    described = described.model_copy(update={"format": max(described.format, *formats)})
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:

        def create(folder: str, name: str) -> IO[bytes]:
            return archive.open(f"data/{folder}/{name}", "w", force_zip64=True)

        with archive.open(_DESCRIPTION, "w") as member:
            member.write(described.model_dump_json(indent=1, exclude={"validation"}).encode())
        for name in project.datasets:
            write_dataset(replace(datasets[name], plan=()), partial(create, name))
        for position, state in enumerate(project.states):
            # Settings that cannot be fitted are saved all the same.
            with suppress(InputError):
                table = csv_text(_result(datasets[state.dataset], state))
                archive.writestr(_result_name(position), table)
                if project.sites:
                    table = csv_text(site_levels(datasets[state.dataset], state, project.sites))
                    archive.writestr(_sites_name(position), table)


def _format_for(dataset: Dataset) -> int:
    if dataset.records.windows:
        return DURATIONS_FORMAT
    if dataset.records.kind != "daily":
        return MAXIMA_FORMAT
    return ATLAS_FORMAT if dataset.boundary or dataset.covariate else FORMAT_VERSION


def is_project_file(path: Path, name: str) -> bool:
    """By its ending or, since mail programs rename files, by its first member."""
    with suppress(OSError), path.open("rb") as stream:
        start = stream.read(30 + len(_DESCRIPTION))
        if start.startswith(b"PK\x03\x04") and start[30:] == _DESCRIPTION.encode():
            return True
    return name.lower().endswith(SUFFIX)


def check_alone(more_was_given: bool) -> None:
    if more_was_given:
        raise InputError(
            "A project holds its data as they were read. Give it alone, without further files or "
            "reading options."
        )


def read_project(
    file: str | os.PathLike[str], scenario: str | None = None
) -> tuple[Records, Settings]:
    """The data and settings of a project file, or of one of its scenarios, for `analyse`."""
    opened = read_project_file(Path(file), Path(file).name)
    state = opened.project.states[opened.position_of(scenario)]
    dataset = opened.datasets[state.dataset]
    records, settings = resolve(dataset, state)
    if covariate_for(dataset, state):
        text = "The project's atlas has a covariate. Pass read_atlas_inputs(file).covariate to it."
        records = replace(records, notes=(*records.notes, Note("project-covariate", text)))
    return records, settings


def read_project_file(path: Path, name: str) -> ProjectFile:
    if not path.is_file():
        raise InputError(f"{path}: cannot be opened (no such file). Check the path.")
    try:
        with zipfile.ZipFile(path) as archive:
            return _read(archive, name)
    except InputError:
        raise
    except KeyError:
        fault = "a part is missing"
    except _DAMAGE as error:
        fault = str(error)[:200] if type(error) is ValueError else "it is cut off or corrupt"
    raise InputError(
        f"{name}: this is a damaged project file, or none at all ({fault}). Use another copy."
    )


def _read(archive: zipfile.ZipFile, name: str) -> ProjectFile:
    unpacked = sum(member.file_size for member in archive.infolist())
    limits.UNPACKED_MB.check(unpacked / limits.MB, name, "Save it with fewer data sets")
    described = parse(_Described, archive.read(_DESCRIPTION), name, NEWEST_FORMAT)
    project = Project(**described.model_dump(exclude={"tailfuse", "validation"}))

    def opened(folder: str, member: str) -> IO[bytes]:
        return archive.open(f"data/{folder}/{member}")

    datasets = {
        folder: replace(read_dataset(partial(opened, folder)), plan=())
        for folder in project.datasets
    }
    levels, levels_at_sites = (
        {
            position: pd.read_csv(io.BytesIO(archive.read(member)), usecols=_CHECKED, dtype=float)
            for position in range(len(project.states))
            if (member := member_of(position)) in archive.namelist()
        }
        for member_of in (_result_name, _sites_name)
    )
    return ProjectFile(project, datasets, described.tailfuse[:20], levels, levels_at_sites)


def _result(dataset: Dataset, state: State) -> pd.DataFrame:
    return result_for(dataset, state).stations


def _result_name(position: int) -> str:
    return f"results/scenario-{position}.csv" if position else "results/current.csv"


def _sites_name(position: int) -> str:
    return _result_name(position).replace(".csv", "-sites.csv")
