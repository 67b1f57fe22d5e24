"""What the checks of the data count in each station's days, in one pass over them."""

from typing import NamedTuple

import numpy as np

from gfl_core.sampling.season import Season
from gfl_core.support.arrays import Bools, Floats, Ints
from gfl_core.support.compiled import compiled


class DayTally(NamedTuple):
    """Attributes:
    years: (years,) the calendar years in which they began.
    by_year, by_month: (stations, years) and (stations, 12) days with a value.
    largest_by_year: (stations, years), −∞ for a year without a value.
    zeros, before_gaps: (stations,) days with 0, and with a value but none on the next day.
    longest_run: (stations,) of days in a row with one and the same value above 0.
    """

    years: Ints
    by_year: Ints
    by_month: Ints
    largest_by_year: Floats
    zeros: Ints
    before_gaps: Ints
    longest_run: Ints


def tally_days(season: Season, next_day: Bools) -> DayTally:
    """`next_day` is (days − 1,): whether the next date follows at once."""
    months, firsts = np.unique(season.dates.astype("datetime64[M]"), return_index=True)
    years, year_firsts = np.unique(season.year_of_day[firsts], return_index=True)
    values, ends = np.ascontiguousarray(season.values), np.append(firsts[1:], len(season.dates))
    known, largest, totals = _tally(values, ends, np.append(True, next_day))
    by_month = known @ np.eye(12, dtype=np.int64)[months.astype(np.int64) % 12]
    largest = np.maximum.reduceat(largest, year_firsts, axis=1)
    return DayTally(years, np.add.reduceat(known, year_firsts, axis=1), by_month, largest, *totals)


@compiled
def _tally(values: Floats, ends: Ints, follows: Bools) -> tuple[Ints, Floats, Ints]:
    """(stations, months) the days with a value and the largest; (3, stations) the last three."""
    known = np.empty((len(values), len(ends)), np.int64)
    largest, totals = np.empty(known.shape), np.empty((3, len(values)), np.int64)
    for station in range(len(values)):
        zeros = before_gaps = run = longest = first = 0
        before = np.nan
        for month, end in enumerate(ends):
            own, joined, count, top = values[station, first:end], follows[first:end], 0, -np.inf
            for day in range(len(own)):
                value = own[day]
                count += not np.isnan(value)
                top = value if value > top else top
                zeros += value == 0
                before_gaps += (not np.isnan(before)) & (np.isnan(value) | (not joined[day]))
                run = 1 + run * ((value == before) & (value > 0) & joined[day])
                longest, before = max(longest, run), value
            known[station, month], largest[station, month], first = count, top, end
        totals[0, station], totals[1, station], totals[2, station] = zeros, before_gaps, longest
    return known, largest, totals
