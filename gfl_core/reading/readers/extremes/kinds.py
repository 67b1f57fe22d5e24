"""Whether dated values are days, annual maxima or peaks over a threshold."""

from typing import Any

import numpy as np
import pandas as pd

from gfl_core.reading.entries import Entries, first_month_of
from gfl_core.records.model import Kind, Records

# A list of peaks has fewer a year than this, and rain falls on more days in all but deserts.
_MOST_A_YEAR = 25
_FEWEST_MAXIMA, _FEWEST_PEAKS = 3, 8
# Of the values. More of them that share a year are no slips in a table of maxima.
_MOST_RIVALS = 0.2


def kind_shown(entries: Entries) -> Kind:
    """Daily, unless they clearly are something else."""
    entries = entries.only(~np.isnan(entries.values))
    series = _series(entries)
    gaps = series["day"].diff().dropna().to_numpy()
    years = gaps.sum() / 365.25
    if years < 1 or len(gaps) > _MOST_A_YEAR * years or np.mean(gaps == 1) > 0.3:
        return "daily"
    longest = series.size().max()
    if longest < _FEWEST_MAXIMA:
        return "daily"
    if np.median(gaps) > 150 and entries.rivals(first_month_of(entries)).mean() <= _MOST_RIVALS:
        return "maxima"
    is_regular = np.mean(np.abs(gaps - np.median(gaps)) <= 3) > 0.6
    # A record of wet days alone reaches down to drizzle, and has spells.
    has_floor = (series["value"].min() >= 0.2 * series["value"].median()).mean() > 0.5
    is_list = (entries.values == 0).mean() < 0.02 and (has_floor or np.mean(gaps == 1) < 0.02)
    return "peaks" if is_list and not is_regular and longest >= _FEWEST_PEAKS else "daily"


def is_day_by_day(entries: Entries) -> bool:
    gaps = _series(entries.only(~np.isnan(entries.values)))["day"].diff().dropna()
    return bool(len(gaps) > _MOST_A_YEAR and (gaps == 1).mean() > 0.8)


def look_daily(records: Records) -> bool:
    """Quick for a full record."""
    years = np.ptp(records.dates).astype(int) / 365.25 + 1
    most = _MOST_A_YEAR * years
    if any(np.count_nonzero(~np.isnan(own)) > 2 * most for own in records.values):
        return True
    stations, days = np.nonzero(~np.isnan(records.values))
    values, unstated = records.values[stations, days], np.zeros_like(days)
    entries = Entries(records.ids, stations, records.dates[days], values, unstated, unstated)
    return kind_shown(entries) == "daily"


def _series(entries: Entries) -> Any:
    """Grouped by station and duration, each in the order of its days."""
    keys = {"station": entries.stations, "minutes": entries.minutes}
    table = pd.DataFrame({**keys, "day": entries.dates.astype(np.int64), "value": entries.values})
    return table.drop_duplicates([*keys, "day"]).sort_values("day").groupby(list(keys))
