"""What is kept of records finer than a day: each day's wettest window of each duration."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from gfl_core.support.arrays import Floats

DAY_MINUTES = 1440
STANDARD_MINUTES = (
    *(5, 10, 15, 30, 60, 120, 180, 360, 720),
    *(days * DAY_MINUTES for days in (1, 2, 3, 4, 5, 7, 10)),
)


@dataclass(frozen=True, eq=False)
class Windows:
    """Each array is (stations, days), as the records' values are, which hold the days' totals.

    Attributes:
        sums: By the duration's minutes, rising. The largest depth in a window whose last step lies
            in the day, as read: gaps count as dry, and no factor is applied. NaN on a day without
            a value, on one whose step is longer than the duration, and on one read as a whole.
        step_minutes: The longest step of the day; DAY_MINUTES for a day read as a whole, and 0 for
            one without a value.
        shares: How much of the day was observed, from 0 to 1.
        margins: (steps, 4) for the first and last days of each gauge: its row, a step's end in
            minutes since 1970, its length and its depth. Files added later are joined by them.
    """

    sums: dict[int, Floats]
    step_minutes: NDArray[np.int16]
    shares: Floats
    margins: Floats = field(default_factory=lambda: np.zeros((0, 4)))

    def __post_init__(self) -> None:
        self.step_minutes.setflags(write=False)
        for array in (*self.sums.values(), self.shares, self.margins):
            array.setflags(write=False)

    def steps_of(self, station: int) -> list[int]:
        """In minutes, in the order in which the gauge first had them."""
        steps, firsts = np.unique(self.step_minutes[station], return_index=True)
        return [step for step in steps[np.argsort(firsts)].tolist() if step]
