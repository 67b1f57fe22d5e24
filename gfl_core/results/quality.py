"""What can be said of the data in a season, whether or not they can be fitted."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from gfl_core.records.model import Records, year_span
from gfl_core.results.words.doubts import Finding, find_doubts
from gfl_core.sampling.maxima import Maxima
from gfl_core.sampling.season import Season, describe_season, select_season


class Largest(NamedTuple):
    row: int
    value: float
    date: str


@dataclass(frozen=True, eq=False)
class Quality:
    """`_maxima` are those of the fit, if it is to annual maxima."""

    records: Records
    _season: Season
    _maxima: Maxima | None = None

    @property
    def least_share(self) -> float | None:
        """In per cent: a less complete year does not count. None if that is no question."""
        if self._maxima and self.records.kind == "daily":
            return 100 * self._maxima.years.least_share
        return None

    @property
    def large_dropped(self) -> list[tuple[Largest, float]]:
        """Of incomplete years, the largest first: each with the per cent of its days observed."""
        if self._maxima is None:
            return []
        years, dates = self._maxima.years, self._season.dates
        found = [
            (
                Largest(at[0], float(years.largest[at]), str(dates[years.days[at]])),
                100 * years.shares[at],
            )
            for at in map(tuple, np.argwhere(self._maxima.large_dropped).tolist())
        ]
        return sorted(found, key=lambda each: -each[0].value)

    @property
    def season(self) -> str:
        return describe_season(self._season)

    @property
    def period(self) -> str:
        if self.records.kind == "maxima":
            return " to ".join(year_span(self.records))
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
        # A year just short of counting must not look as if it did.
        rounding = np.floor if self.least_share else np.rint
        shares = np.zeros((len(self.records.ids), np.ptp(years) + 1), dtype=int)
        days = season.days_observed(starts)
        shares[:, years - years[0]] = rounding(100 * days / season.days_a_year).clip(max=100)
        table = pd.DataFrame(shares, list(self.records.ids), range(years[0], years[-1] + 1))
        return table.iloc[np.argsort(season.valid_days, kind="stable")]


def quality_of(records: Records) -> Quality:
    """In all months."""
    return Quality(records, select_season(records, None))
