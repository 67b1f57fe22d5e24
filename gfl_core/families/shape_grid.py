"""Every station's likelihood on one grid of shapes, so that groups can be summed by rows."""

from dataclasses import dataclass

import numpy as np

from gfl_core.families.gpd import SHAPE_BOUNDS, Profile
from gfl_core.support.arrays import Floats

SHAPES = np.linspace(*SHAPE_BOUNDS, 101)


@dataclass(frozen=True, eq=False)
class ShapeGrid:
    """Each array is (stations, SHAPES); see `Profile`."""

    loss: Floats
    log_scale: Floats
    log_information: Floats
    skew: Floats


def shape_grid(profile: Profile) -> ShapeGrid:
    curves, nodes = profile.curves, profile.curves.nodes
    everyone = np.arange(len(curves))
    loss = curves.value(everyone.repeat(len(SHAPES)), np.tile(SHAPES, len(curves)))

    # Cubic interpolation through the four nearest nodes.
    first = ((nodes[:, :, None] < SHAPES).sum(axis=1) - 2).clip(0, nodes.shape[1] - 4)
    places = [first + everyone[:, None] * nodes.shape[1] + step for step in range(4)]
    near = [nodes.take(place) for place in places]
    weights = [
        np.prod([(SHAPES - other) / (one - other) for other in near if other is not one], axis=0)
        for one in near
    ]

    def on_grid(table: Floats) -> Floats:
        terms = [weight * table.take(place) for weight, place in zip(weights, places, strict=True)]
        values: Floats = np.sum(terms, axis=0)
        return values

    return ShapeGrid(
        loss.reshape(len(curves), -1),
        on_grid(profile.log_scales),
        on_grid(np.log(profile.scale_information)),
        on_grid(profile.scale_skew),
    )
