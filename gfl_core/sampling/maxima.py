"""Annual maxima: the years that count at each station, and which stations have enough of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gfl_core.sampling.sample import FITTED, Extremes, Sample
from gfl_core.sampling.season import Season
from gfl_core.support.arrays import Bools, Dates, Floats, Ints
from gfl_core.support.messages import counted

COMPLETE_SHARE = 0.9
MIN_DISTINCT_MAXIMA = 5
# With half of a station's maxima tied at the smallest, the likelihood has no maximum.
_MOST_TIED_LOW = 1 / 3


@dataclass(frozen=True, eq=False)
class Years:
    """The arrays are (stations, years), for every station of the records.

    Attributes:
        starts: (years,) the first day of each.
        largest, days: The largest value observed, or NaN; and its position in the season's dates.
        shares: Of the season's days, those observed.
        least_share: With less, a year does not count.
    """

    starts: Dates
    largest: Floats
    days: Ints
    shares: Floats
    least_share: float

    @cached_property
    def complete(self) -> Bools:
        """Enough of the year was observed for its largest value to count as its maximum."""
        return self.shares >= self.least_share

    @property
    def numbers(self) -> Ints:
        """(years,) the calendar year in which each began."""
        return self.starts.astype("datetime64[Y]").astype(np.int64) + 1970

    @property
    def maxima(self) -> Floats:
        return np.where(self.complete, self.largest, np.nan)


@dataclass(frozen=True, eq=False)
class Maxima:
    """`dry` is (stations, years), and `status` (stations,), for every station, fitted or not."""

    years: Years
    dry: Bools
    status: tuple[str, ...]
    sample: Sample

    @property
    def event_days(self) -> Ints:
        """(events,) positions in the season's dates."""
        extremes = self.sample.extremes
        return self.years.days[self.sample.fitted[extremes.stations], extremes.times]

    def month_shares(self, season: Season) -> Floats:
        """(12,) of the fitted maxima, from January on."""
        months = season.dates[self.event_days].astype("datetime64[M]").astype(np.int64) % 12
        return np.bincount(months, minlength=12) / len(months)

    @property
    def large_dropped(self) -> Bools:
        """(stations, years) incomplete, yet with a value above a fitted station's median."""
        extremes, median = self.sample.extremes, np.full((len(self.status), 1), np.inf)
        median[self.sample.fitted, 0] = extremes.values[extremes.starts + extremes.counts // 2]
        large: Bools = ~self.years.complete & (self.years.largest > median)
        return large


def years_of(season: Season, least_share: float = COMPLETE_SHARE) -> Years:
    numbers, firsts = np.unique(season.year_of_day, return_index=True)
    starts = (12 * (numbers - 1970) + season.first_month - 1).astype("datetime64[M]")
    days = np.column_stack([
        first + np.fmax(season.values[:, first:end], -np.inf).argmax(axis=1)
        for first, end in zip(firsts, [*firsts[1:], len(season.dates)], strict=True)
    ])  # fmt: skip
    largest = np.take_along_axis(season.values, days, axis=1)
    shares = (season.days_observed(firsts) / season.days_a_year).clip(max=1)
    return Years(starts.astype("datetime64[D]"), largest, days, shares, least_share)


def find_maxima(years: Years, fewest: int, zero_is_dry: bool) -> Maxima:
    """A dry year counts as observed, but its 0 is no value of the distribution."""
    dry = (years.maxima == 0) & zero_is_dry
    wet = np.where(dry, np.nan, years.maxima)
    order = np.argsort(wet, axis=1, kind="stable")
    rising = np.take_along_axis(wet, order, axis=1)
    known = ~np.isnan(rising)
    counts, tied = known.sum(axis=1), (rising == rising[:, :1]).sum(axis=1)
    distinct = known[:, 0] + (np.diff(rising) > 0).sum(axis=1)
    usable: Bools = (
        (counts >= fewest) & (distinct >= MIN_DISTINCT_MAXIMA) & (tied <= _MOST_TIED_LOW * counts)
    )

    def reason(station: int) -> str:
        count, dry_years = int(counts[station]), int(dry[station].sum())
        seen = int(np.isfinite(years.largest[station]).sum())
        if not seen:
            return "empty: no values in the season"
        if count < fewest and dry_years:
            return f"dry: {count} of {count + dry_years} maxima are above 0, {fewest} needed"
        if count < fewest:
            kind = "complete year" if seen > count else "year"
            return f"short: {counted(count, kind)}, {fewest} needed"
        if distinct[station] < MIN_DISTINCT_MAXIMA:
            found = counted(int(distinct[station]), "distinct maximum", "distinct maxima")
            return f"stuck: {found}, {MIN_DISTINCT_MAXIMA} needed"
        return f"stuck: {tied[station]} of {count} maxima are {rising[station, 0]:g}"

    kept = known & usable[:, None]
    sample = Sample(
        Extremes(rising[kept], order[kept], counts[usable]),
        fitted=np.flatnonzero(usable),
        base=np.zeros(usable.sum()),
        years=years.complete[usable].sum(axis=1).astype(float),
        dates=years.starts,
        observed=years.complete,
        annual=True,
    )
    status = tuple(FITTED if is_usable else reason(at) for at, is_usable in enumerate(usable))
    return Maxima(years, dry, status, sample)
