"""The records of a gauge network."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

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
    """What many stations observed. Build one with `read_records`.

    Attributes:
        dates: (days,) rising `datetime64[D]`. A date that is absent is missing everywhere.
        values: (stations, days), NaN where missing. Read-only, since results are cached on it.
        ids, names: (stations,) text. A station without a name has "".
        lon, lat: (stations,) degrees on WGS 84, NaN where unknown.
        unit: "mm", "m3/s", or None where it was not stated.
        notes: What the reader noticed.
        dropped: What it did not take, and why.
        kind: "daily"; or "maxima", with one value a year, dated by the year's first day; or
            "peaks", a list of the events above a threshold, with NaN on all other days.
        record_years: (stations,) for a list of peaks, how long each station observed.
        duration: In minutes, that of the maxima in `values`, if the table states it.
        by_duration: For a table of several durations, each one's (stations, years), rising.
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
    kind: Literal["daily", "maxima", "peaks"] = "daily"
    record_years: Floats | None = None
    duration: int | None = None
    by_duration: tuple[tuple[int, Floats], ...] = ()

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
