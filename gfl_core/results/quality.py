"""What can be said of the data in a season, whether or not they can be fitted."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from gfl_core.records.model import Records
from gfl_core.results.words.doubts import Finding, find_doubts
from gfl_core.sampling.season import Season, describe_months, select_season


class Largest(NamedTuple):
    row: int
    value: float
    date: str


@dataclass(frozen=True, eq=False)
class Quality:
    records: Records
    _season: Season

    @property
    def season(self) -> str:
        return describe_months(self._season.months)

    @property
    def period(self) -> str:
        return f"{self._season.dates[0]} to {self._season.dates[-1]}"

    @property
    def doubts(self) -> tuple[Finding, ...]:
        return find_doubts(self.records, self._season)

    @property
    def largest(self) -> Largest:
        season = self._season
        row = int(np.nanargmax(season.descending[:, 0]))
        date = season.dates[np.nanargmax(season.values[row])]
        return Largest(row, float(season.descending[row, 0]), str(date))

    def completeness(self) -> pd.DataFrame:
        """Per cent of the days observed: a row a station, the shortest first; a column a year."""
        season = self._season
        years, starts = np.unique(season.year_of_day, return_index=True)
        shares = np.zeros((len(self.records.ids), np.ptp(years) + 1), dtype=int)
        days = np.add.reduceat(season.observed, starts, axis=1, dtype=np.int32)
        shares[:, years - years[0]] = np.rint(100 * days / season.days_a_year).clip(max=100)
        table = pd.DataFrame(shares, list(self.records.ids), range(years[0], years[-1] + 1))
        return table.iloc[np.argsort(season.valid_days, kind="stable")]


def quality_of(records: Records) -> Quality:
    """In all months."""
    return Quality(records, select_season(records, None))
