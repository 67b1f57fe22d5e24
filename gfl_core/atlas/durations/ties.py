"""The links from the fitted duration outward to all others. No cut-off or λ changes them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gfl_core.atlas.durations.link import Bend, Link, fit_bend, fit_link, paired
from gfl_core.atlas.durations.moments import moments_of
from gfl_core.atlas.fields import Fields, Kriged
from gfl_core.sampling.duration_maxima import DurationMaxima
from gfl_core.support.arrays import Floats, Ints

# A duration has fields of its own if the next is this many times the last such one, or if the
# next has under this share of its years, as below an hour in a network of mostly hourly gauges.
_WIDEST_SPAN = 6
_THINNING = 0.8


class Tied(NamedTuple):
    """One duration at some places.

    Attributes:
        means: (3, places) its log mean, L-CV and L-skewness, by the kriged fields alone.
        carry, passing: (3,) how much these share of a change in the fitted duration's numbers,
            and of its doubts.
        doubts: (causes, 3, places) beyond that. A longer chain's causes start with a shorter's.
        within: (places,) 1 in reach of a gauge that has this duration, and else NaN.
    """

    means: Floats
    carry: Floats
    passing: Floats
    doubts: Floats
    within: Floats


@dataclass(frozen=True, eq=False)
class Ties:
    """`factor` turns the fitted levels, if they are of whole days, into those of any window."""

    fields: Fields
    maxima: DurationMaxima
    fitted_minutes: int
    factor: float
    _links: dict[int, Link] = field(default_factory=dict, init=False)
    _bends: dict[int, Bend] = field(default_factory=dict, init=False)
    # Not their `TiedPlaces`, which point back here: such a cycle would outlast the cache.
    _at_gauges: dict[int, Tied] = field(default_factory=dict, init=False)

    @cached_property
    def rows(self) -> Ints:
        """Of the atlas's gauges in the records."""
        gauges = self.fields.gauges
        return gauges.family.sample.fitted[gauges.stations]

    @cached_property
    def minutes(self) -> tuple[int, ...]:
        """The durations that can be tied, rising."""
        return (*self._sides[0][:0:-1], *self._sides[1])

    def outward(self, minutes: int) -> list[int]:
        """From the fitted duration to this one, with both."""
        side = self._sides[minutes > self.fitted_minutes]
        return side[: side.index(minutes) + 1]

    def pivots(self, minutes: int) -> list[int]:
        """Those with fields of their own, from the fitted duration to this one or the next."""
        pivots = self._pivots[minutes > self.fitted_minutes]
        passed = [each for each in pivots if each in self.outward(minutes)[:-1]]
        return pivots[: len(passed) + 1]

    def link(self, pivot: int) -> Link:
        if pivot not in self._links:
            reach, before = self.fields.reach, self.pivots(pivot)[-2]
            gauges = TiedPlaces(self, reach.lon, reach.lat, self.fields.at_gauges, self._at_gauges)
            given = gauges.tied(before).means
            self._links[pivot] = fit_link(self._of(pivot), self._of(before), reach, given)
        return self._links[pivot]

    def bend(self, minutes: int) -> Bend:
        if minutes not in self._bends:
            near, far = self.pivots(minutes)[-2:]
            share = share_between(near, minutes, far)
            self._bends[minutes] = fit_bend(self._of(minutes), self._of(near), self._of(far), share)
        return self._bends[minutes]

    def fitted_moments(self, parameters: Floats) -> Floats:
        moments = moments_of(parameters, self.fields.index_rate)
        moments[0] += np.log(self.factor)
        return moments

    @cached_property
    def _sides(self) -> list[list[int]]:
        """Down and up from the fitted duration, leaving out those with too few years."""
        fitted, held = self.fitted_minutes, self.maxima.minutes
        sides = [m for m in held[::-1] if m < fitted], [m for m in held if m > fitted]
        return [[fitted, *(m for m in side if self._years(m))] for side in sides]

    @cached_property
    def _pivots(self) -> list[list[int]]:
        found = [[self.fitted_minutes] for _ in self._sides]
        for side, pivots in zip(self._sides, found, strict=True):
            for this, after in zip(side[1:], [*side[2:], 0], strict=False):
                if (
                    not after
                    or max(after / pivots[-1], pivots[-1] / after) > _WIDEST_SPAN
                    or self._years(after) < _THINNING * self._years(this)
                ):
                    pivots.append(this)
        return found

    def _years(self, minutes: int) -> int:
        return int(paired(self._of(minutes), self._of(self.fitted_minutes)).sum())

    def _of(self, minutes: int) -> Floats:
        return self.maxima.of(minutes)[self.rows]


@dataclass(frozen=True, eq=False)
class TiedPlaces:
    """Each link is kriged here once, when it is first needed."""

    ties: Ties
    lon: Floats
    lat: Floats
    kriged: Kriged
    _pivots: dict[int, Tied] = field(default_factory=dict)

    def tied(self, minutes: int) -> Tied:
        """Between two pivots: a straight line in log duration, and the network's bend."""
        *_, near, far = 0, *self.ties.pivots(minutes)
        if minutes == far:
            return self._pivot(minutes)
        first, second, bend = self._pivot(near), self._pivot(far), self.ties.bend(minutes)
        share = share_between(near, minutes, far)
        doubts = share * second.doubts
        doubts[: len(first.doubts)] += (1 - share) * first.doubts
        own = np.diag(bend.doubt)[:, :, None].repeat(len(self.lon), axis=2)
        return Tied(
            (1 - share) * first.means + share * second.means + bend.mean[:, None],
            (1 - share) * first.carry + share * second.carry,
            (1 - share) * first.passing + share * second.passing,
            np.concatenate([doubts, own]),
            second.within,
        )

    def within(self, minutes: int) -> Floats:
        return self._pivot(self.ties.pivots(minutes)[-1]).within

    def _pivot(self, minutes: int) -> Tied:
        if minutes not in self._pivots:
            self._pivots[minutes] = self._kriged(minutes)
        return self._pivots[minutes]

    def _kriged(self, minutes: int) -> Tied:
        ties, places = self.ties, len(self.lon)
        if minutes == ties.fitted_minutes:
            means = ties.fitted_moments(ties.fields.parameters(self.kriged.means))
            return Tied(means, np.ones(3), np.ones(3), np.zeros((0, 3, places)), np.ones(places))
        link, before = ties.link(minutes), self._pivot(ties.pivots(minutes)[-2])
        rest = link.rest(self.lon, self.lat, before.means)
        is_near = link.reach.distance_km(self.lon, self.lat) <= link.reach.limit_km
        return Tied(
            link.carry[:, None] * before.means + rest.means,
            link.carry * before.carry,
            link.passing * before.passing,
            np.concatenate([link.passing[:, None] * before.doubts, rest.doubts]),
            np.where(is_near, before.within, np.nan),
        )


def share_between(first: float, minutes: float, second: float) -> float:
    return float(np.log(minutes / first) / np.log(second / first))
