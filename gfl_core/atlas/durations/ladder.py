"""Depths for every duration and period, which never cross.

Each *rung* is a duration that the data give, or one of the user's ratios. On either side of the
fitted duration the depths are the envelope of the rungs, so a design storm has a single peak.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from gfl_core.atlas.durations.envelope import Envelope, envelope_of
from gfl_core.atlas.durations.link import FEWEST_YEARS
from gfl_core.atlas.durations.tied_curves import TiedLevels
from gfl_core.atlas.durations.ties import Ties, share_between
from gfl_core.atlas.in_climate import in_climate
from gfl_core.atlas.reach import Reach
from gfl_core.atlas.surface import Surface
from gfl_core.fitting.fit import Fit
from gfl_core.records.durations import Duration, Ratio, parse_ratios
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.sampling.depths import held_around, usual_steps
from gfl_core.support.arrays import Floats
from gfl_core.support.caching import cached
from gfl_core.support.messages import InputError

# Depth grows at least and at most as these powers of the duration, so not even rounding crosses.
_POWERS = (0.01, 0.99)


@dataclass(frozen=True, eq=False)
class Ladder:
    fit: Fit
    surface: Surface
    fitted: Duration

    @cached_property
    def ties(self) -> Ties:
        maxima, fitted = self.fit.climate.maxima, self.fitted
        return _ties(self.surface.fields, maxima, fitted.minutes, self.days_factor(fitted))

    @cached_property
    def rungs(self) -> tuple[int, ...]:
        """In minutes, rising."""
        return (*sorted(self.shares), *self.ties.minutes)

    @cached_property
    def shares(self) -> dict[int, float]:
        """By the user's ratios: of the depth of the shortest duration that the data give."""
        text = self.fit.settings.ratios
        return _shares(parse_ratios(text), self) if text else {}

    @cached_property
    def warmed_shares(self) -> dict[int, float]:
        """Warming moves each by its own rate, as far as it can without crossing the next."""
        climate, shortest = self.fit.climate, self.ties.minutes[0]
        given, shares = {shortest: 1.0, **self.shares}, {shortest: 1.0}
        for longer, shorter in pairwise(given):
            ratio = given[shorter] / given[longer]
            limits = [ratio, *((shorter / longer) ** power for power in _POWERS)]
            warmed = ratio * climate.assumed(shorter) / climate.assumed(longer)
            shares[shorter] = shares[longer] * min(max(warmed, min(limits)), max(limits))
        return shares

    def days_factor(self, duration: Duration) -> float:
        """Any window of this length is so many times as deep. It is 1 but for whole days."""
        sliding = self.fit.sliding
        step = DAY_MINUTES if self.fit.source.kind == "daily" else sliding.table_step
        return float(sliding.factor(duration.minutes, step)) if duration.in_days else 1.0

    def check(self, duration: Duration) -> None:
        if duration.minutes == self.fitted.minutes:
            return
        shortest, longest = Duration(self.rungs[0]), Duration(self.rungs[-1])
        if shortest.minutes <= duration.minutes <= longest.minutes:
            return
        held = self.ties.maxima.minutes
        if held[0] <= duration.minutes <= held[-1]:
            raise InputError(
                f"{duration} needs a fitted gauge with {FEWEST_YEARS} or more complete years at "
                f"both {duration} and {self.fitted}, and there is none. Supply longer records, or "
                "lower the share that makes a year complete (--complete-share)."
            )
        if duration > longest:
            raise InputError(
                f"The longest duration that these data give is {longest}, not {duration}."
            )
        raise InputError(
            f"These data give no duration under {shortest}, and {duration} is not made up. Add "
            f"finer records or a ratio of your own, as {duration}/{shortest}=SHARE (--ratios), or "
            "choose another duration."
        )

    def reach(self, duration: Duration) -> Reach:
        """Of the gauges that give this duration, or the one from which a ratio leads to it."""
        held, fitted = self.ties.minutes, self.fitted.minutes
        if duration.minutes == fitted:
            return self.surface.fields.reach
        around = held_around(held, max(duration.minutes, held[0]))
        pivot = self.ties.pivots(around[duration.minutes > fitted])[-1]
        return self.surface.fields.reach if pivot == fitted else self.ties.link(pivot).reach

    def factors(self, lon: Floats, lat: Floats, duration: Duration) -> Floats:
        """(places,) from fixed steps to any window, at the nearest gauge that gives it."""
        held = (duration.minutes,) if duration.minutes == self.fitted.minutes else self.ties.minutes
        minutes, fit, gauges = max(duration.minutes, held[0]), self.fit, self.surface.fields.reach
        shorter, longer = held_around(held, minutes)
        steps = usual_steps(fit.source, fit.sliding, shorter)[self.ties.rows]
        known = np.isfinite(steps)
        steps = steps[known][Reach(gauges.lon[known], gauges.lat[known]).nearest(lon, lat)[1]]
        first, second = (fit.sliding.factor(each, steps) for each in (shorter, longer))
        return _between(first, second, shorter, minutes, longer)


