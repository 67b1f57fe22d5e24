"""The time over which a depth of rain fell, and what turns fixed intervals into sliding ones."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from gfl_core.records.model import Records
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.support.arrays import Floats
from gfl_core.support.checks import checked_between
from gfl_core.support.messages import InputError, counted, quoted

# Of DWA-A 531, for a duration of 1, 2, 3 and 4 steps.
SLIDING_FACTORS = (1.14, 1.07, 1.04, 1.03)
_MINUTES = {"min": 1, "h": 60, "d": DAY_MINUTES}


class Duration(NamedTuple):
    """`in_days`: whole days as a gauge is read, and not any window of that length."""

    minutes: int
    in_days: bool = False

    def __str__(self) -> str:
        """As an option takes it."""
        if self.in_days:
            return f"{self.minutes // DAY_MINUTES}d"
        return f"{self.minutes}min" if self.minutes % 60 else f"{self.minutes // 60}h"

    @property
    def words(self) -> str:
        if self.in_days:
            return counted(self.minutes // DAY_MINUTES, "day")
        return re.sub("(?=min|h)", " ", str(self))


ONE_DAY = Duration(DAY_MINUTES, in_days=True)


@dataclass(frozen=True)
class Sliding:
    """The settings that say how far a gauge's fixed steps fall short of the wettest window."""

    sliding_factors: tuple[float, ...] | None = None
    read_every: str | None = None

    @property
    def factors(self) -> tuple[float, ...]:
        """Those not given are the usual ones, but no larger than the last that is."""
        given = self.sliding_factors or SLIDING_FACTORS
        return (*given, *(min(usual, given[-1]) for usual in SLIDING_FACTORS[len(given) :]))

    @property
    def table_step(self) -> int:
        """In minutes; 0 if a table's maxima are sliding already."""
        return parse_duration(self.read_every).minutes if self.read_every else 0

    def factor(self, minutes: ArrayLike, step: ArrayLike) -> Floats:
        """For so long a window, of values read every `step` minutes; 0 is without steps."""
        steps, factors = np.divide(minutes, np.maximum(step, 1e-9)), (*self.factors, 1)
        return np.asarray(np.interp(steps, np.arange(len(factors)) + 1, factors))


class Ratio(NamedTuple):
    """The depth of `short` is `share` times that of `base`."""

    short: Duration
    base: Duration
    share: float

    def __str__(self) -> str:
        return f"{self.short}/{self.base}={self.share:.15g}"


def parse_duration(text: object) -> Duration:
    match = isinstance(text, str) and re.fullmatch(r"([1-9][0-9]{0,5}) ?(min|h|d)", text.strip())
    if not match:
        raise InputError(f"The duration {text!r} is not understood. Write 10min, 1h or 1d.")
    return Duration(int(match[1]) * _MINUTES[match[2]], match[2] == "d")


def parse_durations(given: str | Iterable[str]) -> tuple[Duration, ...]:
    texts = given.split(",") if isinstance(given, str) else given
    if not isinstance(texts, Iterable):
        raise InputError(f"Durations are texts such as 10min, 1h or 1d, not {given!r}.")
    if not (found := {parse_duration(text) for text in texts}):
        raise InputError("Give at least one duration, such as 1h.")
    return in_order(found)


def in_order(durations: Iterable[Duration]) -> tuple[Duration, ...]:
    """Rising, each once, and whole days before the window of the same length."""
    return tuple(sorted(set(durations), key=lambda each: (each.minutes, not each.in_days)))


def parse_factors(given: object) -> tuple[float, ...]:
    try:
        texts = given.split(",") if isinstance(given, str) else np.atleast_1d(np.asarray(given))
        numbers = [float(each) for each in texts]
    except (TypeError, ValueError):
        numbers = []
    if not 0 < len(numbers) <= len(SLIDING_FACTORS):
        raise InputError(
            f"The sliding factors are one to four numbers, such as 1.13,1.04, not {given!r}."
        )
    factors = tuple(checked_between("A sliding factor", each, 1, 1.5) for each in numbers)
    if any(later > earlier for earlier, later in pairwise(factors)):
        raise InputError("The sliding factors are for 1, 2, 3 and 4 steps, so none may rise.")
    return factors


def parse_ratios(given: object) -> tuple[Ratio, ...]:
    """From "1h/24h=0.45,10min/1h=0.4", or a mapping. The longest comes first."""
    if isinstance(given, Mapping):
        given = ",".join(f"{pair}={share}" for pair, share in given.items())
    ratios = []
    for text in str(given).split(","):
        match = re.fullmatch(r"([^/=]+)/([^/=]+)= *(\d*\.?\d+) *", text)
        if not match:
            raise InputError(f"A ratio is written as 1h/24h=0.45, not {quoted(text.strip())}.")
        ratio = Ratio(parse_duration(match[1]), parse_duration(match[2]), float(match[3]))
        if ratio.short.minutes >= ratio.base.minutes or ratio.short.in_days:
            raise InputError(f"In the ratio {ratio}, a shorter window must come first.")
        ratios.append(ratio)
    if len({ratio.short for ratio in ratios}) < len(ratios):
        raise InputError("A duration has two ratios. Keep one.")
    return tuple(sorted(ratios, reverse=True))


def duration_text(minutes: int) -> str:
    """Of a table's own durations, where days and hours mean the same."""
    return str(Duration(minutes, minutes > DAY_MINUTES and minutes % DAY_MINUTES == 0))


def with_duration(table: pd.DataFrame, records: Records) -> pd.DataFrame:
    return table.assign(duration_min=records.duration) if records.duration else table
