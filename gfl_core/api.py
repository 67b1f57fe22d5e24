"""The public face of a fitted model."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from gfl_core.exports.formats import export
from gfl_core.exports.handout import Handout
from gfl_core.fitting.fit import Model
from gfl_core.results.maps.layers import FIGURES
from gfl_core.results.tables.design import DESIGN_PERIODS, design_table, rarity_table
from gfl_core.results.tables.stations import current_table, station_table
from gfl_core.results.words import notes as explanation
from gfl_core.settings import Settings, checked_return_period, checked_value
from gfl_core.support.messages import InputError, Note
from gfl_core.workspace.files import write_atomically

if TYPE_CHECKING:
    import geopandas


class Result:
    """What `analyse` returns."""

    def __init__(self, model: Model) -> None:
        self._model = model

    def __repr__(self) -> str:
        return f"<Result: {self.summary}>"

    @property
    def settings(self) -> Settings:
        """The settings as given, "auto" included."""
        return self._model.settings

    @property
    def events_per_year(self) -> float | None:
        """The rate that set the thresholds; None if they were set another way."""
        return self._model.rule.value if self._model.rule.kind == "events_per_year" else None

    @property
    def cutoff(self) -> float | None:
        """The χ cut-off in use; None for a graph that has none."""
        return self._model.grouping.cutoff

    @property
    def penalty(self) -> float:
        """The λ in use."""
        return self._model.fusion.penalty

    @property
    def link_count(self) -> int:
        return len(self._model.fusion.edges)

    @property
    def group_count(self) -> int:
        """Every group, lone stations too."""
        return self._model.fusion.group_count

    @property
    def bic(self) -> float:
        return self._model.fusion.bic

    @property
    def summary(self) -> str:
        """The result in one sentence."""
        return explanation.summary(self._model)

    @property
    def notes(self) -> tuple[Note, ...]:
        """What to know before using the numbers, warnings first."""
        return explanation.notes(self._model)

    def to_frame(self, return_period: float | None = None) -> pd.DataFrame:
        """One row a station, with the columns of `tailfuse fit`, for this or another period."""
        if return_period is None:
            return current_table(self._model).copy()
        return station_table(self._model, checked_return_period(return_period))

    def to_geodataframe(self, return_period: float | None = None) -> "geopandas.GeoDataFrame":
        """The same table with points on WGS 84; no geometry where coordinates are unknown."""
        from gfl_core.exports.geodata import station_points  # Slow to import.

        return station_points(self.to_frame(return_period))

    def design_table(self, return_periods: Iterable[float] = DESIGN_PERIODS) -> pd.DataFrame:
        """One row a fitted station and period: the level, its interval and its annual chance."""
        periods = [checked_return_period(period) for period in return_periods]
        if not periods:
            raise InputError("A design table needs a return period. Give at least one.")
        return design_table(self._model, periods)

    def how_rare(self, value: float) -> pd.DataFrame:
        """One row a fitted station: the return period of this value, with its interval."""
        return rarity_table(self._model, checked_value(value))

    def export(
        self, path: str | os.PathLike[str], *, stations: Iterable[str] = (), figure: str = "level"
    ) -> None:
        """Write the file that its ending names, as `tailfuse fit --out` does.

        Args:
            stations: Ids of those that get a design table in a report, or the curve.
            figure: What a picture shows: a map layer, or "curve".
        """
        if figure not in FIGURES:
            raise InputError(f"The figure must be one of {', '.join(FIGURES)}, not {figure!r}.")
        ids = (stations,) if isinstance(stations, str) else tuple(stations)
        handout = Handout(self._model, shown_stations=ids, figure=figure)
        write_atomically(Path(path), export(handout, Path(path).suffix))
