"""The extremes to be fitted, or the reason why no station has enough."""

import numpy as np

from gfl_core.records.model import Records
from gfl_core.sampling.maxima import Maxima, find_maxima, years_of
from gfl_core.sampling.peaks import Peaks
from gfl_core.sampling.season import Season, select_season
from gfl_core.sampling.threshold_rule import Rule, peaks_over
from gfl_core.settings import DEFAULT_MIN_YEARS, LEAST_MIN_YEARS
from gfl_core.support.caching import cached
from gfl_core.support.messages import InputError, counted, quoted

season_of = cached(select_season)
years_in = cached(years_of)


def pick_peaks(records: Records, season: Season, rule: Rule, decluster: int, minimum: int) -> Peaks:
    peaks = peaks_over(season, rule, decluster, minimum)
    if len(peaks.sample):
        return peaks
    wettest = int(np.nanargmax(season.descending[:, 0]))
    largest = season.descending[wettest, 0]
    if rule.kind == "threshold" and rule.value >= largest:
        raise InputError(
            f"No value is above the threshold {rule.value:g}: the largest is {largest:g}, "
            f"at station {quoted(records.ids[wettest])}. Lower the threshold."
        )
    closest = int(np.argmax(peaks.counts))
    raise InputError(
        f"No station can be fitted; the nearest is {quoted(records.ids[closest])} "
        f"({peaks.status[closest]}). Lower the threshold or the minimum of "
        f"{counted(minimum, 'exceedance')}, or supply longer records."
    )


@cached
def pick_maxima(records: Records, season: Season, fewest: int | None, least_share: float) -> Maxima:
    # For a variable such as sea level, 0 is a value like any other.
    zero_is_dry = records.unit in ("mm", "m3/s", None) and np.nanmin(season.values) >= 0
    fewest = fewest or DEFAULT_MIN_YEARS
    maxima = find_maxima(years_in(season, least_share), fewest, bool(zero_is_dry))
    if len(maxima.sample):
        return maxima
    counts = (maxima.years.complete & ~maxima.dry).sum(axis=1)
    closest = int(counts.argmax())
    remedy = "Supply longer records" + ", or fit peaks" * (records.kind == "daily")
    if LEAST_MIN_YEARS <= counts[closest] < fewest:
        remedy += f", or lower the fewest years to {counts[closest]} (--min-years)"
    raise InputError(
        f"No station can be fitted; the nearest is {quoted(records.ids[closest])} "
        f"({maxima.status[closest]}). {remedy}."
    )
