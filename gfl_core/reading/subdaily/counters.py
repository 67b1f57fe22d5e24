"""Running totals, as many loggers write them, become the depth of each step."""

import numpy as np

from gfl_core.reading.options import Question
from gfl_core.reading.subdaily.gauge import Gauge
from gfl_core.reading.subdaily.series import Steps, commonest
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.support.arrays import Bools, Floats
from gfl_core.support.messages import Note

RUNNING_TOTALS = Note("running-totals", "The values of {} are read as running totals.", "info")
_FEWEST_RISES = 5
# A weighing gauge's reading wavers by less than this share of its content.
_WAVERING = 0.5


def is_running_total(values: Floats, gauge: Gauge) -> bool:
    """Rain falls off about as often as it grows. A total grows or stays, until it is reset."""
    said, before, after = gauge.options.cumulative, values[:-1], values[1:]
    wet = before > 0
    if said == "no" or not wet.any():
        return False
    rises, falls = np.count_nonzero(after > before), np.count_nonzero(after < before)
    seldom_falls = falls <= 0.15 * np.count_nonzero(wet)
    wavers = wet.mean() > 0.9 and np.mean(np.abs(after - before)[wet] < 0.01 * before[wet]) > 0.9
    if said:
        # The answer may have been meant for another gauge of the same files.
        return bool(seldom_falls or wavers or rises >= 1.5 * falls)
    if rises >= _FEWEST_RISES and ((seldom_falls and rises >= 2 * falls) or wavers):
        raise Question(
            f"{gauge.subject} has values that hardly ever fall, as a running total has. Summed, "
            "they would give levels far too high. Are they running totals?",
            "cumulative",
        )
    return False


def as_depths(steps: Steps, gauge: Gauge, gaps_are_dry: bool) -> Steps:
    """What was counted during a gap cannot be placed, unless the gap was dry."""
    totals = steps.depths
    restarts = np.append(True, _resets(steps))
    # Only a new height counts, so that wavering adds nothing.
    lift = np.cumsum(restarts) * (totals.max() + 1)
    highest = np.maximum.accumulate(totals + lift) - lift
    depths = np.where(restarts, totals, np.diff(highest, prepend=0)).round(6)
    # A vessel that is not emptied wholly starts again from an unknown height.
    if restarts[1:].any() and np.median(totals[restarts][1:]) > 0:
        unknown = restarts & (totals > 0) & (_daily_reset(steps) is None)
    else:
        unknown = np.zeros(len(totals), dtype=bool)
    if not gaps_are_dry:
        unknown[1:] |= (np.diff(steps.ends) > 1.5 * steps.lengths[1:]) & (depths[1:] > 0)
    gauge.drop("counted during a gap or a reset", int(np.count_nonzero(unknown[1:])))
    unknown[0] = totals[0] > 0
    gauge.notes.append(RUNNING_TOTALS)
    return steps._replace(depths=np.where(unknown, np.nan, depths))


def _resets(steps: Steps) -> Bools:
    resets: Bools = steps.depths[1:] < _WAVERING * steps.depths[:-1]
    if (minute := _daily_reset(steps)) is not None:
        resets |= np.diff((steps.ends - minute) // DAY_MINUTES) > 0
    return resets


def _daily_reset(steps: Steps) -> int | None:
    """The minute of the day at which the total falls, if it does so every day."""
    falls = steps.ends[1:][steps.depths[1:] < steps.depths[:-1]] % DAY_MINUTES
    if len(falls) < 3 or np.mean(falls == (minute := commonest(falls))) < 0.8:
        return None
    at_that_time = (steps.ends[1:] % DAY_MINUTES == minute) & (steps.depths[:-1] > 0)
    stays = (steps.depths[1:] >= steps.depths[:-1])[at_that_time]
    return minute if stays.mean() < 0.3 else None
