"""Data sets on disk, each under an unguessable id, so that every worker sees the same ones."""

import json
import os
import re
import secrets
import tempfile
from dataclasses import asdict
from pathlib import Path

import numpy as np
from platformdirs import user_data_path

from gfl_core.messages import InputError, Note
from gfl_core.records.model import Records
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


def save_dataset(dataset: Dataset) -> str:
    records, dataset_id = dataset.records, secrets.token_hex(16)
    description = {
        "format": FORMAT_VERSION,
        "ids": records.ids,
        "names": records.names,
        "notes": [asdict(note) for note in records.notes],
        "observation_files": dataset.observation_files,
        "station_file": dataset.station_file,
        "edge_file": dataset.edge_file,
        "edges": dataset.edges,
    }
    try:
        folder = data_folder("datasets")
        with tempfile.TemporaryDirectory(dir=folder, prefix=".") as scratch:
            draft = Path(scratch) / dataset_id
            draft.mkdir()
            for name in _ARRAYS:
                np.save(draft / f"{name}.npy", getattr(records, name), allow_pickle=False)
            (draft / "dataset.json").write_text(json.dumps(description), encoding="utf-8")
            draft.rename(folder / dataset_id)
    except OSError as error:
        raise InputError(
            f"The data could not be stored ({error.strerror or error}). Free some disk space, or "
            "set TAILFUSE_DATA_DIR to a folder that can be written."
        ) from None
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
    notes = tuple(Note(**note) for note in stored["notes"])
    return Dataset(
        Records(ids=tuple(stored["ids"]), names=tuple(stored["names"]), notes=notes, **arrays),
        tuple(stored["observation_files"]),
        stored["station_file"],
        stored["edge_file"],
        stored["edges"] and tuple((first, second) for first, second in stored["edges"]),
    )
