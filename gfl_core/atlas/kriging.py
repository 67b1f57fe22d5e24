"""Ordinary kriging in each patch. Between patches the answers blend, so there is no seam."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from gfl_core.atlas.errors import Errors
from gfl_core.atlas.patches import Near, Patches
from gfl_core.atlas.variogram import Variogram, fit_variogram, terms_of
from gfl_core.support.arrays import Floats, Ints, sum_by

_PLACES_AT_ONCE = 400


@dataclass(frozen=True, eq=False)
class Field:
    """Attributes:
    values: (gauges,) as measured.
    inverses: Of each patch's kriging system. The last row makes the weights add up to 1.
    """

    patches: Patches
    values: Floats
    errors: Errors
    variogram: Variogram
    inverses: tuple[Floats, ...]

    def solved(self, patch: int, terms: Floats) -> tuple[Floats, Floats]:
        """(places, members) weights, and (places,) the variance of the estimate that they give."""
        wanted = np.column_stack([-self.variogram(terms), np.ones(terms.shape[1])])
        solution = wanted @ self.inverses[patch]
        return solution[:, :-1], -np.einsum("pm,pm->p", solution, wanted)

    def weights(self, point: Floats) -> Floats:
        """(gauges,) in the estimate at one point, which is (1, 3)."""
        patches, weights = self.patches, np.zeros(len(self.values))
        for patch, _, share, terms in _by_patch(patches, point, patches.near(point)):
            weights[patches.members[patch]] += share * self.solved(patch, terms)[0][0]
        return weights

    def surprises(self, values: Floats) -> tuple[Floats, Floats]:
        """(gauges,) each value less what the others predict; and the spread expected of that."""
        gaps, spreads = np.empty((2, len(values)))
        for patch, members in enumerate(self.patches.members):
            inverse, core = self.inverses[patch][:-1, :-1], self.patches.home[members] == patch
            precision = np.diag(inverse)[core]
            gaps[members[core]] = inverse[core] @ values[members] / precision
            spreads[members[core]] = precision**-0.5
        return gaps, spreads


def fit_field(patches: Patches, values: Floats, errors: Errors, usual_spread: float) -> Field:
    variogram = fit_variogram(values, errors, usual_spread)

    def inverse(members: Ints) -> Floats:
        points, system = patches.points[members], np.ones((len(members) + 1,) * 2)
        system[:-1, :-1] = errors.covariance(members) - variogram(terms_of(cdist(points, points)))
        system[-1, -1] = 0
        return np.asarray(np.linalg.inv(system), dtype=np.float64)

    return Field(patches, values, errors, variogram, tuple(map(inverse, patches.members)))


def krige(
    fields: Sequence[Field], points: Floats, near: Near, values: Sequence[Floats] | None = None
) -> tuple[Floats, Floats]:
    """(fields, places) means and variances. `values` may stand in for the fields' own."""
    patches, values = fields[0].patches, values or [field.values for field in fields]
    means, variances = np.zeros((2, len(fields), len(points)))
    for patch, places, shares, terms in _by_patch(patches, points, near):
        for row, field in enumerate(fields):
            weights, variance = field.solved(patch, terms)
            means[row, places] += shares * (weights @ values[row][patches.members[patch]])
            variances[row, places] += shares * variance
    return means, variances.clip(0)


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
