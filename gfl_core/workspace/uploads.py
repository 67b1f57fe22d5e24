"""Uploaded files, kept so that they can be read again with other answers or further files."""

import json
import re
import shutil
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import IO, Any

from gfl_core.reading.batches import Batch, BatchQuestion, read_batch
from gfl_core.reading.joining import as_reading
from gfl_core.reading.options import FOR_EXTREMES, FOR_STEPS, ReadOptions
from gfl_core.reading.readers.numbers import typed_codes, typed_years
from gfl_core.reading.readers.outcome import Reading
from gfl_core.reading.readers.sources import Budget, File
from gfl_core.support.held_files import patiently, remove
from gfl_core.support.messages import InputError
from gfl_core.workspace.datasets import Dataset, Plan, assemble, atlas_files
from gfl_core.workspace.files import IN_USE, new_file, new_folder, storing
from gfl_core.workspace.home import Home, new_token
from gfl_core.workspace.states import records_in
from gfl_core.workspace.store import DEMO, dataset_of

_LATER_OPTIONS = FOR_EXTREMES + FOR_STEPS


def save_upload(home: Home, files: Iterable[tuple[str, IO[bytes]]]) -> str:
    """Files are stored under their number; their names are only ever shown."""
    upload, names = new_token(), []
    with storing(), new_folder(home.place("uploads", upload)) as folder:
        for number, (name, stream) in enumerate(files):
            with (folder / str(number)).open("wb") as copy:
                shutil.copyfileobj(stream, copy)
            names.append(name)
        with new_file(folder / "names.json") as index:
            index.write(json.dumps(names).encode())
    return upload


def discard_upload(home: Home, upload: str) -> None:
    with suppress(OSError):
        remove(home.find("uploads", upload))


def files_of(home: Home, upload: str) -> list[File]:
    try:
        folder = home.find("uploads", upload)
        names = json.loads(patiently((folder / "names.json").read_bytes))
    except PermissionError:
        raise InputError(f"An uploaded file {IN_USE}. Try again later.") from None
    except (OSError, ValueError):
        raise InputError("The uploaded files are gone. Upload them again.") from None
    return [File(folder / str(number), name) for number, name in enumerate(names)]


def plan_of(home: Home, dataset_id: str) -> Plan:
    """What further files are added to. Data from a project file come without their uploads."""
    with suppress(InputError):
        if dataset_id != DEMO:
            stored = {"dataset": dataset_id, "options": {}}
            return list(dataset_of(home, dataset_id).plan) or [stored]
    return []


def read_plan(home: Home, plan: Plan, replacing: bool = False, on_demo: bool = False) -> Dataset:
    """With `replacing`, observations in the last upload take the place of all before it.

    With `on_demo`, a boundary or a covariate that comes alone joins the demo.
    """
    budget, last = Budget(), len(plan) - 1

    def read(position: int) -> tuple[Batch, list[tuple[int, Reading]]]:
        step = plan[position]
        if "dataset" in step:
            stored = _as_reading(dataset_of(home, step["dataset"]), step["options"].get("unit"))
            return Batch([], ReadOptions()), [(position, stored)]
        batch = Batch(files_of(home, step["upload"]), ReadOptions(**step["options"]))
        return batch, read_batch(batch, position, budget)

    batch, newest = read(last)
    if kinds := _only_for_the_atlas(newest):
        plan = [*plan[:last], {**plan[last], "atlas": kinds}]
        if on_demo and not last:
            return _demo_with(home, newest, plan)
    if replacing and any(reading.records for _, reading in newest):
        try:
            return assemble([(0, reading) for _, reading in newest], [batch], plan[last:])
        except BatchQuestion as asked:
            raise BatchQuestion(asked.question, last) from None
    steps = [*map(read, range(last)), (batch, newest)]
    readings = [reading for _, own in steps for reading in own]
    dataset = assemble(readings, [batch for batch, _ in steps], plan)
    if "dataset" in plan[0]:
        base = dataset_of(home, plan[0]["dataset"])
        kept = ("edges", "boundary", "covariate")
        either: Any = {name: getattr(dataset, name) or getattr(base, name) for name in kept}
        dataset = replace(dataset, **either, synthetic=base.synthetic)
    return dataset


def _demo_with(home: Home, readings: list[tuple[int, Reading]], plan: Plan) -> Dataset:
    demo = dataset_of(home, DEMO)
    boundary, covariate = atlas_files(readings, demo.records)
    steps = ({"dataset": DEMO, "options": {}}, *plan)
    return replace(demo, plan=steps, boundary=boundary, covariate=covariate)


def _only_for_the_atlas(readings: list[tuple[int, Reading]]) -> list[str]:
    """Which of a boundary and a covariate they hold; neither if they hold data too."""
    if any(r.records or r.edges or r.sites is not None for _, r in readings):
        return []
    return [reading.how for _, reading in readings if reading.is_for_the_atlas]


def correctable_step(plan: Sequence[dict[str, Any]]) -> int | None:
    """The last upload of data. A boundary or a covariate added since must not stand in its way."""
    steps = [at for at, step in enumerate(plan) if "upload" in step and "atlas" not in step]
    return steps[-1] if steps else None


def _as_reading(dataset: Dataset, unit: str | None) -> Reading:
    records = records_in(dataset, unit) if unit else dataset.records
    if records.credits and len(dataset.files) == 1:
        return as_reading(records, *dataset.files[0])
    return as_reading(records, "The project file", "as it was saved")


def answered(plan: Plan, batch: int, option: str, answer: Any) -> Plan:
    """The plan, with the answer to a question among that batch's options."""
    options = plan[batch]["options"]
    if option in ("match", "role", "where"):
        answer = [*options.get(option, []), answer]
    elif option == "missing":
        answer = [*options.get(option, []), *typed_codes(answer)]
    elif option == "record_years":
        answer = typed_years(answer)
    elif option == "swap_coordinates":
        answer = True
    elif option == "epsg":
        answer = int(code[0]) if (code := re.search("[0-9]{4,6}", str(answer))) else None
    return with_options(plan, batch, {**options, option: answer})


def with_options(plan: Plan, batch: int, options: dict[str, Any]) -> Plan:
    # Even an empty one would keep older releases from reading the plan.
    options = {name: own for name, own in options.items() if own or name not in _LATER_OPTIONS}
    return [*plan[:batch], {**plan[batch], "options": options}, *plan[batch + 1 :]]


def batch_holding(home: Home, plan: Plan, table: str) -> int:
    """The last upload with a file from which the table of this name may have come."""
    for batch, step in reversed(list(enumerate(plan))):
        names = [file.name for file in files_of(home, step["upload"])] if "upload" in step else []
        if any(table == name or table.startswith((f"{name}/", f"{name} [")) for name in names):
            return batch
    raise InputError(f"{table}: this is not among the uploaded files. Upload it again.")


def first_lines(file: File | None) -> str:
    """Empty unless it is plain text."""
    if file is None:
        return ""
    with file.path.open("rb") as stream:
        start = stream.read(2**16)
    lines = [] if b"\0" in start else start.decode("utf-8-sig", "replace").splitlines()
    return "\n".join(line[:140] for line in lines[:5])
