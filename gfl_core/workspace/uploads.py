"""Uploaded files, kept so that they can be read again with other answers or further files."""

import json
import re
import secrets
import shutil
from collections.abc import Iterable
from typing import IO, Any

from gfl_core.messages import InputError
from gfl_core.records.options import ReadOptions
from gfl_core.records.readers.sources import File
from gfl_core.records.reading import Batch, BatchQuestion, read_batches
from gfl_core.workspace.datasets import Dataset, Plan, assemble
from gfl_core.workspace.store import data_folder, is_token, new_folder


def save_upload(files: Iterable[tuple[str, IO[bytes]]]) -> str:
    """Files are stored under their number; their names are only ever shown."""
    upload, names = secrets.token_hex(16), []
    with new_folder("uploads", upload) as folder:
        for number, (name, stream) in enumerate(files):
            with (folder / str(number)).open("wb") as copy:
                shutil.copyfileobj(stream, copy)
            names.append(name)
        (folder / "names.json").write_text(json.dumps(names))
    return upload


def discard_upload(upload: str) -> None:
    if is_token(upload):
        shutil.rmtree(data_folder("uploads") / upload, ignore_errors=True)


def files_of(upload: str) -> list[File]:
    try:
        folder = data_folder("uploads") / (upload if is_token(upload) else "none")
        names = json.loads((folder / "names.json").read_text())
    except (OSError, ValueError):
        raise InputError("The uploaded files are gone. Upload them again.") from None
    return [File(folder / str(number), name) for number, name in enumerate(names)]


def read_plan(plan: Plan, replacing: bool = False) -> Dataset:
    """With `replacing`, observations in the last upload take the place of all before it."""
    if replacing:
        try:
            latest = [_batch(plan[-1])]
            readings = read_batches(latest)
            if any(reading.records for _, reading in readings):
                return assemble(readings, latest, plan[-1:])
        except BatchQuestion as asked:
            raise BatchQuestion(asked.question, len(plan) - 1) from None
    batches = [_batch(step) for step in plan]
    return assemble(read_batches(batches), batches, plan)


def answered(plan: Plan, batch: int, option: str, answer: Any) -> Plan:
    """The plan, with the answer to a question among that batch's options."""
    options = plan[batch]["options"]
    if option == "match":
        answer = [*options.get("match", []), answer]
    elif option == "swap_coordinates":
        answer = True
    elif option == "epsg":
        answer = int(code[0]) if (code := re.search("[0-9]{4,6}", str(answer))) else None
    return [
        *plan[:batch],
        {**plan[batch], "options": {**options, option: answer}},
        *plan[batch + 1 :],
    ]


def first_lines(upload: str, problem: str) -> str:
    """Of the file that a question is about, if it is plain text."""
    files = files_of(upload)
    file = next((file for file in files if problem.startswith(file.name)), files[0])
    with file.path.open("rb") as stream:
        start = stream.read(2**16)
    lines = [] if b"\0" in start else start.decode("utf-8-sig", "replace").splitlines()
    return "\n".join(line[:140] for line in lines[:5])


def _batch(step: dict[str, Any]) -> Batch:
    return Batch(files_of(step["upload"]), ReadOptions(**step["options"]))
