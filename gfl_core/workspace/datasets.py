"""A data set: uploads, the answers given about them, and the records that came of it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gfl_core.reading.batches import Batch, BatchQuestion, combine
from gfl_core.reading.options import Question
from gfl_core.reading.readers.edges import read_edge_table
from gfl_core.reading.readers.outcome import Reading
from gfl_core.records.model import Records
from gfl_core.records.units import UNITS
from gfl_core.support.messages import InputError

# For each upload in turn: {"upload": its id, "options": arguments of ReadOptions}. The first
# step may have "dataset" in place of "upload": stored data, to which the rest is added.
Plan = list[dict[str, Any]]
# Outside these yearly totals, rain is hardly in mm.
_DRIEST_MM, _WETTEST_MM = 130, 4000


@dataclass(frozen=True, eq=False)
class Dataset:
    """Records without a unit are as their files gave them, so that the unit can still be set.

    `files` holds each file's name, and how it was understood.
    """

    records: Records
    files: tuple[tuple[str, str], ...] = ()
    edges: tuple[tuple[str, str], ...] | None = None
    plan: tuple[dict[str, Any], ...] = ()
    synthetic: bool = False


def assemble(readings: list[tuple[int, Reading]], batches: list[Batch], plan: Plan) -> Dataset:
    records = combine(readings, batches)
    if records.unit is None and any(r.records and batches[at].files for at, r in readings):
        _ask_if_not_mm(records, next(at for at, reading in readings if reading.records))
    edge_lists = [(at, reading.edges) for at, reading in readings if reading.edges]
    if len(edge_lists) > 1 and edge_lists[-1][0] == edge_lists[-2][0]:
        raise InputError(f"{edge_lists[-1][1].name}: this is a second edge list. Keep one.")
    edges = read_edge_table(edge_lists[-1][1], records.ids) if edge_lists else None
    return Dataset(records, tuple((r.source, r.how) for _, r in readings), edges, tuple(plan))


def _ask_if_not_mm(records: Records, batch: int) -> None:
    """The screen must label its numbers, and takes them for mm only where they look it."""
    known = records.values[np.isfinite(records.values)]
    yearly = 365.25 * known.mean()
    units = list(UNITS)
    if np.mean(known == 0) < 0.05:
        units.sort(key=lambda unit: UNITS[unit][0] == "mm")
        problem = "There are next to no dry days, as in river flow. Which unit are the values in?"
    elif not _DRIEST_MM < yearly < _WETTEST_MM:
        problem = (
            f"The values add up to {yearly:,.0f} a year, which is odd for mm. Which unit are "
            "they in?"
        )
    else:
        return
    raise BatchQuestion(Question(problem, "unit", {unit: unit for unit in units}), batch)
