"""A data set as a description and NumPy arrays, in a folder or in a project file alike."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import IO, Any, Literal

import numpy as np
from numpy.lib.format import read_array, write_array

from gfl_core.records.model import Dropped, Records
from gfl_core.support import limits
from gfl_core.support.messages import Note
from gfl_core.workspace import atlas_format
from gfl_core.workspace.datasets import Dataset
from gfl_core.workspace.documents import FORMAT_VERSION, Document, parse

Opener = Callable[[str], AbstractContextManager[IO[bytes]]]
# Format 2 is format 1 with further reading options in its plan. It is written only if it has one.
_PLAN_FORMAT = 2
# Format 3 adds a boundary and a covariate, and likewise is written only for those.
_ATLAS_FORMAT = 3
_OPTIONS_OF_FORMAT_1 = {
    *("unit", "date_order", "decimal", "dash", "conflicts", "encoding", "column", "epsg"),
    *("swap_coordinates", "missing", "match"),
}
_ARRAYS = {"dates": "datetime64[D]", "values": "float64", "lon": "float64", "lat": "float64"}


class _Description(Document):
    format: int = FORMAT_VERSION
    ids: tuple[str, ...]
    names: tuple[str, ...]
    unit: Literal["mm", "m3/s"] | None
    notes: tuple[Note, ...]
    dropped: tuple[Dropped, ...]
    files: tuple[tuple[str, str], ...]
    edges: tuple[tuple[str, str], ...] | None
    plan: tuple[dict[str, Any], ...]
    synthetic: bool = False
    boundary: str | None = None
    covariate: atlas_format.StoredRaster | None = None

    later_fields = ("boundary", "covariate")


def write_dataset(dataset: Dataset, create: Opener) -> None:
    records, boundary, covariate = dataset.records, dataset.boundary, dataset.covariate
    description = _Description(
        format=_oldest_format(dataset),
        boundary=boundary.name if boundary else None,
        covariate=atlas_format.StoredRaster.of(covariate) if covariate else None,
        **{name: getattr(records, name) for name in ("ids", "names", "unit", "notes", "dropped")},
        **{name: getattr(dataset, name) for name in ("files", "edges", "plan", "synthetic")},
    )
    for name in _ARRAYS:
        with create(f"{name}.npy") as stream:
            write_array(stream, getattr(records, name), allow_pickle=False)
    if boundary:
        with create(atlas_format.BOUNDARY_MEMBER) as stream:
            atlas_format.write_outline(stream, boundary)
    if covariate:
        with create(atlas_format.COVARIATE_MEMBER) as stream:
            atlas_format.write_covariate(stream, covariate)
    with create("dataset.json") as stream:
        stream.write(description.model_dump_json().encode())


def _oldest_format(dataset: Dataset) -> int:
    if dataset.boundary or dataset.covariate:
        return _ATLAS_FORMAT
    return _PLAN_FORMAT if any(map(_needs_format_2, dataset.plan)) else FORMAT_VERSION


def _needs_format_2(step: dict[str, Any]) -> bool:
    options = step["options"]
    words = any(isinstance(code, str) for code in options.get("missing", ()))
    return words or not options.keys() <= _OPTIONS_OF_FORMAT_1


def read_dataset(opened: Opener) -> Dataset:
    """Raises ValueError for whatever TailFuse would not have written."""
    with opened("dataset.json") as stream:
        stored = parse(_Description, stream.read(), "These data", _ATLAS_FORMAT)
    limits.STATIONS.check(len(stored.ids), "These data", "Use fewer")
    arrays = {}
    for name, kind in _ARRAYS.items():
        with opened(f"{name}.npy") as stream:
            arrays[name] = read_array(stream, allow_pickle=False).astype(kind, casting="equiv")
            if stream.read(1):
                raise ValueError(f"{name}.npy is too long")
    records = Records(
        ids=stored.ids,
        names=stored.names,
        unit=stored.unit,
        notes=stored.notes,
        dropped=stored.dropped,
        **arrays,
    )
    _check(records)
    boundary = covariate = None
    if stored.boundary is not None:
        with opened(atlas_format.BOUNDARY_MEMBER) as stream:
            boundary = atlas_format.read_outline(stream, stored.boundary)
    if stored.covariate:
        with opened(atlas_format.COVARIATE_MEMBER) as stream:
            covariate = atlas_format.read_covariate(stream, stored.covariate)
    return Dataset(
        records, stored.files, stored.edges, stored.plan, stored.synthetic, boundary, covariate
    )


def _check(records: Records) -> None:
    stations, dates = len(set(records.ids)), records.dates
    shapes = {records.lon.shape, records.lat.shape, (len(records.names),), (len(records.ids),)}
    if shapes != {(stations,)} or records.values.shape != (stations, *dates.shape):
        raise ValueError("its arrays do not match its stations")
    limits.CELLS.check(records.values.size, "These data", "Use fewer stations or years")
    inside = (dates >= np.datetime64("0001-01-01")) & (dates <= np.datetime64("9999-12-31"))
    if dates.ndim != 1 or not inside.all() or (np.diff(dates).astype(int) < 1).any():
        raise ValueError("its dates are not in order")
    if np.isinf(records.values).any() or np.isnan(records.values).all():
        raise ValueError("its values are infinite or missing")
    if (np.abs(records.lat) > 90).any() or (np.abs(records.lon) > 360).any():
        raise ValueError("its coordinates are impossible")
