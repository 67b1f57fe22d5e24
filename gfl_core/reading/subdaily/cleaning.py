"""Values that cannot be rain, and stamps that have two values."""

import numpy as np

from gfl_core.reading.grid import CONFLICT
from gfl_core.reading.options import STEP_CONFLICTS, Question
from gfl_core.reading.quality import CODE, MISSING_CODES, NINES, RARER_CODES, coded_among
from gfl_core.reading.subdaily.gauge import Gauge
from gfl_core.reading.subdaily.series import DROPPED, Series, Steps, run_starts, time_text
from gfl_core.support.arrays import Bools, Codes, Floats

# In any unit. Such a fill value would also swamp the sum from which windows are taken.
_BEYOND_ANY_RAIN = 1e6


def unflagged(series: Series, gauge: Gauge) -> Steps:
    """Its values as listed, less those that the file flags and the user's codes."""
    steps, marks = series.load()
    values, flagged = steps.depths, np.flatnonzero(marks)
    if codes := series.options.missing_numbers:
        _drop_codes(values, np.isin(values, codes), gauge)
    given, values[flagged] = values[flagged], DROPPED
    for mark, reason in enumerate(series.reasons, 1):
        own = (marks[flagged] == mark) & np.isfinite(given)
        factor = series.factor * (series.usual_gap if series.is_rate else 1)
        first = len(gauge.dropped)
        gauge.drop_values(reason, steps.ends[flagged[own]], given[own], steps)
        gauge.dropped[first:] = [
            entry._replace(largest=(entry.largest or 0) * factor) for entry in gauge.dropped[first:]
        ]
    return steps


def drop_impossible(values: Floats, gauge: Gauge) -> None:
    """In place, while the values are as the files give them."""
    below = (values < 0) & (values != DROPPED)
    if below.any():
        coded = below.copy()
        coded[below] = np.isin(values[below], MISSING_CODES)
        _drop_codes(values, coded, gauge)
        gauge.drop("negative value", int(np.count_nonzero(below & ~coded)))
        values[below] = DROPPED
    _drop_codes(values, values >= _BEYOND_ANY_RAIN, gauge)
    if np.fmax.reduce(values) in NINES + RARER_CODES:
        known = np.where(values == DROPPED, np.nan, values)
        _drop_codes(values, coded_among(known, (), is_daily=True), gauge)


def _drop_codes(values: Floats, coded: Bools, gauge: Gauge) -> None:
    for code, count in zip(*np.unique(values[coded], return_counts=True), strict=True):
        gauge.drop(f"{CODE} {code:g}", count)
    values[coded] = DROPPED


def one_value_each(steps: Steps, gauge: Gauge) -> Steps:
    """In the order of time. Steps are the same if their ends and their lengths are."""
    if (steps.ends[1:] > steps.ends[:-1]).all():
        return steps
    keys = steps.ends.astype(np.int64) * 2**16 + steps.lengths
    order = np.argsort(keys, kind="stable")
    steps, firsts = steps.only(order), run_starts(keys[order])
    if len(firsts) == len(order):
        return steps
    known = np.where(steps.depths == DROPPED, np.nan, steps.depths)
    single = steps.only(firsts)._replace(depths=np.fmax.reduceat(steps.depths, firsts))
    smallest = np.fmin.reduceat(known, firsts)
    if len(torn := np.flatnonzero(smallest < single.depths)):
        _settle(single, torn, smallest[torn], _by_order(known, firsts, gauge)[torn], gauge)
    return single


def _by_order(known: Floats, firsts: Codes, gauge: Gauge) -> Floats:
    """Each step's first value, or its last if the user prefers that."""
    is_last = gauge.options.conflicts == "last"
    at = np.where(np.isnan(known), 0 if is_last else len(known) - 1, np.arange(len(known)))
    chosen: Floats = known[(np.maximum if is_last else np.minimum).reduceat(at, firsts)]
    return chosen


def _settle(steps: Steps, torn: Codes, smallest: Floats, by_order: Floats, gauge: Gauge) -> None:
    largest, rule = steps.depths[torn], gauge.options.conflicts
    if rule is None:
        raise Question(
            f"{gauge.subject} has two values at {time_text(steps.ends[torn[0]])}: "
            f"{smallest[0]:g} and {largest[0]:g}. Which counts? Different stations need different "
            "ids, and a clock with summer time needs its time zone.",
            "conflicts",
            STEP_CONFLICTS,
        )
    steps.depths[torn] = DROPPED if rule == "drop" else largest if rule == "larger" else by_order
    overruled = np.where(steps.depths[torn] == largest, smallest, largest)
    gauge.drop_values(CONFLICT, steps.ends[torn], overruled, steps)
