"""One gauge's values as one file lists them, and as steps. Times are minutes since 1970."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.subdaily.shelf import Shelved
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.support.arrays import Bools, Codes, Floats

# Stands for a value that was dropped. Unlike an empty cell, it is never taken for dry.
DROPPED = -np.inf


class Steps(NamedTuple):
    """Each lasts `lengths` minutes up to `ends`. A length of 0 is not known yet."""

    ends: Codes
    lengths: Codes
    depths: Floats

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return parts[0] if len(parts) == 1 else cls(*map(np.concatenate, zip(*parts, strict=True)))

    @classmethod
    def of_days(cls, days: Codes, totals: Floats) -> Self:
        ends = ((days + 1) * DAY_MINUTES).astype(np.int32)
        return cls(ends, np.full(len(ends), DAY_MINUTES, np.int16), totals)

    def only(self, which: Bools | Codes | slice) -> "Steps":
        if isinstance(which, np.ndarray) and which.dtype == bool and which.all():
            return self
        return Steps(self.ends[which], self.lengths[which], self.depths[which])

    def days(self) -> Codes:
        """Since 1970: those in which the steps' middles lie."""
        return (self.ends - (self.lengths + 1) // 2) // DAY_MINUTES


@dataclass(frozen=True, eq=False)
class Series:
    """Attributes:
    options: Those of its file, with what the file itself settles.
    parts: Each holds the gaps between the stamps, the lengths, the values and their marks.
    reasons: Why a value with the mark n is dropped, from n = 1.
    first, last: The earliest stamp, and the latest two.
    usual_gap: Between its values.
    has_lengths: The file states how long each step is.
    has_hour_24: Its midnights are listed under the day that they end.
    offset: If the stamps are in UTC, how many minutes the file's standard time is ahead.
    factor: From the values to depths; with `is_rate`, to depths a minute.
    """

    source: str
    options: ReadOptions
    parts: tuple[Shelved, ...]
    reasons: tuple[str, ...]
    first: int
    last: tuple[int, int]
    usual_gap: int
    has_lengths: bool
    has_hour_24: bool = False
    offset: int | None = None
    factor: float = 1.0
    is_rate: bool = False

    def load(self) -> tuple[Steps, Codes]:
        """In the file's order, with the stamps in place of the ends; and the marks."""
        size = sum(part.length for part in self.parts)
        steps = Steps(np.empty(size, np.int32), np.empty(size, np.int16), np.empty(size))
        marks, start = np.empty(size, np.int8), 0
        for part in self.parts:
            own, start = slice(start, start + part.length), start + part.length
            gaps, steps.lengths[own], steps.depths[own], marks[own] = part.arrays()
            steps.ends[own] = np.cumsum(gaps)
        return steps, marks


def time_text(minutes: int) -> str:
    return str(np.datetime64(int(minutes), "m")).replace("T", " ")


def run_starts(values: Codes) -> Codes:
    """Where each run of equal values begins."""
    return np.flatnonzero(np.append(len(values) > 0, values[1:] != values[:-1]))


def commonest(values: Codes) -> int:
    """Of several, the smallest."""
    starts = run_starts(values)
    distinct, which = np.unique(values[starts], return_inverse=True)
    return int(distinct[np.bincount(which, np.diff(starts, append=len(values))).argmax()])
