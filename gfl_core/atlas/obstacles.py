"""Networks that have no surface."""

import numpy as np

from gfl_core.atlas.members import members_of
from gfl_core.fitting.fit import Fit
from gfl_core.records.globe import in_space
from gfl_core.records.model import Records
from gfl_core.support.caching import cached
from gfl_core.support.messages import counted

FEWEST_SPOTS = 5
FLOW = (
    "River flow does not interpolate over land: it depends on the catchment above a point, and "
    "not on the gauges beside it. So there are levels at the gauges only."
)
_STATIONS_TESTED = 20
# Rain's rank correlation with the day before is under 0.6, and that of rivers over 0.9.
_PERSISTENT = 0.75


def obstacle(fit: Fit) -> str | None:
    if is_flow(fit.source):
        return FLOW
    records, fitted = fit.records, fit.sample.fitted
    if records.unit not in ("mm", None):
        return f"The atlas is for rain, and these values are in {records.unit}."
    if records.unit is None and records.kind != "daily":
        return "The atlas is for rain, and these values have no unit. If they are rain, state it."
    located = fitted[members_of(records, fit.sample).used]
    points = in_space(records.lon[located], records.lat[located])
    if (spots := len(np.unique(points.round(1), axis=0))) < FEWEST_SPOTS:
        remedy = "Add neighbouring gauges." if len(located) else "Add a station table."
        return (
            f"An atlas needs fitted gauges at {FEWEST_SPOTS} or more places with coordinates, and "
            f"this network has {counted(spots, 'such place')}. {remedy}"
        )
    return None


def is_rain(records: Records) -> bool:
    """In mm; or daily values without a unit that do not behave as a river's."""
    has_depths = records.unit == "mm" or (records.unit is None and records.kind == "daily")
    return has_depths and not is_flow(records)


@cached
def is_flow(records: Records) -> bool:
    """By the unit or, for runoff in mm or no unit, by days that are never dry and much alike."""
    if records.unit == "m3/s":
        return True
    if records.kind != "daily":
        return False
    votes = []
    for values in records.values[:: max(len(records.ids) // _STATIONS_TESTED, 1)]:
        values = values[np.isfinite(values)]
        if len(values) > 2:
            ranks = np.sort(values).searchsorted(values)
            ranks = ranks - ranks.mean()
            persistent = ranks[1:] @ ranks[:-1] > _PERSISTENT * ranks @ ranks
            votes.append(persistent and np.mean(values == 0) < 0.2)
    return 2 * sum(votes) > len(votes)
