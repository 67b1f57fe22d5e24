"""A fit as the screen, the exports and the command read it. Stations go by their ids."""

import calendar
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from gfl_core.families.family import FamilyWords
from gfl_core.fitting.fit import Fit
from gfl_core.fitting.pipeline import fit_network, under_settings
from gfl_core.records.durations import Duration, with_duration
from gfl_core.records.model import Records
from gfl_core.records.units import unit_label
from gfl_core.results.diagnostics import Diagnostics
from gfl_core.results.models import model_table
from gfl_core.results.quality import Quality
from gfl_core.results.tables.curve import LevelCurve, level_curve
from gfl_core.results.tables.design import DESIGN_PERIODS, design_table, rarity_table
from gfl_core.results.tables.links import link_table
from gfl_core.results.tables.stations import group_table, station_table
from gfl_core.results.tables.years import year_table
from gfl_core.results.trend import TrendResult
from gfl_core.results.words.climate_notes import climate_suffix
from gfl_core.results.words.description import describe_settings
from gfl_core.results.words.notes import notes
from gfl_core.results.words.summary import level_name, summary
from gfl_core.sampling.maxima import Maxima
from gfl_core.sampling.sample import Sample
from gfl_core.settings import MODELS, OF_CLIMATE, OF_WARMING, Settings, without
from gfl_core.support.arrays import Ints
from gfl_core.support.caching import cached
from gfl_core.support.messages import Note
from gfl_core.support.progress import Progress


class Links(NamedTuple):
    """Each is (links, 2), of rows in the station table."""

    in_use: Ints
    cut: Ints
    added: Ints


