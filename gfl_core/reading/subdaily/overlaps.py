"""A gauge that is given at several steps for one time. The finer counts where it has the time."""

from collections.abc import Sequence

import numpy as np

from gfl_core.reading.subdaily.cleaning import one_value_each
from gfl_core.reading.subdaily.gauge import Gauge
from gfl_core.reading.subdaily.series import Steps, time_text
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.support.arrays import Bools, Codes
from gfl_core.support.messages import InputError, Note

_FINER_COUNTS = Note(
    "finer-counts", "At {}, some time is given at two steps. The finer one counts.", "info"
)


def without_overlaps(parts: Sequence[Steps], gauge: Gauge) -> Steps:
    steps = one_value_each(Steps.joined(parts), gauge)
    steps = steps.only(np.isfinite(steps.depths))
    if not _overlapping(steps).any():
        return steps
    gauge.notes.append(_FINER_COUNTS)
    kept = steps.only(slice(0))
    for length in np.unique(steps.lengths):
        coarser = steps.only(steps.lengths == length)
        if len(clashes := np.flatnonzero(_overlapping(coarser))):
            one, other = map(time_text, coarser.ends[clashes[0] : clashes[0] + 2])
            raise InputError(
                f"{gauge.subject} has steps of {length} minutes that end at {one} and at {other}, "
                "and so overlap. Give one record of that time, or the two different ids."
            )
        # A day's short windows are worth some gaps. Within a day, the complete record is better.
        needed = length / 2 if length == DAY_MINUTES else length
        coarser = coarser.only(_covered(coarser, kept) < needed)
        kept = Steps.joined([kept.only(_covered(kept, coarser) == 0), coarser])
        kept = kept.only(np.argsort(kept.ends, kind="stable"))
    return kept


def _overlapping(steps: Steps) -> Bools:
    overlaps: Bools = steps.lengths[1:] > np.diff(steps.ends)
    return overlaps


def _covered(steps: Steps, by: Steps) -> Codes:
    """How many minutes of each."""
    if not len(by.ends):
        return np.zeros(len(steps.ends), np.int64)
    passed = np.cumsum(by.lengths)

    def until(times: Codes) -> Codes:
        at = by.ends.searchsorted(times).clip(max=len(passed) - 1)
        minutes: Codes = passed[at] - (by.ends[at] - times).clip(0, by.lengths[at])
        return minutes

    return until(steps.ends) - until(steps.ends - steps.lengths)
