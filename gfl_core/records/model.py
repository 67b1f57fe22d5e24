"""The records of a gauge network."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gfl_core.support.arrays import Bools, Dates, Floats
from gfl_core.support.messages import Note


class Dropped(NamedTuple):
    """Days of one station that a reader did not take, for one reason.

    `hides_peak`: one of them was above everything kept in its year.
    """

    station: str
    reason: str
    days: int
    largest: float | None = None
    date_of_largest: str = ""
    hides_peak: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Records:
    """Daily values of many stations. Build one with `read_records`.

    Attributes:
        dates: (days,) rising `datetime64[D]`. A date that is absent is missing everywhere.
        values: (stations, days), NaN where missing. Read-only, since results are cached on it.
        ids, names: (stations,) text. A station without a name has "".
        lon, lat: (stations,) degrees on WGS 84, NaN where unknown.
        unit: "mm", "m3/s", or None where it was not stated.
        notes: What the reader noticed.
        dropped: What it did not take, and why.
    """

    dates: Dates
    values: Floats
    ids: tuple[str, ...]
    names: tuple[str, ...]
    lon: Floats
    lat: Floats
    unit: str | None = None
    notes: tuple[Note, ...] = ()
    dropped: tuple[Dropped, ...] = ()

    def __post_init__(self) -> None:
        for array in (self.dates, self.values, self.lon, self.lat):
            array.setflags(write=False)

    def __repr__(self) -> str:
        return f"<Records: {len(self.ids)} stations, {self.dates[0]} to {self.dates[-1]}>"

    @property
    def located(self) -> Bools:
        """(stations,) True where the coordinates are known."""
        return np.isfinite(self.lon) & np.isfinite(self.lat)


def unlocated_records(dates: Dates, values: Floats, ids: tuple[str, ...]) -> Records:
    unknown = np.full(len(ids), np.nan)
    return Records(dates, values, ids, ("",) * len(ids), unknown, unknown)