@dataclass(frozen=True, eq=False)
class FitResult:
    """It is cached and shared, so leave its tables as they are."""

    _fit: Fit

    def described_by(self, settings: Settings) -> "FitResult":
        """The same numbers, under settings that say "auto" where they were given its choices."""
        return _result(under_settings(self._fit, settings))

    @property
    def fit(self) -> Fit:
        """For the further results of this folder, such as the atlas."""
        return self._fit

    @property
    def today(self) -> "FitResult":
        """Without the assumed warming."""
        return self.described_by(without(self.settings, OF_WARMING))

    @property
    def as_fitted(self) -> "FitResult":
        """In the climate of the sample, so that its levels and its data can be compared."""
        return self.described_by(without(self.settings, OF_CLIMATE))

    # What went in, and what was chosen.

    @property
    def records(self) -> Records:
        """Without what the settings leave out."""
        return self._fit.records

    @property
    def settings(self) -> Settings:
        return self._fit.settings

    @property
    def model(self) -> str:
        """The one in use: "peaks" or "maxima"."""
        return self._fit.model

    @property
    def duration(self) -> Duration | None:
        """The one that is fitted. None if the records state none."""
        return self._fit.duration

    @property
    def events_per_year(self) -> float | None:
        """The rate that set the thresholds; None if they were set another way."""
        rule = self._fit.rule
        return rule.value if rule and rule.kind == "events_per_year" else None

    @property
    def mean_time(self) -> float:
        """Between events above the level of the chosen period."""
        return float(self._fit.family.mean_times(np.array(self.settings.return_period)))

    @property
    def warmed_by(self) -> float:
        """The factor that the assumed warming puts on the levels."""
        return self._fit.climate.shift.by_warming

    @property
    def cutoff(self) -> float | None:
        """None for a graph that has none."""
        return self._fit.grouping.cutoff

    @property
    def penalty(self) -> float:
        return self._fit.fusion.penalty

    @property
    def link_count(self) -> int:
        return len(self._fit.fusion.edges)

    @property
    def unlinked_count(self) -> int:
        return len(self._fit.sample) - len(np.unique(self._fit.fusion.edges))

    @property
    def group_count(self) -> int:
        return self._fit.fusion.group_count

    @property
    def bic(self) -> float:
        return self._fit.fusion.bic

    # Words.

    @property
    def summary(self) -> str:
        return summary(self._fit, self.stations["return_level"].to_numpy(), self.level_name)

    @property
    def notes(self) -> tuple[Note, ...]:
        return notes(self._fit, self.trend.notes if self.settings.has_trend else ())

    @property
    def description(self) -> dict[str, str]:
        return describe_settings(self._fit)

    @property
    def family(self) -> FamilyWords:
        return self._fit.family.words

    @property
    def other_model_name(self) -> str:
        return MODELS["peaks" if self.model == "maxima" else "maxima"]

    @property
    def unit(self) -> str:
        return unit_label(self.records.unit)

    @property
    def year_start(self) -> str:
        return calendar.month_name[self._fit.season.first_month]

    @property
    def method_name(self) -> str:
        """Of the levels in `stations`."""
        return "Grouped"

    @property
    def level_name(self) -> str:
        return level_name(self._fit)

    @property
    def level_unit(self) -> str:
        return self.unit_for(None)

    def unit_for(self, duration: Duration | None) -> str:
        """With this duration, or else with the fitted one if the records state it."""
        if duration in (None, self.duration):
            duration = self.duration if self.records.duration else None
        unit = f"{self.unit} in {duration}" if duration else self.unit
        return (unit + self.climate_suffix).strip()

    @property
    def climate_suffix(self) -> str:
        """To follow the name of a level; empty for a steady climate."""
        return climate_suffix(self.settings)

    @property
    def interval_name(self) -> str:
        return f"{100 * self.settings.confidence:g} % {self.settings.interval} interval"

    # Tables.

    @property
    def stations(self) -> pd.DataFrame:
        """One row a station of the records, for the period in the settings."""
        return _station_table(self._fit, self.settings.return_period)

    @property
    def mapped_stations(self) -> pd.DataFrame:
        """`stations`, less any column that is slow to find and that no map shows."""
        return self.stations

    def stations_for(self, period: float) -> pd.DataFrame:
        return station_table(self._fit, period)

    @property
    def fitted_stations(self) -> pd.DataFrame:
        return self.stations.iloc[self._fit.sample.fitted]

    def is_fitted(self, station: str | None) -> bool:
        return station in self._positions

    @property
    def parameter_names(self) -> list[str]:
        """The columns that the family's formula needs."""
        return list(self._fit.grouped.tails.parameters)

    def group_table(self) -> pd.DataFrame:
        return with_duration(group_table(self.stations), self.records)

    def link_table(self) -> pd.DataFrame:
        return link_table(self._fit)

    @property
    def links(self) -> Links:
        fit, edits = self._fit, self._fit.grouping.edits
        pairs = (np.asarray(each, np.int64) for each in (fit.fusion.edges, edits.cut, edits.added))
        return Links(*(fit.sample.fitted[each.reshape(-1, 2)] for each in pairs))

    def design_table(
        self, periods: Sequence[float] = DESIGN_PERIODS, stations: Sequence[str] | None = None
    ) -> pd.DataFrame:
        return design_table(self._fit, periods, self._among_fitted(stations))

    def rarity_table(self, value: float, stations: Sequence[str] | None = None) -> pd.DataFrame:
        return rarity_table(self._fit, value, self._among_fitted(stations))

    def year_table(self) -> pd.DataFrame:
        return year_table(self._fit)

    def model_table(self, stations: Sequence[str] | None = None) -> pd.DataFrame:
        return model_table(self._fit, self._among_fitted(stations))

    def level_curve(self, station: str) -> LevelCurve:
        return level_curve(self._fit, self._positions[station])

    # Evidence.

    @property
    def quality(self) -> Quality:
        picked = self._fit.picked
        return Quality(*self._fit.as_read, picked if isinstance(picked, Maxima) else None)

    @property
    def trend(self) -> TrendResult:
        return _trend(self._fit)

    @property
    def diagnostics(self) -> Diagnostics:
        return Diagnostics(self._fit, self._positions)

    @property
    def _positions(self) -> dict[str, int]:
        return _positions_by_id(self.records, self._fit.sample)

    def _among_fitted(self, stations: Sequence[str] | None) -> Ints:
        positions = self._positions
        chosen = positions if stations is None else stations
        return np.array([positions[station] for station in chosen], dtype=np.int64)


def result_of(records: Records, settings: Settings, progress: Progress | None = None) -> FitResult:
    return _result(fit_network(records, settings, progress))


_result = cached(FitResult)
_trend = cached(TrendResult)
_station_table = cached(station_table)


@cached
def _positions_by_id(records: Records, sample: Sample) -> dict[str, int]:
    return {records.ids[row]: position for position, row in enumerate(sample.fitted.tolist())}
