"""Two results side by side: what differs in their settings, levels and groups."""

import numpy as np
import pandas as pd

from gfl_core.records.boundary import Boundary
from gfl_core.records.raster import Raster
from gfl_core.results.result import FitResult
from gfl_core.support.messages import InputError

_COMPARED = ["station", "status", "group", "group_size", "return_level", "lower", "upper"]


def differing_settings(first: FitResult, second: FitResult) -> list[tuple[str, str, str]]:
    """The setting's name, and its words in each."""
    before, after = first.description, second.description
    rows = [(name, before.get(name, "none"), after.get(name, "none")) for name in before | after]
    return [row for row in rows if row[1] != row[2]]


def compare(first: FitResult, second: FitResult) -> pd.DataFrame:
    """One row a station of either, with columns ending in _a and _b, `change` and `regrouped`.

    `change` is in per cent, and NaN unless both have a level.
    """
    if first.records.unit != second.records.unit:
        raise InputError("One of these holds rain and the other flow, so they cannot be compared.")
    a, b = first.stations, second.stations
    places = pd.concat([b, a])[["station", "name", "lon", "lat"]].drop_duplicates("station")
    both = a[_COMPARED].merge(b[_COMPARED], "outer", "station", suffixes=("_a", "_b"))
    table = places.merge(both, on="station")
    return table.assign(change=_change(table), regrouped=_regrouped(table))


def compare_points(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """As `compare`, without groups, for two tables of the atlas at one period each."""
    levels = ["point", "return_level", "lower", "upper", "flags"]
    table = second[["point", "lon", "lat"]].merge(
        first[levels].merge(second[levels], on="point", suffixes=("_a", "_b"))
    )
    table = table.rename(columns={"point": "station"})
    return table.assign(name="", change=_change(table))


def differing_file(
    title: str, first: Boundary | Raster | None, second: Boundary | Raster | None
) -> list[tuple[str, str, str]]:
    """A row like those of `differing_settings`, unless both hold the same."""
    if _content(first) == _content(second):
        return []
    before, after = (file.name if file else "none" for file in (first, second))
    return [(title, before, after + ": another file" * (before == after))]


def _content(file: Boundary | Raster | None) -> object:
    if isinstance(file, Raster):
        place = file.west, file.north, file.cell_width, file.cell_height
        return place, file.values.shape, file.values.tobytes()
    return file and file.shape.wkb


def _change(table: pd.DataFrame) -> "pd.Series[float]":
    return 100 * (table["return_level_b"] / table["return_level_a"] - 1)


def _regrouped(table: pd.DataFrame) -> "pd.Series[bool]":
    """Numbers of groups mean nothing across fits. Each is paired with the one that shares most of
    its stations, the largest overlaps first, and a station outside its pair has changed group.
    """
    fitted = table.dropna(subset=["group_a", "group_b"])
    lone_a, lone_b = fitted["group_size_a"] == 1, fitted["group_size_b"] == 1
    labels = fitted[["group_a", "group_b"]].to_numpy(dtype=np.int64)
    pairs, overlaps = np.unique(labels[lone_a == lone_b], axis=0, return_counts=True)
    heirs: dict[int, int] = {}
    taken = set()
    for before, after in pairs[np.argsort(-overlaps, kind="stable")].tolist():
        if before not in heirs and after not in taken:
            heirs[before] = after
            taken.add(after)
    moved = [heirs.get(before) != after for before, after in labels.tolist()]
    return pd.Series(moved, fitted.index, dtype=bool).reindex(table.index, fill_value=False)
