"""Files that list only the wet steps."""

import numpy as np

from gfl_core.reading.options import Question
from gfl_core.reading.subdaily.gauge import Gauge
from gfl_core.reading.subdaily.series import Steps, run_starts
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.support.messages import Note

# No gauge in use stays dry for longer.
_LONGEST_DRY = 365 * DAY_MINUTES
# A record whose unbroken stretches are longer than this lists its dry steps.
_LONGEST_SPELL = 10 * DAY_MINUTES


def are_left_out(steps: Steps, gauge: Gauge) -> bool:
    """Whether the gaps between these steps, which all have values, were dry."""
    said, fine = gauge.options.dry_steps, steps.lengths < DAY_MINUTES
    if said == "none" or np.count_nonzero(fine) < 2:
        return False
    gaps = np.diff(steps.ends) - steps.lengths[1:]
    gaps = gaps[fine[1:] & (gaps > 0) & (gaps < _LONGEST_DRY)]
    observed, dry = int(steps.lengths[fine].sum()), np.mean((steps.depths == 0)[fine])
    share, spell = observed / (observed + gaps.sum()), observed / (len(gaps) + 1)
    if said:
        return bool(dry == 0 or (share < 0.9 and spell < _LONGEST_SPELL))
    if len(gaps) < 2 or share >= 0.9:
        return False
    firsts = run_starts(steps.days())
    wet_days = np.maximum.reduceat(steps.depths, firsts) > 0
    on_wet_days = np.average(wet_days, weights=np.diff(firsts, append=len(fine)))
    if (
        dry < 0.05
        or (share < 0.6 and (dry < 0.7 or spell < DAY_MINUTES))
        or (np.count_nonzero(gaps >= DAY_MINUTES) >= 10 and on_wet_days > 0.95)
    ):
        raise Question(
            f"{gauge.subject} has values for only {share:.0%} of its time, as if dry steps were "
            "left out. Taken for missing, they would make storms seem far too frequent. Which "
            "steps were dry?",
            "dry_steps",
        )
    return False


def with_unobserved(steps: Steps, listed: Steps, gauge: Gauge) -> Steps:
    """With NaN for those that are listed as missing, so that they are not filled in as dry."""
    if gauge.options.dry_steps == "empty":
        listed = listed.only(~np.isnan(listed.depths))
    nearest = steps.only(steps.ends.searchsorted(listed.ends).clip(max=len(steps.ends) - 1))
    depths = np.where(nearest.ends == listed.ends, nearest.depths, np.nan)
    # A table that also holds finer gauges has rows between this one's steps.
    on_grid = (listed.ends - nearest.ends) % nearest.lengths == 0
    return Steps(listed.ends, nearest.lengths, depths).only(on_grid)


def with_dry_steps(listed: Steps, gauge: Gauge) -> Steps:
    """From the start of the first day to the end of the last. Those without a value stay so."""
    ends, lengths = listed.ends.astype(np.int64), listed.lengths.astype(np.int64)
    first, last = listed.only(np.array([0, -1])).days().astype(np.int64)
    room = np.diff(ends, prepend=first * DAY_MINUTES)
    counts = np.where(room > _LONGEST_DRY, 1, room // lengths).clip(1)
    own = np.cumsum(counts) - 1
    after = max(((last + 1) * DAY_MINUTES - ends[-1]) // lengths[-1], 0)
    counts[-1] += after
    every = np.repeat(listed.lengths, counts)
    behind = np.repeat(own.astype(np.int32), counts) - np.arange(len(every), dtype=np.int32)
    depths = np.zeros(len(every))
    depths[own] = listed.depths
    text = "At {}, the steps that are not listed are taken for dry, unless they span a year."
    gauge.notes.append(Note("dry-steps", text, "info"))
    return Steps(np.repeat(listed.ends, counts) - behind * every, every, depths)
