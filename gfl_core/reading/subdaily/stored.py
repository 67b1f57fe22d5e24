"""Further files for a gauge whose windows come from a project file, without their raw values."""

from typing import NamedTuple

import numpy as np

from gfl_core.reading.options import DAY_CONFLICTS, Question
from gfl_core.reading.subdaily.gauge import Gauge
from gfl_core.reading.subdaily.series import Steps
from gfl_core.records.model import Records
from gfl_core.records.windows import DAY_MINUTES, STANDARD_MINUTES
from gfl_core.support.arrays import Bools, Codes, Floats

_MARGIN_DAYS = STANDARD_MINUTES[-1] // DAY_MINUTES + 1


class Row(NamedTuple):
    """One gauge's part of the records' arrays."""

    totals: Floats
    shares: Floats
    longest: Codes
    sums: dict[int, Floats]


def margins_of(steps: Steps) -> Steps:
    """All that a window across either end of the record can hold."""
    fine = steps.only(steps.lengths < DAY_MINUTES)
    if not len(fine.ends):
        return fine
    days = fine.days()
    return fine.only((days < days[0] + _MARGIN_DAYS) | (days > days[-1] - _MARGIN_DAYS))


def stored_margins(records: Records, at: int) -> Steps:
    assert records.windows
    _, ends, lengths, depths = records.windows.margins[records.windows.margins[:, 0] == at].T
    return Steps(ends.astype(np.int32), lengths.astype(np.int16), depths.copy())


def add_stored(row: Row, days: Codes, records: Records, at: int, gauge: Gauge) -> None:
    """`row` has the gauge's further files and its stored margins, and is changed in place."""
    windows = records.windows
    assert windows
    own = np.flatnonzero((windows.step_minutes[at] > 0) & (windows.step_minutes[at] < DAY_MINUTES))
    stored_days = records.dates[own].astype(np.int64)
    there, totals = days.searchsorted(stored_days), records.values[at, own]
    longest, shares = windows.step_minutes[at, own], windows.shares[at, own]
    same_step = row.longest[there] == longest
    agree = np.isclose(row.totals[there], totals) & (row.shares[there] >= shares)
    agree |= np.isin(stored_days, stored_margins(records, at).days())
    torn = same_step & ~agree & (row.shares[there] == shares)
    replaces = (row.longest[there] == 0) | (row.longest[there] > longest)
    replaces |= same_step & ~agree & (row.shares[there] < shares)
    replaces[torn] = _stored_counts(totals[torn], row.totals[there[torn]], stored_days[torn], gauge)
    for array, stored in ((row.totals, totals), (row.shares, shares), (row.longest, longest)):
        array[there[replaces]] = stored[replaces]
    for minutes, sums in row.sums.items():
        earlier = windows.sums[minutes][at, own] if minutes in windows.sums else np.nan
        # Either may lack the days before, which can only lower a window.
        either = np.where(same_step & agree, np.fmax(sums[there], earlier), sums[there])
        sums[there] = np.where(replaces, earlier, either)
    if gauge.options.conflicts == "drop":
        for values in (row.totals, *row.sums.values()):
            values[there[torn]] = np.nan
        row.shares[there[torn]] = row.longest[there[torn]] = 0


def _stored_counts(stored: Floats, added: Floats, days: Codes, gauge: Gauge) -> Bools:
    rule = gauge.options.conflicts
    if len(days) and rule is None:
        raise Question(
            f"{gauge.subject} has {added[0]:g} on {np.datetime64(int(days[0]), 'D')}, but "
            f"{stored[0]:g} in the project file. Which counts?",
            "conflicts",
            DAY_CONFLICTS,
        )
    gauge.drop("day given twice, differently", len(days))
    return stored > added if rule == "larger" else np.full(len(days), rule == "first")
