"""The atlas's levels in the climate that is asked for."""

from gfl_core.atlas.patches import Near
from gfl_core.fitting.fit import Fit
from gfl_core.support.arrays import Floats, Ints


def in_climate(fit: Fit, minutes: int | None, levels: Floats, near: Near, rows: Ints) -> Floats:
    """`levels` is (3, places, periods). `near` counts among the gauges in `rows`."""
    shift = fit.climate.shift_at(minutes)
    return shift.moved(levels, near.mean(shift.margins_at(rows))[:, None])
