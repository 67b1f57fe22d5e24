"""A network too small for a surface still ties its durations together, at the gauges alone."""

from dataclasses import replace

import numpy as np

from gfl_core.atlas.errors import student_widening
from gfl_core.atlas.surface import Surface, surface_of
from gfl_core.fitting.fit import Fit
from gfl_core.records.model import Records
from gfl_core.support.caching import cached

_GOLDEN_DEGREES = 137.508
# Annual maxima have a kurtosis of about 7, so three fix a variance as well as one normal value.
_YEARS_A_FREEDOM = 3


def tiny_surface(fit: Fit) -> Surface:
    """A few gauges tell their own errors poorly, so the intervals are Student's."""
    freedom = float(fit.sample.years.sum()) / _YEARS_A_FREEDOM
    return replace(surface_of(fit), widening=student_widening(freedom))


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
