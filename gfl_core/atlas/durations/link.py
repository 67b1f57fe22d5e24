"""One duration, given another: what its maxima share with that one's, and a kriged rest.

Both are measured in the same years at each gauge. So a storm that set both maxima counts once,
and whatever else is known of the other duration, from more gauges or years, passes to this one.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gfl_core.atlas.durations.moments import Moments, measured_moments
from gfl_core.atlas.errors import storm_errors, student_widening
from gfl_core.atlas.kriging import Field, fit_field, interpolate
from gfl_core.atlas.patches import patches_of
from gfl_core.atlas.reach import Reach
from gfl_core.atlas.variogram import Guide
from gfl_core.records.globe import in_space
from gfl_core.support.arrays import Bools, Floats

FEWEST_YEARS = 5
# Priors, for log mean, L-CV and L-skewness: of the rest's difference over 100 km, of its change
# with the other duration's number, and of the whole network's change from that duration to this.
_USUAL_SPREAD = (0.08, 0.01, 0.015)
_USUAL_SLOPE = 0.4
_USUAL_CHANGE = np.array([10, 0.04, 0.04])
# Likewise, of how far a duration between the two lies off the straight line.
_USUAL_BEND = np.array([0.1, 0.015, 0.02])
_LEAST_ERROR = np.array([0.005, 0.001, 0.002])


class Rest(NamedTuple):
    """`means` is (3, places), and `doubts` (3 causes, 3, places)."""

    means: Floats
    doubts: Floats


class Bend(NamedTuple):
    """Each is (3,): the network's, and how far a single place may be from that."""

    mean: Floats
    doubt: Floats


@dataclass(frozen=True, eq=False)
class Link:
    """Attributes:
    reach: Of the gauges that have both durations.
    carry: (3,) how much of an error in the other duration's numbers this one's share.
    mixing: (3, 3) the root of the correlation between the rests' errors.
    """

    reach: Reach
    carry: Floats
    fields: tuple[Field, ...]
    mixing: Floats

    @property
    def passing(self) -> Floats:
        """(3,) how much of the other duration's doubts this one has too.

        Where the rest rises with the other duration's number, the two err alike between gauges.
        """
        slopes = np.array([each.slope.mean for each in self.fields])
        passing: Floats = np.sqrt(self.carry * np.maximum(self.carry + 2 * slopes, self.carry / 4))
        return passing

    def rest(self, lon: Floats, lat: Floats, given: Floats) -> Rest:
        """`given` is (3, places), the other duration's numbers there."""
        points = in_space(lon, lat)
        found = interpolate(self.fields, points, self.fields[0].patches.near(points))
        means, variances = np.stack(
            [each.given(own) for each, own in zip(found, given, strict=True)], axis=1
        )
        return Rest(means, self.mixing.T[:, :, None] * np.sqrt(variances))


def paired(*maxima: Floats) -> Bools:
    """(gauges, years) those with all these maxima, at gauges that have enough of them."""
    known = np.isfinite(maxima).all(axis=0)
    wet = (np.array(maxima) > 0).all(axis=0).sum(axis=1, keepdims=True)
    usable: Bools = known & (wet >= FEWEST_YEARS)
    return usable


def fit_link(maxima: Floats, other: Floats, reach: Reach, given: Floats) -> Link:
    """The maxima are (gauges, years), and `given` (3, gauges): the atlas of the other duration."""
    known, (own, theirs) = _in_common(maxima, other)
    used = known.any(axis=1)
    reach, years = Reach(reach.lon[used], reach.lat[used]), known[used].sum(axis=1)
    patches, exposure = patches_of(reach.tree), known[used] / years[:, None]

    def pooled(first: Floats, second: Floats) -> Floats:
        """A gauge's own variance would make it count more for having missed the storms."""
        products: Floats = np.average((first * second).sum(axis=-1) * years, -1, years)
        return products

    shared = pooled(own.influence, theirs.influence)
    carry = (shared / pooled(theirs.influence, theirs.influence).clip(1e-30)).clip(0, 1)
    change = _network_mean(own, theirs, years)
    rests = own.values - carry[:, None] * theirs.values
    rests -= (change.mean - _believed(change, _USUAL_CHANGE))[:, None]
    influence = own.influence - carry[:, None, None] * theirs.influence
    covariance = pooled(influence[:, None], influence) * _widening(influence[0][known[used]]) ** 2
    covariance += np.diag(_LEAST_ERROR**2)
    variance = np.diag(covariance)
    fields = tuple(
        fit_field(
            patches,
            rests[at],
            storm_errors(
                patches.points,
                variance[at] / years + _LEAST_ERROR[at] ** 2,
                influence[at],
                exposure,
            ),
            _USUAL_SPREAD[at],
            Guide(given[at, used], _USUAL_SLOPE),
        )
        for at in range(3)
    )
    return Link(reach, carry, fields, np.linalg.cholesky(covariance) / np.sqrt(variance)[:, None])


def fit_bend(maxima: Floats, near: Floats, far: Floats, share: float) -> Bend:
    """Of a duration that lies this share of the way from one duration to another."""
    if not paired(maxima, near, far).any():
        return Bend(np.zeros(3), _USUAL_BEND / 2)
    known, (own, first, second) = _in_common(maxima, near, far)
    years = known.sum(axis=1)[known.any(axis=1)]
    line = Moments(*((1 - share) * a + share * b for a, b in zip(first, second, strict=True)))
    network = _network_mean(own, line, years)
    scatter = (own.values - line.values - network.mean[:, None]) ** 2
    by_chance = ((own.influence - line.influence) ** 2).sum(axis=2)
    local = np.average(scatter - by_chance, axis=1, weights=years).clip(0, _USUAL_BEND**2)
    left = 1 / (network.doubt.clip(1e-9) ** -2 + _USUAL_BEND**-2)
    return Bend(_believed(network, _USUAL_BEND), np.sqrt(local + left))


def _widening(influence: Floats) -> float:
    """Of a variance that rests on these few and uneven parts."""
    squares = influence**2
    freedom = 2 * len(squares) * squares.mean() ** 2 / max(float(squares.var()), 1e-60)
    return student_widening(freedom)


def _in_common(*maxima: Floats) -> tuple[Bools, list[Moments]]:
    known = paired(*maxima)
    used = known.any(axis=1)
    return known, [measured_moments(np.where(known, each, np.nan)[used]) for each in maxima]


def _network_mean(own: Moments, other: Moments, years: Floats) -> Bend:
    """Of their difference. Its error goes by the years, so shared storms count once."""
    weights = years / years.sum()
    influence = weights @ (own.influence - other.influence)
    return Bend((own.values - other.values) @ weights, np.linalg.norm(influence, axis=1))


def _believed(measured: Bend, usual: Floats) -> Floats:
    """A large network is taken at its word; a single gauge's shapes stay alike over durations."""
    believed: Floats = measured.mean * usual**2 / (usual**2 + measured.doubt**2)
    return believed
