"""The gauge that is being reduced, and what is noticed about it."""

from dataclasses import dataclass, field

import numpy as np

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.subdaily.series import Steps
from gfl_core.records.model import Dropped
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.support.arrays import Codes, Floats
from gfl_core.support.messages import Note, quoted


@dataclass(eq=False)
class Gauge:
    """`notes` have {} where the stations to which they apply will be listed."""

    id: str
    source: str
    options: ReadOptions
    has_unit: bool
    notes: list[Note] = field(default_factory=list)
    dropped: list[Dropped] = field(default_factory=list)

    @property
    def subject(self) -> str:
        """How a message about it starts."""
        return f"{self.source}: station {quoted(self.id)}"

    def drop(self, reason: str, count: int) -> None:
        self.dropped += [Dropped(self.id, reason, int(count))] if count else []

    def drop_values(self, reason: str, stamps: Codes, values: Floats, kept: Steps) -> None:
        """For values that may have been real."""
        if not len(values):
            return
        years, top = _years(stamps), int(values.argmax())
        wet = kept.only(kept.depths > 0)
        of_wet = _years(wet.ends)
        hides = any(
            values[years == year].max() > wet.depths[of_wet == year].max(initial=0)
            for year in np.unique(years)
        )
        date = str(np.datetime64(int(stamps[top]) // DAY_MINUTES, "D"))
        self.dropped.append(Dropped(self.id, reason, len(values), float(values[top]), date, hides))


def _years(minutes: Codes) -> Codes:
    return minutes.astype("datetime64[m]").astype("datetime64[Y]").astype(np.int64)
