"""How much less the events say than independent ones would, in time and between stations.

Each event has a score for the shape, one for the scale, and one for the location. Summed within
storm blocks and divided by their spread over single events, their sums of squares and products
are variance ratios: 1 and 0 for independent events.
"""

from dataclasses import dataclass

import numpy as np

from gfl_core.families.family import Tails
from gfl_core.sampling.storm_blocks import StormBlocks
from gfl_core.support.arrays import Floats, Ints, sum_by, sum_rows_by

# Heavy-tailed scores leave about n/3 degrees of freedom, and (t / z)² is 1 + 2.5 over those.
_FEW_YEARS = 7.5


@dataclass(frozen=True, eq=False)
class Dependence:
    """Arrays have the stations on their first axis.

    Attributes:
        information: About the shape, if the events were independent.
        shape_inflation: Of the own shape's variance, by storms of several days.
        sample_inflation: The same as this very sample shows it, which is on the low side.
        pooled_share: The variance of the group's shape over that of the station's own.
        sample_share: The same as this very sample shows it.
        own_errors, group_errors: (stations, blocks) each block's part in the error of the
            station's and of its group's shape, without the inflation.
        others: (stations, 2, 2) covariance of the standardised errors of scale and location.
        own_cross, group_cross: (stations, 2) their covariance with those two shapes' errors.
        effective_stations: The size of the group over its design effect.
    """

    information: Floats
    shape_inflation: Floats
    sample_inflation: Floats
    pooled_share: Floats
    sample_share: Floats
    own_errors: Floats
    group_errors: Floats
    others: Floats
    own_cross: Floats
    group_cross: Floats
    effective_stations: Floats


def measure_dependence(tails: Tails, group: Ints, blocks: StormBlocks) -> Dependence:
    """Stations with one label in `group` share their shape."""
    counts, information = tails.sample.extremes.counts, tails.information
    shape, scale, location, within_event = tails.scores(blocks)
    weight = information / sum_by(group, information)[group]

    def group_mean(values: Floats) -> Floats:
        means: Floats = (sum_by(group, values * counts) / sum_by(group, counts))[group]
        return means

    def serial(first: Floats, second: Floats, less: Floats | float = 0) -> Floats:
        # A record that happened to miss the long storms understates them: hence the network's.
        products = group_mean(_dot(first, second) - less)
        return np.maximum(products, np.average(products, weights=counts))

    def errors(scores: Floats) -> tuple[Floats, Floats, Floats]:
        own = scores / np.sqrt(information * group_mean(_dot(scores, scores)).clip(1e-12))[:, None]
        pooled = sum_rows_by(group, own * weight[:, None])[group]
        return own, pooled, (_dot(pooled, pooled) * information).clip(weight, 1)

    own_errors, group_errors, sample_share = errors(shape)
    sample_inflation, scale_inflation = serial(shape, shape).clip(1), serial(scale, scale).clip(1)
    pooled_share = _steadied(sample_share, errors(scale)[2])
    if tails.sample.annual:
        # As Student's t would: what storms add is itself known from a few dozen years only.
        doubt = _FEW_YEARS / group_mean(counts.astype(np.float64))
        pooled_share = (pooled_share + doubt * (pooled_share - weight)).clip(max=1)

    between = serial(scale, location).clip(0)
    others = np.array([[scale_inflation, between], [between, serial(location, location).clip(1)]])
    own_cross = np.array([serial(shape, scale, within_event), serial(shape, location)])
    own_cross /= np.sqrt(information)
    inflated = group_errors * np.sqrt(group_mean(_dot(shape, shape)))[:, None]
    # The likelihood itself allows for how the two scores of one event go together.
    same_event = within_event * sample_share / np.sqrt(information)
    group_cross = [
        group_mean(_dot(inflated, scale) - same_event),
        group_mean(_dot(inflated, location)),
    ]
    size = np.bincount(group)[group]
    return Dependence(
        information=information,
        shape_inflation=_steadied(sample_inflation, scale_inflation),
        sample_inflation=sample_inflation,
        pooled_share=pooled_share,
        sample_share=sample_share,
        own_errors=own_errors,
        group_errors=group_errors,
        others=others.transpose(2, 0, 1),
        own_cross=own_cross.T,
        group_cross=np.maximum(group_cross, own_cross * sample_share).T,
        effective_stations=size / sum_by(group, pooled_share)[group],
    )


def _steadied(by_shape: Floats, by_scale: Floats) -> Floats:
    """Shape scores hang on the few largest storms, so most samples understate their dependence.

    Scale scores are tamer and, far in the tail, just as correlated; nearer in they overstate it.
    """
    return np.maximum(by_shape, np.sqrt(by_shape * by_scale))


def _dot(first: Floats, second: Floats) -> Floats:
    products: Floats = np.einsum("jb,jb->j", first, second)
    return products
