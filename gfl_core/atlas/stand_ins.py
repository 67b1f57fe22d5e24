"""A network too small for a surface still ties its durations together, at the gauges alone."""

from dataclasses import replace

import numpy as np

from gfl_core.fitting.fit import Fit
from gfl_core.records.model import Records
from gfl_core.support.caching import cached

_GOLDEN_DEGREES = 137.508


def with_stand_ins(fit: Fit) -> Fit:
    """Gauges without coordinates get places spread over the globe, so none is a neighbour."""
    return fit if fit.records.located.all() else replace(fit, records=_spread_out(fit.records))


@cached
def _spread_out(records: Records) -> Records:
    at, known = np.arange(len(records.ids)), records.located
    lon = at * _GOLDEN_DEGREES % 360 - 180
    lat = np.degrees(np.arcsin((2 * at + 1) / len(at) - 1))
    return replace(
        records, lon=np.where(known, records.lon, lon), lat=np.where(known, records.lat, lat)
    )
