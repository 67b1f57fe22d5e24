"""What the data say about each station's true shape, as a standard normal deviate."""

from dataclasses import dataclass

import numpy as np

from gfl_core.families.family import Family, Tails
from gfl_core.families.shape_grid import ShapeGrid
from gfl_core.fusion.curves import Curves
from gfl_core.inference.borrowing import Borrowing
from gfl_core.inference.dependence import Dependence
from gfl_core.support.arrays import Floats, Ints, sum_by, sum_rows_by


@dataclass(frozen=True, eq=False)
class ShapePivot:
    """Attributes:
    deviates: (stations, grid) rising through 0; standard normal at the true shape.
    variance: (stations,) of the shape at which the deviate is 0.
    cross: (stations, 2) that shape's covariance with the standardised scale and location.
    """

    deviates: Floats
    variance: Floats
    cross: Floats


def shape_pivot(
    family: Family, tails: Tails, group: Ints, dependence: Dependence, borrowing: Borrowing
) -> ShapePivot:
    """A blend of the signed roots of the station's own likelihood and of its group's."""
    curves, grid = family.curves, family.grid
    information, real = dependence.information, borrowing.heterogeneity
    everyone = np.arange(len(group))
    group_information = sum_by(group, information)[group]
    own_root, _ = _signed_root(curves, grid, everyone, curves.minimisers)
    group_root, root_at_fit = _signed_root(curves, grid, group, tails.shape)
    # From here on all is in units of the shape.
    own = own_root / np.sqrt(information)[:, None]
    pooled = (group_root - root_at_fit[:, None]) / np.sqrt(group_information)[:, None]
    penalty_gap = root_at_fit / np.sqrt(group_information)

    own_variance, share = dependence.shape_inflation / information, dependence.pooled_share
    noise = own_variance * (share + borrowing.selection * (1 - share))
    variance = noise + real * (own_variance - noise) + ((1 - real) * penalty_gap) ** 2

    # True differences are symmetric about the fit; only sampling error has the likelihood's skew.
    spread = real / (1 - real) * (own_variance - noise)
    straight = (spread / (spread + noise))[:, None]
    pooled = straight * (grid.shapes - tails.shape[:, None]) + (1 - straight) * pooled

    # Each estimated scale biases the shape downward, and pooling does not average that away.
    slope_bias = tails.slope_bias(dependence.others[:, 0, 0])
    bias = sum_by(group, slope_bias)[group] / group_information * (1 - share)

    deviates = (real * own + (1 - real) * (pooled - bias[:, None])) / np.sqrt(variance)[:, None]
    cross = real * dependence.own_cross + (1 - real) * dependence.group_cross
    return ShapePivot(_rising_through_zero(deviates), variance, cross)


def _signed_root(
    curves: Curves, grid: ShapeGrid, group: Ints, fitted: Floats
) -> tuple[Floats, Floats]:
    """±√deviance of each station's group: (stations, grid), and (stations,) at `fitted`."""
    everyone = np.arange(len(group))
    loss = sum_rows_by(group, grid.loss)
    best = curves.pooled(group, grid.shapes[loss.argmin(axis=1)])[group]
    least = sum_by(group, curves.value(everyone, best))[group]
    rise = sum_by(group, curves.value(everyone, fitted))[group] - least
    on_grid = np.sign(grid.shapes - best[:, None]) * np.sqrt(
        2 * (loss[group] - least[:, None]).clip(0)
    )
    # Below this rise, the root would be that of rounding error.
    return on_grid, np.sign(fitted - best) * np.sqrt(2 * np.where(rise > 1e-9, rise, 0))


def _rising_through_zero(deviates: Floats) -> Floats:
    """Where a likelihood has two dips, the interval spans both."""
    from_right = np.minimum.accumulate(deviates[:, ::-1], axis=1)[:, ::-1]
    from_left = np.maximum.accumulate(deviates, axis=1)
    rising = np.where(from_right > 0, from_right, from_left.clip(max=0))
    through_zero: Floats = rising - rising[:, :1].clip(min=0) - rising[:, -1:].clip(max=0)
    return through_zero