@dataclass(frozen=True, eq=False)
class Depths:
    """At some places. Each answer is (3, places, periods): the estimate, lower and upper bound."""

    ladder: Ladder
    levels: TiedLevels
    _rungs: dict[int, Floats] = field(default_factory=dict, init=False)
    _envelopes: dict[int, Envelope] = field(default_factory=dict, init=False)

    def of(self, duration: Duration) -> Floats:
        return self._window(duration.minutes) / self.ladder.days_factor(duration)

    def shapes(self, duration: Duration) -> Floats:
        """(places,) of the nearest duration that the data give."""
        held = np.array(self.ladder.ties.minutes)
        nearest = int(held[np.abs(np.log(held / duration.minutes)).argmin()])
        shapes = self.levels.curves.of(nearest).shapes
        return np.where(np.isnan(self._rung(nearest)[0]).all(axis=1), np.nan, shapes)

    def _window(self, minutes: int) -> Floats:
        ties = self.ladder.ties
        if minutes == ties.fitted_minutes:
            return self._rung(minutes)
        if minutes < ties.minutes[0]:
            shorter, longer = held_around(self.ladder.rungs, minutes)
            return _between(self._rung(shorter), self._rung(longer), shorter, minutes, longer)
        end = ties.minutes[-1 if minutes > ties.fitted_minutes else 0]
        if end not in self._envelopes:
            side = ties.outward(end)
            self._envelopes[end] = envelope_of(side, [self._rung(each) for each in side])
        return self._envelopes[end].at(minutes)

    def _rung(self, minutes: int) -> Floats:
        if minutes not in self._rungs:
            self._rungs[minutes] = self._climbed(minutes)
        return self._rungs[minutes]

    def _climbed(self, minutes: int) -> Floats:
        """Held between two multiples of the rung before. All three rise with the period, so the
        result does too, and the bounds stay on their sides.
        """
        ladder, ties = self.ladder, self.ladder.ties
        if minutes in ladder.shares:
            return ladder.warmed_shares[minutes] * self._rung(ties.minutes[0])
        places = self.levels.curves.places
        depths = in_climate(
            ladder.fit, minutes, self.levels.of(minutes), places.kriged.near, ties.rows
        )
        if minutes == ties.fitted_minutes:
            return depths * ties.factor
        before = ties.outward(minutes)[-2]
        limits = sorted(self._growth_limits(before, minutes))
        held = depths.clip(*(limit * self._rung(before) for limit in limits))
        return held * places.within(minutes)[:, None]

    def _growth_limits(self, before: int, minutes: int) -> tuple[float, float]:
        """Whole days must keep to them as well, and their factor falls as they grow."""
        first, second = (
            self.ladder.days_factor(Duration(each, min(before, minutes) >= DAY_MINUTES))
            for each in (before, minutes)
        )
        longer = minutes / before
        return longer ** _POWERS[0], longer ** _POWERS[1] * second / first


def _between(first: Floats, second: Floats, shorter: int, minutes: int, longer: int) -> Floats:
    if shorter == longer:
        return first
    share = share_between(shorter, minutes, longer)
    return first ** (1 - share) * second**share


def _shares(ratios: Sequence[Ratio], ladder: Ladder) -> dict[int, float]:
    shortest = ladder.ties.minutes[0]
    shares = {shortest: 1.0}
    for ratio in ratios:
        if ratio.short.minutes >= shortest:
            raise InputError(f"The data give {ratio.short} themselves. Remove the ratio {ratio}.")
        if ratio.base.minutes not in shares:
            raise InputError(
                f"The ratio {ratio} must rest on {Duration(shortest)}, the shortest duration that "
                "the data give, or on another of your ratios."
            )
        base = shares[ratio.base.minutes] / ladder.days_factor(ratio.base)
        shares[ratio.short.minutes] = ratio.share * base
    for longer, shorter in pairwise(shares):
        if not shorter / longer < shares[shorter] / shares[longer] < 1:
            raise InputError(
                f"By your ratios {Duration(shorter)} has {shares[shorter] / shares[longer]:.3g} "
                f"times the depth of {Duration(longer)}. That must lie between "
                f"{shorter / longer:.3g} and 1, or the curves would cross."
            )
    del shares[shortest]
    return shares


_ties = cached(Ties)
