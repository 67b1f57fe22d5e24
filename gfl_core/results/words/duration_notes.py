"""What a reader should know of the durations: their factors, and any ratios of the user's own."""

from collections.abc import Iterator, Sequence

import numpy as np

from gfl_core.fitting.fit import Fit
from gfl_core.records.durations import Duration
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.sampling.depths import held_around, held_minutes, usual_steps
from gfl_core.support.messages import Note

TIES = (
    "Other durations are tied to the fitted one by L-moments of the same years' maxima, so that a "
    "storm counts once, and are held so that no two curves cross."
)
_FACTOR = "sliding-factor"
FROM_RATIO = "from your own ratio"
POINT_DEPTHS = "These are depths at a point, with no reduction for the area of a catchment."


def factor_words(fit: Fit, durations: Sequence[Duration]) -> str:
    """Such as "1h × 1.14 and 2h × 1.07 at gauges read every 1h". Empty if no factor acts."""
    held, by_step = held_minutes(fit.source), dict[int, list[str]]()
    # Any other duration has the factors of those that it rests on.
    windows = {min(max(each.minutes, held[0]), held[-1]) for each in durations if not each.in_days}
    for minutes in sorted({each for asked in windows for each in held_around(held, asked)}):
        steps = usual_steps(fit.source, fit.sliding, minutes)
        for step in np.unique(steps[steps > 0]).astype(int).tolist():
            if (factor := float(fit.sliding.factor(minutes, step))) != 1:
                by_step.setdefault(step, []).append(f"{Duration(minutes)} × {factor:.3g}")
    return "; ".join(
        f"{', '.join(factors)} at gauges read every "
        + ("day" if step == DAY_MINUTES else str(Duration(step)))
        for step, factors in sorted(by_step.items())
    )


def duration_notes(fit: Fit, durations: Sequence[Duration]) -> Iterator[Note]:
    if factors := factor_words(fit, durations):
        yield Note(
            _FACTOR,
            f"Fixed steps miss the wettest window, so the depths are raised: {factors}.",
            "info",
        )
    if fit.source.windows and (days := [d for d in durations if d.in_days and d != fit.duration]):
        over = (
            f"{d} is {Duration(d.minutes)} over {fit.sliding.factor(d.minutes, DAY_MINUTES):.3g}"
            for d in days
        )
        yield Note(
            "whole-days",
            f"Whole days come from any window and its factor: {', '.join(over)}.",
            "info",
        )
    held = held_minutes(fit.source)
    if fit.settings.ratios and any(each.minutes < held[0] for each in durations):
        yield Note(
            "own-ratios",
            f"Durations under {Duration(held[0])} come from your own ratios "
            f"({fit.settings.ratios}) and not from the data. Their intervals do not hold "
            "the ratios' error.",
        )


def idle_notes(fit: Fit) -> Iterator[Note]:
    """Of settings that a table of maxima has no use for."""
    settings, is_table = fit.settings, fit.source.kind != "daily"
    if is_table and settings.sliding_factors and not settings.read_every:
        text = "The sliding factors change nothing until you say how often the gauges were read."
        yield Note("factors-unused", f"{text} A table's maxima count as sliding.")
    if is_table and settings.complete_share:
        yield Note(
            "share-unused", "A table has no gaps in its years, so their share changes nothing."
        )


def joined_notes(of_atlas: Sequence[Note], of_fit: Sequence[Note]) -> list[Note]:
    """Each once, with the factors of the durations asked for and not those of the fit."""
    return list(dict.fromkeys([*of_atlas, *(note for note in of_fit if note.code != _FACTOR)]))
