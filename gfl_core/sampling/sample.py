"""A sample of extremes: all that a family, and what follows it, knows of the records."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gfl_core.support.arrays import Bools, Dates, Floats, Ints

FITTED = "fitted"


@dataclass(frozen=True, eq=False)
class Extremes:
    """The extremes of several stations end to end, each station's in rising order.

    Attributes:
        values: (events,) above their station's base; for peaks, the excesses.
        times: (events,) positions in the sample's dates.
        counts: (stations,) events of each station, at least one.
    """

    values: Floats
    times: Ints
    counts: Ints

    @cached_property
    def starts(self) -> Ints:
        return np.cumsum(self.counts) - self.counts

    @property
    def largest(self) -> Floats:
        return self.values[self.starts + self.counts - 1]

    @property
    def stations(self) -> Ints:
        """(events,) whose each is."""
        return np.arange(len(self.counts)).repeat(self.counts)

    @property
    def ranks(self) -> Ints:
        """(events,) from 0 for each station's smallest."""
        return np.arange(len(self.values)) - self.starts.repeat(self.counts)

    def of(self, station: int) -> slice:
        return slice(self.starts[station], self.starts[station] + self.counts[station])

    def spread(self, per_station: Floats) -> Floats:
        """(stations,) to (events,)."""
        return np.repeat(per_station, self.counts)

    def mean(self, per_event: Floats) -> Floats:
        """(events,) to (stations,)."""
        means: Floats = np.add.reduceat(per_event, self.starts) / self.counts
        return means

    def standardised(self, per_event: Floats) -> Floats:
        """So that each station's add up to 0, and their squares to 1."""
        centred = per_event - self.spread(self.mean(per_event))
        return centred / self.spread(np.sqrt(self.mean(centred**2) * self.counts))


@dataclass(frozen=True, eq=False)
class Sample:
    """Attributes:
    fitted: (stations,) positions in the records of those that have enough extremes. From here
        on, stations are counted among these.
    base: (stations,) what their values are measured from; for peaks, the threshold.
    years: (stations,) the time observed.
    dates: (steps,) at which an extreme can occur.
    observed: (all stations of the records, steps) True where there is a value.
    annual: The steps are years, and each has at most one extreme.
    """

    extremes: Extremes
    fitted: Ints
    base: Floats
    years: Floats
    dates: Dates
    observed: Bools
    annual: bool = False

    def __len__(self) -> int:
        return len(self.fitted)

    @cached_property
    def events_per_year(self) -> Floats:
        return self.extremes.counts / self.years

    @cached_property
    def valid_steps(self) -> Ints:
        steps: Ints = np.count_nonzero(self.observed, axis=1)[self.fitted]
        return steps


def simulated_sample(values: Floats) -> Sample:
    """`values` is (stations, events) in rising order. Each counts as one year's extreme."""
    stations, events = values.shape
    times = np.tile(np.arange(events), stations)
    return Sample(
        Extremes(values.ravel(), times, np.full(stations, events)),
        fitted=np.arange(stations),
        base=np.zeros(stations),
        years=np.full(stations, float(events)),
        dates=np.arange(events).astype("datetime64[Y]"),
        observed=np.ones(values.shape, dtype=bool),
    )
