"""From the settings to each station's threshold and peaks."""

from typing import NamedTuple

from gfl_core.fitting.threshold_choice import stable_rate
from gfl_core.sampling import thresholds
from gfl_core.sampling.event_rate import event_ladder
from gfl_core.sampling.peaks import Peaks, find_peaks
from gfl_core.sampling.season import Season
from gfl_core.settings import Settings
from gfl_core.support.caching import cached

ladder_of = cached(event_ladder)
_stable_rate = cached(stable_rate)


class Rule(NamedTuple):
    """`kind` is the name of the setting, and `value` never "auto"."""

    kind: str
    value: float


def threshold_rule(season: Season, settings: Settings) -> Rule:
    for kind in ("events_per_year", "quantile", "exceedances", "threshold"):
        if getattr(settings, kind) not in (None, "auto"):
            return Rule(kind, getattr(settings, kind))
    ladder = ladder_of(season, settings.decluster)
    return Rule("events_per_year", _stable_rate(ladder, settings.decluster))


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
    return find_peaks(season, levels, decluster, minimum)
