"""Values that are kept, but would give a confident, wrong level if they are wrong."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from gfl_core.reading.quality import NINES, RARER_CODES, WORLD_RECORD_MM
from gfl_core.records.durations import duration_text
from gfl_core.records.globe import in_space
from gfl_core.records.model import Records
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.results.words.extreme_doubts import doubts_of_extremes, world_record
from gfl_core.results.words.finding import WORLD_RECORD, Finding
from gfl_core.sampling.season import Season, describe_months
from gfl_core.sampling.thresholds import by_quantile
from gfl_core.support.arrays import Floats, Ints
from gfl_core.support.caching import cached
from gfl_core.support.compiled import compiled
from gfl_core.support.messages import counted, rounded

__all__ = ["WORLD_RECORD", "Finding", "find_doubts"]

_NEIGHBOURS = 5
_LONG_RUN, _WET_RUN = 5, 10
_FAR_BEYOND, _OTHER_UNIT = 2.5, 5
_ENOUGH_DAYS = 365


@cached
def find_doubts(records: Records, season: Season) -> tuple[Finding, ...]:
    if records.kind != "daily":
        return tuple(doubts_of_extremes(records))
    checks = _Checks(records, season)
    every = checks.codes, checks.bursts, checks.repeats, checks.calendar, checks.against_neighbours
    return tuple(
        Finding(records.ids[station], *finding)
        for station in np.flatnonzero(season.valid_days).tolist()
        for check in every
        for finding in check(station)
    )


_Found = Iterator[tuple[str, str] | tuple[str, str, tuple[str, ...]]]


class _Checks:
    def __init__(self, records: Records, season: Season) -> None:
        self.season, self.largest = season, season.descending[:, 0]
        self.high = by_quantile(season, 0.98)
        self.rainy = (season.values == 0).sum(axis=1) > 0.1 * season.valid_days
        in_mm = records.unit == "mm" or self.rainy & (records.unit is None)
        self.beyond_any_rain = in_mm & (self.largest > WORLD_RECORD_MM)
        self.records, self.in_mm = records, np.broadcast_to(in_mm, len(records.ids))
        self.year_starts = np.unique(season.year_of_day, return_index=True)
        self.month = season.dates.astype("datetime64[M]").astype(np.int64) % 12 + 1
        self.next_day = np.diff(season.dates).astype(int) == 1
        self.neighbours = _neighbours(
            records, np.flatnonzero((season.valid_days >= _ENOUGH_DAYS) & (self.high > 0))
        )

    def codes(self, station: int) -> _Found:
        values = self.season.values[station]
        if len(days := np.flatnonzero(values < 0)):
            text = (
                f"{len(days):,} below zero, down to {values[days].min():g}; they count as observed."
            )
            yield "negative values", text, self._dates(days)
        if self.beyond_any_rain[station]:
            days = np.flatnonzero(values > WORLD_RECORD_MM)
            text = (
                f"{self.largest[station]:g} on {self.season.dates[np.nanargmax(values)]} is above "
                f"the most rain ever measured in a day, {WORLD_RECORD_MM:,} mm. Is it a code, or "
                "another unit?"
            )
            yield WORLD_RECORD, text, self._dates(days)
        # Rain does reach 99.9.
        elif self.largest[station] in NINES + RARER_CODES and self.largest[station] > 100:
            text = (
                f"The largest value, {self.largest[station]:g}, looks like a code for a missing "
                "day."
            )
            yield (
                "possible code",
                text,
                self._dates(np.flatnonzero(values == self.largest[station])),
            )

    def bursts(self, station: int) -> _Found:
        """In less than a day. The shortest duration that is impossible is named."""
        windows, dates = self.records.windows, self.records.dates
        if not windows or not self.in_mm[station] or self.beyond_any_rain[station]:
            return
        for minutes, sums in windows.sums.items():
            days = np.flatnonzero(sums[station] > (record := world_record(minutes)))
            days = days[np.isin(dates[days], self.season.dates)]
            if minutes < DAY_MINUTES and len(days):
                top = days[sums[station, days].argmax()]
                text = (
                    f"{sums[station, top]:g} in {duration_text(minutes)} on {dates[top]} is above "
                    f"the most rain ever measured in that time, at most {record:,.0f} mm. Is it a "
                    "code, an intensity, or the total of a longer time?"
                )
                yield WORLD_RECORD, text, tuple(dates[days].astype(str).tolist())
                return

    def repeats(self, station: int) -> _Found:
        values = self.season.values[station]
        same = (values[1:] == values[:-1]) & (values[1:] > 0) & self.next_day
        starts, ends = np.flatnonzero(np.diff(same, prepend=False, append=False)).reshape(-1, 2).T
        # Low flows are steady for weeks, but floods and rain are not.
        lengths = ends - starts + 1
        odd = (lengths >= _LONG_RUN) & (values[starts] > self.high[station])
        odd |= (lengths >= _WET_RUN) & self.rainy[station]
        if odd.any():
            runs = [
                np.arange(start, end + 1) for start, end in zip(starts[odd], ends[odd], strict=True)
            ]
            longest = max(runs, key=len)
            text = (
                f"{values[longest[0]]:g} on {len(longest)} days running from "
                f"{self.season.dates[longest[0]]}"
            )
            more = f", and {counted(len(runs) - 1, 'more such run')}." if len(runs) > 1 else "."
            yield "repeated values", text + more, self._dates(np.concatenate(runs))

    def calendar(self, station: int) -> _Found:
        season, values = self.season, self.season.values[station]
        known, (years, starts) = ~np.isnan(values), self.year_starts
        full = np.add.reduceat(known, starts, dtype=int) >= 0.55 * season.days_a_year
        dry = years[full & (np.fmax.reduceat(values, starts) == 0)]
        if len(dry) and self.largest[station] > 0:
            text = f"Nothing but zeros in {', '.join(map(str, dry))}: was the gauge not read?"
            yield (
                "all-zero years",
                text,
                self._dates(np.flatnonzero(known & np.isin(season.year_of_day, dry))),
            )
        seen = np.bincount(self.month[known], minlength=13)
        months = tuple(np.flatnonzero(seen > 0.1 * seen.max()).tolist())
        if len(months) < len(season.months) and season.years[station] >= 2:
            yield (
                "part of the season",
                f"Observed only in {describe_months(months)}, which biases its rate of events.",
            )
        lone_days = known[:-1] & ~known[1:] | known[:-1] & ~self.next_day
        if not (values == 0).any() and known.sum() >= 100 and lone_days.sum() > 0.2 * known.sum():
            yield (
                "no dry days",
                "Many gaps and no zeros. If the missing days were dry, write them as 0.",
            )

    def against_neighbours(self, station: int) -> _Found:
        others = self.neighbours.get(station)
        if others is None:
            return
        values, high = self.season.values, self.high
        ratios = self.largest[others] / high[others]
        if self.largest[station] / high[station] > _FAR_BEYOND * ratios.max():
            day = np.flatnonzero(values[station] == self.largest[station])
            near = values[others, max(day[0] - 1, 0) : day[0] + 2]
            text = (
                f"{self.largest[station]:g} on {self.season.dates[day[0]]} is out of all proportion"
            )
            seen = (
                "" if np.isnan(near).all() else f"; its neighbours had at most {np.nanmax(near):g}"
            )
            yield "maximum far beyond its neighbours'", f"{text}{seen}.", self._dates(day)
        # Neighbouring rivers differ in size, and a flood takes days to travel.
        if not self.rainy[others].all():
            return
        ratio = high[station] / np.median(high[others])
        if not 1 / _OTHER_UNIT < ratio < _OTHER_UNIT:
            yield "another unit", f"Its wet days are {rounded(ratio, 2)} times its neighbours'."
        own, around = values[station], np.fmax.reduce(values[others] / high[others, None])
        early, aligned, late = (_correlation(own, around, lag) for lag in (-1, 0, 1))
        if max(early, late) > max(aligned + 0.1, 0.3):
            yield (
                "shifted by a day",
                f"Its rain is dated a day {'before' if early > late else 'after'} its "
                "neighbours', which lowers χ.",
            )

    def _dates(self, days: Ints) -> tuple[str, ...]:
        return tuple(self.season.dates[days].astype(str).tolist())


def _neighbours(records: Records, usable: Ints) -> dict[int, Ints]:
    """The nearest, or without coordinates the next in the file. Two stations cannot outvote."""
    located = usable[records.located[usable]]
    if len(located) >= 3:
        usable, points = located, in_space(records.lon[located], records.lat[located])
    else:
        points = np.arange(len(usable), dtype=float)[:, None]
    if len(usable) < 3:
        return {}
    nearest = usable[KDTree(points).query(points, min(_NEIGHBOURS + 1, len(usable)))[1]]
    return {
        station: row[row != station] for station, row in zip(usable.tolist(), nearest, strict=True)
    }


@compiled
def _correlation(values: Floats, others: Floats, lag: int) -> float:
    """With the others' values of `lag` days before."""
    count = x = y = xx = yy = xy = 0.0
    for day in range(max(lag, 0), len(values) + min(lag, 0)):
        own, other = values[day], others[day - lag]
        if not np.isnan(own + other):
            count, x, y = count + 1, x + own, y + other
            xx, yy, xy = xx + own * own, yy + other * other, xy + own * other
    if count < _ENOUGH_DAYS:
        return 0.0
    spread = (xx - x * x / count) * (yy - y * y / count)
    return float((xy - x * y / count) / np.sqrt(spread)) if spread > 0 else 0.0
