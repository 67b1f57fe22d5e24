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
        every = Steps(*self.wet.arrays())
        for minutes in durations:
            # A longer step says nothing of how its rain was spread over such a window.
            wet = every.only(every.lengths <= minutes)
            largest = self._largest(wet, minutes) if len(wet.ends) else np.zeros(len(self.days))
            unknown = (self.longest > minutes) | (self.longest == DAY_MINUTES)
            yield np.where(unknown, np.nan, largest.round(_DECIMALS))

    def _largest(self, wet: Steps, minutes: int) -> Floats:
        starts, fallen = wet.ends - wet.lengths, np.cumsum(wet.depths)
        times = np.column_stack([starts, wet.ends]).ravel().astype(float)
        heights = np.column_stack([np.append(0, fallen[:-1]), fallen]).ravel()

        def depths_up_to(ends: Codes) -> Floats:
            depths: Floats = np.interp(ends, times, heights) - np.interp(
                ends - minutes, times, heights
            )
            return depths

        largest = depths_up_to(self.first_ends)
        np.maximum.at(largest, self.days.searchsorted(wet.days()), depths_up_to(wet.ends))
        if (minutes % wet.lengths).any():
            # It holds part of a step, which may be its first or its last.
            ends = starts + minutes
            days = (ends - 1) // DAY_MINUTES
            at = self.days.searchsorted(days).clip(max=len(self.days) - 1)
            observed = self.days[at] == days
            np.maximum.at(largest, at[observed], depths_up_to(ends[observed]))
        return largest
