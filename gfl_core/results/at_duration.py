"""A fit as the screen shows it for another duration: the same groups, with the atlas's levels."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from gfl_core.records.durations import Duration
from gfl_core.results.atlas import AtlasResult
from gfl_core.results.atlas_points import outlook_table
from gfl_core.results.atlas_table import Spots, atlas_table, gauge_spots, is_by_ratio
from gfl_core.results.result import FitResult
from gfl_core.results.tables.design import DESIGN_PERIODS
from gfl_core.results.words.summary import summary
from gfl_core.support.caching import cached

_LEVELS = ["return_level", "lower", "upper"]
_UNDER_WARMING = ["warming_factor", "level_today", "future_period", "chance_today", "chance_future"]


@dataclass(frozen=True, eq=False)
class ResultAtDuration(FitResult):
    """Only the levels and their words differ. A gauge that the atlas cannot place has none."""

    atlas: AtlasResult
    asked: Duration

    @property
    def method_name(self) -> str:
        return self.atlas.name

    @property
    def level_name(self) -> str:
        return f"{self.settings.return_period:g}-year {self.asked} level{self.climate_suffix}"

    @property
    def level_unit(self) -> str:
        return self.unit_for(self.asked) + self._by_ratio

    @property
    def interval_name(self) -> str:
        return self.atlas.interval_name

    @property
    def summary(self) -> str:
        levels = self.mapped_stations["return_level"].to_numpy()
        return summary(
            self.fit, levels, self.level_name.replace("level", "atlas level") + self._by_ratio
        )

    @property
    def stations(self) -> pd.DataFrame:
        return self._stations

    @property
    def mapped_stations(self) -> pd.DataFrame:
        return self._mapped_stations

    def design_table(
        self, periods: Sequence[float] = DESIGN_PERIODS, stations: Sequence[str] | None = None
    ) -> pd.DataFrame:
        table = outlook_table(self.atlas, self._spots(stations), periods, [self.asked])
        return table.rename(columns={"point": "station"})

    def _spots(self, stations: Sequence[str] | None = None) -> Spots:
        rows = self.fit.sample.fitted[self._among_fitted(stations)]
        return gauge_spots(self.atlas, rows[np.isfinite(self.atlas.places_of(rows)[0])])

    @property
    def _by_ratio(self) -> str:
        return " by your ratio" * is_by_ratio(self.atlas, self.asked)

    @cached_property
    def _stations(self) -> pd.DataFrame:
        found = self.design_table([self.settings.return_period]).set_index("station")
        return _with_columns(super().stations, found.filter(_LEVELS + _UNDER_WARMING))

    @cached_property
    def _mapped_stations(self) -> pd.DataFrame:
        found = atlas_table(self.atlas, self._spots(), [self.settings.return_period], [self.asked])
        table = super().stations.drop(columns=_UNDER_WARMING, errors="ignore")
        return _with_columns(table, found.set_index("point")[_LEVELS])


def _with_columns(table: pd.DataFrame, by_station: pd.DataFrame) -> pd.DataFrame:
    return table.assign(
        **{name: table["station"].map(by_station[name]) for name in by_station.columns}
    )


@cached
def result_at(atlas: AtlasResult, asked: Duration) -> ResultAtDuration:
    atlas.check([asked])
    return ResultAtDuration(atlas.result.fit, atlas, asked)
