"""A list of peaks as daily records, in which all other days lie below any threshold."""

import numpy as np

from gfl_core.records.model import Records
from gfl_core.support.arrays import Dates, Floats

# In mean excesses. Of 20 peaks above a threshold, the smallest is nearer 99 times in 100.
_FARTHEST_BELOW = 0.25


def whole_years(dates: Dates) -> Dates:
    first, last = dates[[0, -1]].astype("datetime64[Y]")
    return np.arange(first, last + 1, dtype="datetime64[D]")


def filled_days(records: Records, dates: Dates, days_a_year: float) -> Floats:
    """(stations, days). The list gives how long a station observed, but not when.

    So those days count as observed that lie nearest to its peaks. Only χ and the allowance for
    shared storms depend on that guess.
    """
    assert records.record_years is not None
    values, day = np.full((len(records.ids), len(dates)), np.nan), np.arange(len(dates))
    listed = np.isin(records.dates, dates)
    values[:, dates.searchsorted(records.dates[listed])] = records.values[:, listed]
    for own, years in zip(values, records.record_years, strict=True):
        if len(peaks := np.flatnonzero(~np.isnan(own))):
            after = peaks.searchsorted(day).clip(max=len(peaks) - 1)
            away = np.minimum(np.abs(peaks[after] - day), np.abs(peaks[after - 1] - day))
            nearest = np.argsort(away, kind="stable")[len(peaks) : round(years * days_a_year)]
            own[nearest] = -np.inf
    return values


def within_list(values: Floats, thresholds: Floats, is_stated: bool) -> Floats:
    """The list tells nothing below a station's smallest peak, unless its threshold is stated."""
    listed = np.isfinite(values)
    smallest = np.min(values, axis=1, where=listed, initial=np.inf)
    mean = np.sum(values, axis=1, where=listed) / listed.sum(axis=1).clip(1)
    with np.errstate(invalid="ignore"):
        credible = is_stated & (smallest - thresholds <= _FARTHEST_BELOW * (mean - smallest))
    return np.where(credible, thresholds, np.maximum(thresholds, smallest))
