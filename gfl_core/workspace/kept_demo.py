"""The demo, kept in the user's cache folder: making it takes as long as fitting it."""

import hashlib
from contextlib import suppress
from functools import cache
from importlib.resources import files
from pathlib import Path
from zipfile import BadZipFile

import numpy as np
from platformdirs import user_cache_path

from gfl_core.records.model import Records
from gfl_core.simulation.demo import TRUE_SHAPES, Demo, demo_network
from gfl_core.support.source_digest import source_digest
from gfl_core.support.version import __version__
from gfl_core.workspace.files import new_file


@cache
def kept_demo() -> Demo:
    """Made anew if the copy is missing, damaged, or of other code."""
    path, recipe = user_cache_path("tailfuse", appauthor=False) / "demo.npz", _recipe()
    with suppress(OSError, ValueError, KeyError, EOFError, BadZipFile):
        return _read(path, recipe)
    demo = demo_network()
    with suppress(OSError):
        _write(path, recipe, demo)
    return demo


def _recipe() -> str:
    digest = hashlib.sha256(f"{__version__} {np.__version__}".encode())
    digest.update(source_digest(Demo.__module__).encode())
    digest.update(files("gfl_core.simulation").joinpath("japan.json").read_bytes())
    return digest.hexdigest()


def _read(path: Path, recipe: str) -> Demo:
    with path.open("rb") as stream, np.load(stream) as kept:
        if kept["recipe"] != recipe:
            raise ValueError("other code made it")
        ids, names = (tuple(kept[name].tolist()) for name in ("ids", "names"))
        values = kept["values"].astype(float)
        records = Records(kept["dates"], values, ids, names, kept["lon"], kept["lat"], "mm")
        return Demo(records, kept["regions"], TRUE_SHAPES[kept["regions"]])


def _write(path: Path, recipe: str, demo: Demo) -> None:
    arrays = {name: getattr(demo.records, name) for name in ("dates", "ids", "names", "lon", "lat")}
    # Half millimetres lose nothing in single precision.
    arrays["values"] = demo.records.values.astype(np.float32)
    path.parent.mkdir(parents=True, exist_ok=True)
    with new_file(path) as stream:
        np.savez(stream, recipe=recipe, regions=demo.regions, **arrays)
