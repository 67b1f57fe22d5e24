"""Reasons to doubt one station's estimates."""

import numpy as np

from gfl_core.arrays import Bools
from gfl_core.extremes.gpd import SHAPE_BOUNDS
from gfl_core.model import Model

ON_BOUND = "shape on a bound"
SINGLE_ON_BOUND = "station-wise shape on a bound"
NO_LEVEL = "period too short for a level"


def station_flags(model: Model, period: float) -> dict[str, Bools]:
    """For each flag, the fitted stations that bear it."""
    on_bound = np.isin(model.grouped.shape, SHAPE_BOUNDS)
    return {
        ON_BOUND: on_bound,
        SINGLE_ON_BOUND: np.isin(model.single.shape, SHAPE_BOUNDS) & ~on_bound,
        NO_LEVEL: model.grouped.events_per_year * period <= 1,
    }
