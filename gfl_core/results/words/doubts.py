"""Values that are kept, but would give a confident, wrong level if they are wrong."""

import statistics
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
from gfl_core.sampling.day_tally import tally_days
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
    """The days are passed over for all stations at once. A check looks again only if it must."""

    def __init__(self, records: Records, season: Season) -> None:
        self.season, self.largest = season, season.descending[:, 0]
        self.smallest = season.descending[np.arange(len(records.ids)), season.valid_days - 1]
        self.high = by_quantile(season, 0.98)
        self.next_day = np.diff(season.dates).astype(int) == 1
        self.tally = tally_days(season, self.next_day)
        self.rainy = self.tally.zeros > 0.1 * season.valid_days
        in_mm = records.unit == "mm" or self.rainy & (records.unit is None)
        self.beyond_any_rain = in_mm & (self.largest > WORLD_RECORD_MM)
        self.records, self.in_mm = records, np.broadcast_to(in_mm, len(records.ids))
        seen = self.tally.by_month
        self.usual_months = seen > 0.1 * seen.max(axis=1, keepdims=True)
        self.month_counts = self.usual_months.sum(axis=1)
        full = self.tally.by_year >= 0.55 * season.days_a_year
        self.dry_years = full & (self.tally.largest_by_year == 0)
        self.has_dry_years = self.dry_years.any(axis=1) & (self.largest > 0)
        self.neighbours = _neighbours(
            records, np.flatnonzero((season.valid_days >= _ENOUGH_DAYS) & (self.high > 0))
        )

    def codes(self, station: int) -> _Found:
        values = self.season.values[station]
        if self.smallest[station] < 0:
            days = np.flatnonzero(values < 0)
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
        elif self.largest[station] > 100 and self.largest[station] in NINES + RARER_CODES:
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
        if self.tally.longest_run[station] < _LONG_RUN:
            return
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
        season, tally, days = self.season, self.tally, self.season.valid_days[station]
        if self.has_dry_years[station]:
            known, dry = season.observed[station], tally.years[self.dry_years[station]]
            text = f"Nothing but zeros in {', '.join(map(str, dry))}: was the gauge not read?"
            yield (
                "all-zero years",
                text,
                self._dates(np.flatnonzero(known & np.isin(season.year_of_day, dry))),
            )
        if self.month_counts[station] < len(season.months) and season.years[station] >= 2:
            months = tuple((np.flatnonzero(self.usual_months[station]) + 1).tolist())
            yield (
                "part of the season",
                f"Observed only in {describe_months(months)}, which biases its rate of events.",
            )
        if not tally.zeros[station] and days >= 100 and tally.before_gaps[station] > 0.2 * days:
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
        ratio = high[station] / statistics.median(high[others].tolist())
        if not 1 / _OTHER_UNIT < ratio < _OTHER_UNIT:
            yield "another unit", f"Its wet days are {rounded(ratio, 2)} times its neighbours'."
        own, around = values[station], _largest_share(values, high, others)
        early, late = _correlation(own[:-1], around[1:]), _correlation(own[1:], around[:-1])
        if max(early, late) > 0.3 and max(early, late) > _correlation(own, around) + 0.1:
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
def _largest_share(values: Floats, high: Floats, stations: Ints) -> Floats:
    """(days,) among these stations, each as a share of its own high value. −∞ if none has any."""
    largest = np.full(values.shape[1], -np.inf)
    for station in stations:
        own, scale = values[station], 1 / high[station]
        for day in range(len(own)):
            share = own[day] * scale
            largest[day] = share if share > largest[day] else largest[day]
    return largest


@compiled
def _correlation(values: Floats, others: Floats) -> float:
    count = x = y = xx = yy = xy = 0.0
    for day in range(len(values)):
        own, other = values[day], others[day]
        if own + other > -np.inf:
            count, x, y = count + 1, x + own, y + other
            xx, yy, xy = xx + own * own, yy + other * other, xy + own * other
    if count < _ENOUGH_DAYS:
        return 0.0
    spread = (xx - x * x / count) * (yy - y * y / count)
    return float((xy - x * y / count) / np.sqrt(spread)) if spread > 0 else 0.0
