"""From a rule to each station's threshold and peaks."""

from typing import NamedTuple

import numpy as np

from gfl_core.sampling import thresholds
from gfl_core.sampling.event_rate import event_ladder
from gfl_core.sampling.peak_lists import within_list
from gfl_core.sampling.peaks import Peaks, find_peaks
from gfl_core.sampling.season import Season
from gfl_core.support.caching import cached

THRESHOLD_RULES = ("events_per_year", "quantile", "exceedances", "threshold")

ladder_of = cached(event_ladder)


class Rule(NamedTuple):
    """`kind` is the name of the setting, and `value` never "auto"."""

    kind: str
    value: float


# Each station's smallest peak is its threshold.
WHOLE_LIST = Rule("threshold", -np.inf)


@cached
def peaks_over(season: Season, rule: Rule, decluster: int, minimum: int) -> Peaks:
    if rule.kind == "events_per_year":
        levels = ladder_of(season, decluster).thresholds(rule.value)
    elif rule.kind == "exceedances":
        levels = thresholds.by_count(season, int(rule.value))
    elif rule.kind == "threshold":
        levels = thresholds.by_value(season, rule.value)
    else:
        levels = thresholds.by_quantile(season, rule.value)
    if season.kind == "peaks":
        levels = within_list(season.values, levels, is_stated=rule.kind == "threshold")
    return find_peaks(season, levels, decluster, minimum)
