"""How long each step is, judged by the gaps between the stamps."""

import numpy as np

from gfl_core.reading.subdaily.gauge import Gauge
from gfl_core.reading.subdaily.series import commonest, run_starts
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.support.arrays import Bools, Codes
from gfl_core.support.messages import InputError

# A gauge that is read by hand once a day is not read on the minute.
SHORTEST_DAY, _LONGEST_DAY = 20 * 60, 28 * 60
_LONGER = DAY_MINUTES + 1
# So many equal gaps in a row are a step. Fewer could be values that happen to be missing.
_CONVINCING, _IF_FAR_LONGER, _IF_USUAL = 12, 4, 3
_BRIEF = 14 * DAY_MINUTES
_COARSER_STEPS = (5, 6, 10, 15, 20, 30, 60, 180, 360, DAY_MINUTES)
_CONVINCING_IF_WET = 20


def is_finer_than_daily(seconds: Codes, most_a_day: float) -> bool:
    """Of one gauge's stamps. A day that was corrected at another hour does not make it so."""
    stamps = np.sort((seconds + 30) // 60)
    stamps = stamps[run_starts(stamps)]
    if len(stamps) > most_a_day * len(run_starts(stamps // DAY_MINUTES)):
        return True
    gaps = np.diff(stamps)
    return bool(
        ((gaps[2:] <= DAY_MINUTES / 2) & (gaps[2:] == gaps[1:-1]) & (gaps[2:] == gaps[:-2])).any()
    )


def step_lengths(stamps: Codes, wet: Bools, are_starts: bool) -> Codes:
    """`stamps` rise. A gap between two steps does not lengthen either."""
    if are_starts:
        return step_lengths(-stamps[::-1], wet[::-1], False)[::-1]
    if len(stamps) < 2:
        return np.full(len(stamps), DAY_MINUTES, np.int16)
    gaps = _gaps(stamps)
    starts = run_starts(gaps)
    gap, count = gaps[starts], np.diff(starts, append=len(gaps))
    steady, short = count >= _CONVINCING, gaps[gaps < _LONGER]
    finest = gap[steady].min() if steady.any() else commonest(short if len(short) else gaps)
    steady |= (gap == finest) & (count >= (_IF_USUAL if steady.any() else 1))
    steady |= (gap >= 4 * int(finest)) & (gap < _LONGER) & (count >= _IF_FAR_LONGER)
    # For some days a gauge may have sent only every third or sixth of its steps.
    known = np.flatnonzero(steady)
    edges = np.flatnonzero(np.diff(gap[known] > finest, prepend=False, append=False))
    for first, beyond in edges.reshape(-1, 2):
        own = slice(starts[known[first]], starts[known[beyond - 1]] + count[known[beyond - 1]] + 1)
        is_brief = first > 0 and beyond < len(known) and np.ptp(stamps[own]) < _BRIEF
        steady[known[first:beyond]] = not is_brief or np.count_nonzero(wet[own]) >= _IF_USUAL
    # Any other run goes by the nearest steady one.
    known, runs = np.flatnonzero(steady), np.arange(len(gap))
    earlier = known[(known.searchsorted(runs, "right") - 1).clip(0)]
    later = known[known.searchsorted(runs).clip(max=len(known) - 1)]
    ends = stamps[starts + count]
    is_nearer = np.abs(ends - ends[earlier]) <= np.abs(stamps[starts[later]] - ends)
    step = np.where(steady, gap, gap[np.where(is_nearer | (gap == gap[earlier]), earlier, later)])
    lengths = np.repeat(np.minimum(step, gap).clip(max=DAY_MINUTES), count)
    return np.append(lengths[0], lengths)


def wet_step_lengths(stamps: Codes) -> Codes:
    """Where dry steps are not listed. A long stretch on a coarser grid has that step."""
    gaps = np.diff(stamps)
    short, counts = np.unique(gaps[gaps < SHORTEST_DAY], return_counts=True)
    finest = short[counts >= 0.02 * counts.max()][0] if len(short) else DAY_MINUTES
    if (divisor := np.gcd.reduce(gaps)) < finest and np.mean(gaps % finest == 0) < 0.9:
        finest = divisor
    lengths = np.full(len(stamps), finest, np.int16)
    for step in (step for step in _COARSER_STEPS if step > finest):
        on_grid = np.diff(gaps % step == 0, prepend=False, append=False)
        stretches = np.flatnonzero(on_grid).reshape(-1, 2)
        for start, end in stretches[np.diff(stretches)[:, 0] >= _CONVINCING_IF_WET]:
            if np.count_nonzero(gaps[start:end] == step) >= _IF_USUAL:
                lengths[start : end + 1] = step
    lengths[1:] = np.minimum(lengths[1:], gaps)
    return lengths


def check_regular(stamps: Codes, lengths: Codes, gauge: Gauge) -> None:
    """At uneven times, nobody can say over how long each value fell."""
    gaps, longer = _gaps(stamps), np.maximum(lengths[1:], lengths[:-1])
    fine = (gaps < SHORTEST_DAY) & (longer < DAY_MINUTES)
    gaps, longer = gaps[fine], longer[fine]
    if len(gaps) < _CONVINCING or np.mean(gaps == longer) > 0.8:
        return
    rest = gaps % longer
    off_grid = np.minimum(rest, longer - rest) > longer // 10
    seldom_adjacent = len(gaps) >= 50 and np.mean(gaps <= 1.1 * longer) < 0.15
    alternating = np.mean((gaps[2:] == gaps[:-2]) & (gaps[2:] != gaps[1:-1])) > 0.8
    if off_grid.mean() > 0.2 or seldom_adjacent or alternating:
        raise uneven_times(gauge.subject)


def uneven_times(subject: str) -> InputError:
    return InputError(
        f"{subject} has values at uneven times, as a list of a bucket's tips has, or less than a "
        "minute apart. Sum them to a regular step of a minute or more."
    )


def _gaps(stamps: Codes) -> Codes:
    gaps = np.diff(stamps).clip(max=_LONGEST_DAY + 1).astype(np.int16)
    long = np.flatnonzero(gaps >= SHORTEST_DAY)
    gaps[long] = np.where(gaps[long] > _LONGEST_DAY, _LONGER, DAY_MINUTES)
    return gaps
