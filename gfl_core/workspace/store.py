"""Data sets on disk, each under an unguessable id, so that every worker sees the same ones."""

import json
import os
import re
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

import numpy as np
from platformdirs import user_data_path

from gfl_core.messages import InputError, Note
from gfl_core.records.model import Dropped, Records
from gfl_core.workspace.datasets import Dataset

FORMAT_VERSION = 1
_ARRAYS = ("dates", "values", "lon", "lat")


def data_folder(part: str) -> Path:
    """A private folder inside TAILFUSE_DATA_DIR, or inside the user's data folder."""
    root = os.environ.get("TAILFUSE_DATA_DIR") or user_data_path("tailfuse", appauthor=False)
    folder = Path(root) / part
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def is_token(text: object) -> bool:
    """Only text of this form ever becomes part of a path."""
    return isinstance(text, str) and re.fullmatch("[0-9a-f]{32}", text) is not None


@contextmanager
def new_folder(part: str, name: str) -> Iterator[Path]:
    """A folder to fill, which appears under its name only when it is complete."""
    try:
        with tempfile.TemporaryDirectory(dir=data_folder(part), prefix=".") as scratch:
            draft = Path(scratch) / name
            draft.mkdir()
            yield draft
            draft.rename(data_folder(part) / name)
    except OSError as error:
        raise InputError(
            f"The data could not be stored ({error.strerror or error}). Free some disk space, or "
            "set TAILFUSE_DATA_DIR to a folder that can be written."
        ) from None


def save_dataset(dataset: Dataset) -> str:
    records, dataset_id = dataset.records, secrets.token_hex(16)
    description = {
        "format": FORMAT_VERSION,
        "ids": records.ids,
        "names": records.names,
        "unit": records.unit,
        "notes": [asdict(note) for note in records.notes],
        "dropped": records.dropped,
        "files": dataset.files,
        "edges": dataset.edges,
        "plan": dataset.plan,
    }
    with new_folder("datasets", dataset_id) as folder:
        for name in _ARRAYS:
            np.save(folder / f"{name}.npy", getattr(records, name), allow_pickle=False)
        (folder / "dataset.json").write_text(json.dumps(description), encoding="utf-8")
    return dataset_id


def load_dataset(dataset_id: str) -> Dataset:
    gone = InputError("The stored data are missing or damaged. Upload the files again.")
    if not is_token(dataset_id):
        raise gone
    try:
        folder = data_folder("datasets") / dataset_id
        stored = json.loads((folder / "dataset.json").read_text(encoding="utf-8"))
        arrays = {name: np.load(folder / f"{name}.npy", allow_pickle=False) for name in _ARRAYS}
    except (OSError, ValueError, EOFError):
        raise gone from None
    if stored["format"] > FORMAT_VERSION:
        raise InputError(
            "These data were stored by a newer TailFuse. Upgrade, or upload them again."
        )
    records = Records(
        ids=tuple(stored["ids"]),
        names=tuple(stored["names"]),
        unit=stored["unit"],
        notes=tuple(Note(**note) for note in stored["notes"]),
        dropped=tuple(Dropped(*entry) for entry in stored["dropped"]),
        **arrays,
    )
    edges = stored["edges"] and tuple(map(tuple, stored["edges"]))
    return Dataset(records, tuple(map(tuple, stored["files"])), edges, tuple(stored["plan"]))
