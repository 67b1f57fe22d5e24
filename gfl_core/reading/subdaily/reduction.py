"""From one gauge's steps to each day's total and its wettest windows."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gfl_core.reading.subdaily.series import Steps, run_starts
from gfl_core.reading.subdaily.shelf import Shelved, shelved
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.support.arrays import Codes, Floats

# Far below what any gauge resolves, and above the noise of a sum over decades.
_DECIMALS = 7


@dataclass(frozen=True, eq=False)
class Days:
    """Each array has an entry for each day with a value.

    Attributes:
        longest: The minutes of its longest step.
        first_ends: Where its first step ends, whether that was observed or not.
        wet: The gauge's wet steps, which are all that the windows need.
    """

    days: Codes
    totals: Floats
    shares: Floats
    longest: Codes
    first_ends: Codes
    wet: Shelved

    @classmethod
    def of(cls, steps: Steps) -> "Days":
        day_of_step = steps.days()
        firsts = run_starts(day_of_step)
        days, first = day_of_step[firsts], steps.only(firsts)
        into_day = first.ends - (first.lengths + 1) // 2 - days * DAY_MINUTES
        observed = np.add.reduceat(steps.lengths, firsts, dtype=np.int32)
        return cls(
            days,
            np.add.reduceat(steps.depths, firsts).round(_DECIMALS),
            (observed / DAY_MINUTES).clip(max=1),
            np.maximum.reduceat(steps.lengths, firsts),
            first.ends - into_day // first.lengths * first.lengths,
            shelved(*steps.only(steps.depths > 0)),
        )

    def windows(self, durations: list[int]) -> Iterator[Floats]:
        """For each duration. Between wet steps a window only loses, so few ends need be tried."""
        every, rain = Steps(*self.wet.arrays()), None
        for minutes in durations:
            # A longer step says nothing of how its rain was spread over such a window.
            wet = every.only(every.lengths <= minutes)
            if rain is None or len(wet.ends) != len(rain.steps.ends):
                rain = _Rain(wet, self.days)
            largest = self._largest(rain, minutes) if len(wet.ends) else np.zeros(len(self.days))
            unknown = (self.longest > minutes) | (self.longest == DAY_MINUTES)
            yield np.where(unknown, np.nan, largest.round(_DECIMALS))

    def _largest(self, rain: "_Rain", minutes: int) -> Floats:
        wet = rain.steps
        largest = rain.until(self.first_ends) - rain.until(self.first_ends - minutes)
        np.maximum.at(largest, rain.day_of_step, rain.fallen[1:] - rain.until(wet.ends - minutes))
        if (minutes % rain.lengths).any():
            # It holds part of a step, which may be its first or its last.
            ends = wet.ends - wet.lengths + minutes
            days = (ends - 1) // DAY_MINUTES
            at = self.days.searchsorted(days).clip(max=len(self.days) - 1)
            observed = self.days[at] == days
            np.maximum.at(largest, at[observed], (rain.until(ends) - rain.fallen[:-1])[observed])
        return largest


class _Rain:
    """The depth that has fallen since the record began, rising evenly within each wet step."""

    def __init__(self, steps: Steps, days: Codes) -> None:
        self.steps, self.lengths = steps, np.unique(steps.lengths)
        self.day_of_step = days.searchsorted(steps.days())
        self.fallen = np.append(0, np.cumsum(steps.depths))
        corners = np.column_stack([steps.ends - steps.lengths, steps.ends])
        self._times, self._heights = corners.ravel().astype(float), self.fallen.repeat(2)[1:-1]

    def until(self, times: Codes) -> Floats:
        depths: Floats = np.interp(times, self._times, self._heights)
        return depths
