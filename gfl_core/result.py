"""The public face of a fitted model."""

from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from gfl_core import explanation
from gfl_core.messages import Note
from gfl_core.model import Model
from gfl_core.settings import Settings, checked_return_period
from gfl_core.table import station_table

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
        return explanation.summary(self._model, self._table["return_level"].to_numpy())

    @property
    def notes(self) -> tuple[Note, ...]:
        """What to know before using the numbers, warnings first."""
        return explanation.notes(self._model)

    def to_frame(self, return_period: float | None = None) -> pd.DataFrame:
        """One row a station, with the columns of `tailfuse fit`, for this or another period."""
        if return_period is None:
            return self._table.copy()
        return station_table(self._model, checked_return_period(return_period))

    def to_geodataframe(self, return_period: float | None = None) -> "geopandas.GeoDataFrame":
        """The same table with points on WGS 84; no geometry where coordinates are unknown."""
        import geopandas  # Slow to import, and the command does not need it.

        frame = self.to_frame(return_period)
        points = geopandas.GeoSeries.from_xy(frame["lon"], frame["lat"], crs="EPSG:4326")
        return geopandas.GeoDataFrame(frame, geometry=points.where(self._model.records.located))

    @cached_property
    def _table(self) -> pd.DataFrame:
        return station_table(self._model, self.settings.return_period)
