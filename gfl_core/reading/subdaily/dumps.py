"""A logger that was out may write all that fell meanwhile into its next step."""

import numpy as np

from gfl_core.reading.subdaily.series import Steps, time_text
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.support.messages import Note, counted, listed, quoted

_FEWEST_MISSING = 2
# A real burst is seldom this many times the step that follows it.
_ALONE = 4


def possible_dumps(steps: Steps) -> Steps:
    """Steps after a gap that stand alone, and are as wet as a year's wettest usually is."""
    after_gap = np.append(False, np.diff(steps.ends) > _FEWEST_MISSING * steps.lengths[1:])
    wet = (steps.depths > 0) & (steps.lengths < DAY_MINUTES)
    at = np.flatnonzero(after_gap & wet)
    following = np.append(steps.depths[at[at + 1 < len(wet)] + 1], 0)[: len(at)]
    suspects = steps.only(at[steps.depths[at] > _ALONE * following])
    others, found = steps.only(wet & ~after_gap), np.zeros(len(suspects.ends), dtype=bool)
    for length in np.unique(suspects.lengths):
        like = others.depths[others.lengths == length]
        years = int(steps.lengths[steps.lengths == length].sum()) // (365 * DAY_MINUTES)
        bar = np.sort(like)[-min(max(years, 1), len(like))] if len(like) else 0
        found |= (suspects.lengths == length) & (suspects.depths > bar)
    return suspects.only(found)


def dump_note(found: dict[str, Steps]) -> Note:
    worst = sorted(
        (
            (depth, f"{depth:.4g} at {quoted(station)} up to {time_text(end)}")
            for station, steps in found.items()
            for end, depth in zip(steps.ends, steps.depths, strict=True)
        ),
        reverse=True,
    )
    return Note(
        "after-gap",
        f"{counted(len(worst), 'very wet step follows', 'very wet steps follow')} a gap, and may "
        f"hold the rain of the whole gap: {listed([text for _, text in worst])}. If so, leave out "
        "that day, or the levels of short durations are too high.",
    )
