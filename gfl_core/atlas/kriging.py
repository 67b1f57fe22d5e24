"""Kriging in each patch. Between patches the answers blend, so there is no seam."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas
from scipy.spatial.distance import cdist
from threadpoolctl import ThreadpoolController

from gfl_core.atlas.errors import Errors
from gfl_core.atlas.patches import Near, Patches
from gfl_core.atlas.variogram import Guide, Slope, Variogram, fit_variogram, terms_of
from gfl_core.support.arrays import Floats, Ints, sum_by

# So many that their terms stay in the processor's cache.
_PLACES_AT_ONCE = 200
_threads = ThreadpoolController()


@dataclass(frozen=True, eq=False)
class Field:
    """A number is `slope` times its `guide`, plus a rest that varies by the `variogram`.

    Attributes:
        values, guide: (gauges,) as measured.
        inverses: Of each patch's kriging system. The last row makes the weights add up to 1.
    """

    patches: Patches
    values: Floats
    errors: Errors
    guide: Floats
    slope: Slope
    variogram: Variogram
    inverses: tuple[Floats, ...]

    def predictor(self, patch: int) -> "_Predictor":
        members, inverse = self.patches.members[patch], self.inverses[patch]
        measured = np.column_stack([self.values[members], self.guide[members]])
        linear = np.column_stack([inverse[:, :-1] @ measured, inverse[-1] + inverse[:, -1]])
        linear[-1, 2] /= 2
        doubled = inverse[:-1, :-1] + inverse[:-1, :-1].T
        np.fill_diagonal(doubled, inverse.diagonal()[:-1])
        return _Predictor(linear, doubled.T)

    def weights(self, points: Floats) -> Floats:
        """(places, gauges), so for a few places only."""
        patches, weights = self.patches, np.zeros((len(points), len(self.values)))
        for patch, places, shares, terms in _by_patch(patches, points, patches.near(points)):
            cells = np.ix_(places, patches.members[patch])
            inverse = self.inverses[patch][:, :-1]
            weights[cells] += shares[:, None] * (inverse[-1] - self.variogram(terms) @ inverse[:-1])
        return weights

    @cached_property
    def surprises(self) -> Floats:
        """(gauges,) how far each is from what the others predict, in standard errors."""
        return self.surprises_of(self.values - self.slope.mean * self.guide)

    def surprises_of(self, values: Floats) -> Floats:
        surprises = np.empty(len(values))
        for patch, members in enumerate(self.patches.members):
            inverse, core = self.inverses[patch][:-1, :-1], self.patches.home[members] == patch
            precision = np.diag(inverse)[core].clip(1e-12)  # A lone gauge has no others.
            surprises[members[core]] = inverse[core] @ values[members] / np.sqrt(precision)
        return surprises


class _Predictor(NamedTuple):
    """One patch's kriging without its weights: `linear` and quadratic forms of the variogram.

    The quadratic one reads only a triangle of `doubled`, which halves the work.
    """

    linear: Floats
    doubled: Floats

    def at(self, gaps: Floats) -> Floats:
        """(3, places) as in `Interpolated`, from the variogram between (places, members)."""
        found: Floats = (self.linear[-1] - gaps @ self.linear[:-1]).T
        square = np.einsum("mp,pm->p", blas.dtrmm(1, self.doubled, gaps.T), gaps)
        found[2] = np.maximum(-found[2] - square, 0)
        return found


class Interpolated(NamedTuple):
    """(places,) the weighted values and guide, and the variance of the rest."""

    field: Field
    values: Floats
    guide: Floats
    variance: Floats

    def given(self, guide: Floats) -> tuple[Floats, Floats]:
        """The mean and variance, where the guide has these values."""
        slope, unusual = self.field.slope, guide - self.guide
        return self.values + slope.mean * unusual, self.variance + slope.variance * unusual**2


def fit_field(
    patches: Patches,
    values: Floats,
    errors: Errors,
    usual_spread: float,
    guide: Guide | None = None,
) -> Field:
    guide = guide or Guide(np.zeros(len(values)), 1)

    def inverse(members: Ints) -> Floats:
        points, system = patches.points[members], np.ones((len(members) + 1,) * 2)
        system[:-1, :-1] = errors.covariance(members) - variogram(terms_of(cdist(points, points)))
        system[-1, -1] = 0
        return np.asarray(np.linalg.inv(system), dtype=np.float64)

    # On matrices this small, threads take several times as long.
    with _threads.limit(limits=1):
        variogram, slope = fit_variogram(values, errors, usual_spread, guide)
        inverses = tuple(map(inverse, patches.members))
    return Field(patches, values, errors, guide.values, slope, variogram, inverses)


def interpolate(fields: Sequence[Field], points: Floats, near: Near) -> list[Interpolated]:
    """All fields at once, since they share the distances."""
    patches, found = fields[0].patches, np.zeros((len(fields), 3, len(points)))
    sills = np.array([field.variogram.sills for field in fields])
    with _threads.limit(limits=1):
        for patch, runs in groupby(_by_patch(patches, points, near), itemgetter(0)):
            predictors = [field.predictor(patch) for field in fields]
            for _, places, shares, terms in runs:
                gaps = (sills @ terms.reshape(len(terms), -1)).reshape(-1, *terms.shape[1:])
                own = [one.at(each) for one, each in zip(predictors, gaps, strict=True)]
                found[:, :, places] += shares * np.array(own)
    return [Interpolated(field, *sums) for field, sums in zip(fields, found, strict=True)]


def _by_patch(
    patches: Patches, points: Floats, near: Near
) -> Iterator[tuple[int, Ints, Floats, Floats]]:
    """A patch, some places that it serves, its share in each, and their variogram's terms."""
    pairs = patches.home[near.gauges] * len(points) + np.arange(len(points))[:, None]
    pairs, position = np.unique(pairs.ravel(), return_inverse=True)
    shares, (owners, places) = sum_by(position, near.weights.ravel()), np.divmod(pairs, len(points))
    starts = owners.searchsorted(np.arange(len(patches.members) + 1))
    for patch, members in enumerate(patches.members):
        for first in range(starts[patch], starts[patch + 1], _PLACES_AT_ONCE):
            run = slice(first, min(first + _PLACES_AT_ONCE, starts[patch + 1]))
            km = cdist(points[places[run]], patches.points[members])
            yield patch, places[run], shares[run], terms_of(km)
