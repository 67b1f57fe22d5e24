"""New stored projects, from a project file or from files named on the command line."""

import logging
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from gfl_core.reading.batches import batch_of, plain_questions, read_batch
from gfl_core.reading.options import ReadOptions, gives_options
from gfl_core.reading.readers.sources import Budget, File
from gfl_core.support.messages import InputError, Note, counted
from gfl_core.support.version import __version__
from gfl_core.workspace.datasets import Dataset, assemble
from gfl_core.workspace.documents import Project, State
from gfl_core.workspace.home import Home
from gfl_core.workspace.project_file import (
    ProjectFile,
    check_alone,
    is_project_file,
    read_project_file,
)
from gfl_core.workspace.projects import Saved, save_project
from gfl_core.workspace.store import save_dataset
from gfl_core.workspace.uploads import save_upload


def import_project(home: Home, opened: ProjectFile) -> tuple[Saved, list[Note]]:
    """Under new ids, so that nothing stored is touched. The notes warn of changed levels."""
    # Within one version, the current result speaks for the scenarios.
    checked = 1 if opened.version == __version__ else len(opened.project.states)
    notes = []
    for position in range(checked):
        try:
            notes += opened.drift(position)
        except InputError as error:
            notes.append(Note("levels-differ", f"A saved result cannot be fitted again. {error}"))
    ids = {name: save_dataset(home, dataset) for name, dataset in opened.datasets.items()}
    fields = opened.project.model_dump()
    for state in (fields["current"], *(scenario["state"] for scenario in fields["scenarios"])):
        state["dataset"] = ids[state["dataset"]]
    return save_project(home, Project(**fields)), notes


def project_maker(
    paths: Sequence[Path], stations: Path | None, options: dict[str, Any]
) -> Callable[[Home], Saved]:
    """Reads the files now, so that a fault shows at once. The function stores them as a project."""
    if is_project_file(paths[0], paths[0].name):
        check_alone(len(paths) > 1 or bool(stations) or gives_options(options))
        opened = read_project_file(paths[0], paths[0].name)

        def from_project(home: Home) -> Saved:
            saved, notes = import_project(home, opened)
            for note in notes:
                logging.getLogger(__name__).warning(note.text)
            return saved

        return from_project

    batch = batch_of(paths, stations, ReadOptions(**options))
    with plain_questions():
        dataset = assemble(read_batch(batch, 0, Budget()), [batch], [])

    def from_files(home: Home) -> Saved:
        # As if they had been uploaded, so that the page can correct or add to them.
        plan = ({"upload": save_upload(home, _opened(batch.files)), "options": options},)
        state = State(
            dataset=save_dataset(home, replace(dataset, plan=plan)),
            unit=dataset.records.unit or "mm",
            use_edges=dataset.edges is not None,
        )
        return save_project(home, Project(name=name_for(batch.files, dataset), current=state))

    return from_files


def name_for(files: Sequence[File], dataset: Dataset) -> str:
    """After the largest file of data, which holds the observations."""
    for_atlas = {each.name.split("/")[0] for each in (dataset.boundary, dataset.covariate) if each}
    largest = max(files, key=lambda file: (file.name not in for_atlas, file.path.stat().st_size))
    stem = re.sub(r"(\.\w{1,8}){1,2}$", "", largest.name)
    return f"{stem[:80]}, {counted(len(dataset.records.ids), 'station')}"


def _opened(files: Sequence[File]) -> Iterator[tuple[str, IO[bytes]]]:
    for file in files:
        with file.path.open("rb") as stream:
            yield file.name, stream
