"""All pieces of one gauge to one row of steps, as if one file had listed them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gfl_core.reading.options import Question
from gfl_core.reading.steps import only_daily
from gfl_core.reading.subdaily import counters, dry_steps, spacing
from gfl_core.reading.subdaily.cleaning import drop_impossible, one_value_each, unflagged
from gfl_core.reading.subdaily.gauge import Gauge
from gfl_core.reading.subdaily.series import Series, Steps
from gfl_core.reading.subdaily.summer_time import in_standard_time
from gfl_core.records.model import unlocated_records
from gfl_core.records.units import RATES, UNITS
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.support.messages import Note

_OWN_ANSWERS = ("dry_steps", "cumulative", "time_zone", "coarse")
_FEWEST_NEVER_DRY = 200


def like_pieces(pieces: Sequence[Series], stamps: str) -> list[list[Series]]:
    """Groups that can be laid end to end. Records of one time at two steps cannot."""

    def kind(piece: Series) -> tuple[object, ...]:
        own = piece.options.stamps or stamps
        return own, piece.has_lengths, piece.is_rate, piece.offset is None

    def fit(one: Series, other: Series) -> bool:
        apart = one.last[1] < other.first or other.last[1] < one.first
        return kind(one) == kind(other) and (apart or one.usual_gap == other.usual_gap)

    groups: list[list[Series]] = []
    for piece in pieces:
        group = next((own for own in groups if all(fit(piece, other) for other in own)), None)
        if group is None:
            groups.append(group := [])
        group.append(piece)
    return groups


def steps_of(pieces: Sequence[Series], stamps: str, gauge: Gauge) -> Steps:
    """Of like pieces: those that were observed, in the order of time."""
    answers = {
        name: answer
        for piece in pieces
        for name in _OWN_ANSWERS
        if (answer := getattr(piece.options, name))
    }
    gauge = replace(gauge, source=pieces[-1].source, options=replace(gauge.options, **answers))
    are_starts = (pieces[0].options.stamps or stamps) == "start"
    has_lengths = pieces[0].has_lengths
    given, was_moved = _listed(pieces, gauge)
    listed = one_value_each(given, gauge)
    steps = listed.only(np.isfinite(listed.depths))
    if not len(steps.ends):
        return steps
    if not has_lengths:
        lengths = spacing.step_lengths(steps.ends, steps.depths > 0, are_starts)
        steps = steps._replace(lengths=lengths)
        spacing.check_regular(steps.ends, steps.lengths, gauge)
    is_total = counters.is_running_total(steps.depths[steps.lengths < DAY_MINUTES], gauge)
    only_wet = dry_steps.are_left_out(steps, gauge)
    if only_wet and not has_lengths:
        # Two tips in one minute look like one row given twice.
        if len(pieces) == 1 and len(listed.ends) < len(given.ends) and not gauge.options.conflicts:
            raise spacing.uneven_times(gauge.subject)
        steps = steps._replace(lengths=spacing.wet_step_lengths(steps.ends))
    if is_total:
        # A total is read when its step ends, whatever the stamps of depths would mean.
        steps, are_starts = counters.as_depths(steps, gauge, only_wet), False
    elif gauge.options.dry_steps is None:
        _check_is_rain(steps, gauge)
    if pieces[0].is_rate:
        steps = steps._replace(depths=(steps.depths * steps.lengths).round(10))
    if only_wet:
        steps = dry_steps.with_unobserved(steps, listed, gauge)
    if not has_lengths:
        into_day = 60 * was_moved - any(piece.has_hour_24 for piece in pieces)
        steps = _at_their_ends(steps, are_starts, into_day)
    if only_wet:
        steps = dry_steps.with_dry_steps(steps, gauge)
    steps = steps.only(np.isfinite(steps.depths))
    return steps if has_lengths else _without_coarse(steps, gauge)


def _at_their_ends(steps: Steps, are_starts: bool, into_day: int) -> Steps:
    """A day's total keeps the date that it is listed under, as in a file of days.

    `into_day` are the minutes that bring its stamp back into that date.
    """
    whole, ends = steps.lengths == DAY_MINUTES, steps.ends + steps.lengths * are_starts
    ends[whole] = ((steps.ends[whole] + into_day) // DAY_MINUTES + 1) * DAY_MINUTES
    return steps._replace(ends=ends)


def _listed(pieces: Sequence[Series], gauge: Gauge) -> tuple[Steps, bool]:
    """In one unit and on one steady clock; and whether the clock had summer time."""
    own = [_forward(unflagged(piece, gauge)) for piece in pieces]
    offsets = [piece.offset for piece in pieces if piece.offset is not None]
    moved = None if offsets else in_standard_time(own, gauge)
    own = moved or own
    sizes = [len(each.ends) for each in own]
    listed = Steps.joined(own)
    drop_impossible(listed.depths, gauge)
    for piece, depths in zip(pieces, np.split(listed.depths, np.cumsum(sizes)), strict=False):
        if piece.factor != 1:
            depths[:] = (depths * piece.factor).round(14 if piece.is_rate else 10)
    if offsets:
        listed.ends[:] += min(offsets)
        if min(offsets):
            text = f"The times of {{}} are read at UTC{min(offsets) / 60:+g} throughout."
            gauge.notes.append(Note("utc-offset", text, "info"))
    return listed, bool(moved or offsets)


def _forward(steps: Steps) -> Steps:
    """Some files list the newest first."""
    backward = np.count_nonzero(steps.ends[1:] < steps.ends[:-1]) > len(steps.ends) / 2
    return steps.only(slice(None, None, -1)) if backward else steps


def _check_is_rain(steps: Steps, gauge: Gauge) -> None:
    fine = steps.depths[steps.lengths < DAY_MINUTES]
    if not gauge.has_unit and len(fine) >= _FEWEST_NEVER_DRY and np.mean(fine == 0) < 0.01:
        raise Question(
            f"{gauge.subject} is next to never dry, as a river is, and only rain can be summed. "
            "Which unit are the values in?",
            "unit",
            {unit: unit for unit in (*UNITS, *RATES)},
        )


def _without_coarse(steps: Steps, gauge: Gauge) -> Steps:
    steps = one_value_each(steps, gauge)
    whole = np.flatnonzero(steps.lengths == DAY_MINUTES)
    if not len(whole):
        return steps
    days = steps.only(whole)
    records = unlocated_records(days.days().astype("datetime64[D]"), days.depths[None], (gauge.id,))
    records = only_daily(records, gauge.source, replace(gauge.options, holds="daily"))
    gauge.dropped += records.dropped
    steps.depths[whole] = records.values[0]
    return steps.only(np.isfinite(steps.depths))
