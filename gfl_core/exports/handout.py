"""A result, with what a reader needs to know about where it came from."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

import gfl_core
from gfl_core.fitting.fit import Model
from gfl_core.results.tables.design import PERIOD_MEANING, design_table
from gfl_core.results.tables.stations import current_table, group_table, link_table
from gfl_core.results.words import notes as explanation
from gfl_core.results.words.description import FORMULA, SIGN_CONVENTION, describe_settings
from gfl_core.support.arrays import Ints
from gfl_core.support.messages import InputError, Note, quoted

TABLES = ("stations", "design", "groups", "links")
SYNTHETIC = Note(
    "synthetic", "These data are synthetic: none was observed. Design nothing from them."
)


@dataclass(frozen=True, eq=False)
class Handout:
    """Attributes:
    files: Each input file's name, and how it was understood.
    command: The one that reproduces the result.
    shown_stations: Ids of those that get a design table in the report, or a curve.
    figure: The map layer, or "curve", that a picture shows.
    validation: As `Validation.to_dict` gives it, if that was run on these settings.
    """

    model: Model
    title: str = "Return levels"
    files: Sequence[tuple[str, str]] = ()
    synthetic: bool = False
    command: str | None = None
    shown_stations: Sequence[str] = ()
    figure: str = "level"
    validation: Mapping[str, Any] | None = None

    @property
    def stations(self) -> pd.DataFrame:
        return current_table(self.model)

    def table(self, name: str) -> pd.DataFrame:
        if name == "design":
            return design_table(self.model)
        if name == "links":
            return link_table(self.model)
        if name == "groups":
            return group_table(self.stations)
        if name != "stations":
            raise InputError(f"The table must be one of {', '.join(TABLES)}.")
        return self.stations

    @property
    def summary(self) -> str:
        return explanation.summary(self.model)

    @property
    def notes(self) -> list[Note]:
        return [SYNTHETIC] * self.synthetic + list(explanation.notes(self.model))

    @property
    def shown_positions(self) -> Ints:
        """Among the fitted stations. By default: the highest level, and the longest record."""
        fitted = self.stations.iloc[self.model.peaks.fitted].reset_index()
        positions = pd.Index(fitted["station"]).get_indexer(pd.Index(self.shown_stations))
        for station, position in zip(self.shown_stations, positions, strict=True):
            if position < 0:
                raise InputError(
                    f"Station {quoted(station)} is unknown or not fitted, so it has no "
                    "design table "
                    "or curve. Choose another."
                )
        usual = [fitted["return_level"].fillna(0).argmax(), fitted["years"].argmax()]
        return np.array(list(dict.fromkeys(positions.tolist() or usual)), dtype=np.int64)

    @cached_property
    def metadata(self) -> dict[str, Any]:
        """`settings` are the arguments of `Settings`, and `chosen` what stood in for "auto"."""
        model = self.model
        by_rate = model.rule.kind == "events_per_year"
        return {
            "tailfuse_version": gfl_core.__version__,
            "summary": self.summary,
            "unit": model.records.unit or "as in the files",
            "formula": FORMULA,
            "sign_convention": SIGN_CONVENTION,
            "return_period_meaning": PERIOD_MEANING,
            "files": [name for name, _ in self.files],
            "command": self.command,
            "description": describe_settings(model),
            "settings": asdict(model.settings),
            "chosen": {
                "events_per_year": model.rule.value if by_rate else None,
                "cutoff": model.grouping.cutoff,
                "penalty": model.fusion.penalty,
            },
            "notes": [note.text for note in self.notes],
        }

    def metadata_json(self, **more: Any) -> str:
        return json.dumps(self.metadata | more)
