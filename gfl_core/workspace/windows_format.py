"""The windows of records finer than a day, as arrays of a stored data set."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gfl_core.records.model import Records
from gfl_core.records.windows import DAY_MINUTES, Windows
from gfl_core.support import limits

_STEPS, _SHARES, _MARGINS = "steps.npy", "shares.npy", "margins.npy"


def members(windows: Windows) -> dict[str, NDArray[Any]]:
    sums = {_sums_member(minutes): own for minutes, own in windows.sums.items()}
    return sums | {_STEPS: windows.step_minutes, _SHARES: windows.shares, _MARGINS: windows.margins}


def read_windows(
    array: Callable[[str, str], Any], durations: tuple[int, ...], records: Records
) -> Windows:
    """`array` reads a member of a type. Raises ValueError if they do not fit the records."""
    if records.kind != "daily" or records.unit not in (None, "mm"):
        raise ValueError("only records of rain have windows")
    if list(durations) != sorted(set(durations)):
        raise ValueError("the durations of its windows are not in order")
    cells = records.values.size * (len(durations) + 2)
    limits.CELLS.check(cells, "These data", "Use fewer stations or years")
    windows = Windows(
        {minutes: array(_sums_member(minutes), "float64") for minutes in durations},
        array(_STEPS, "int16"),
        array(_SHARES, "float64"),
        array(_MARGINS, "float64"),
    )
    steps, shares = windows.step_minutes, windows.shares
    shapes = {steps.shape, shares.shape, *(own.shape for own in windows.sums.values())}
    if shapes != {records.values.shape}:
        raise ValueError("its windows do not match its values")
    if ((steps > 0) == np.isnan(records.values)).any() or not _within(steps, 0, DAY_MINUTES):
        raise ValueError("its steps do not match its values")
    if not _within(shares, 0, 1):
        raise ValueError("its shares of a day are impossible")
    if any((np.isinf(own) | (own < 0)).any() for own in windows.sums.values()):
        raise ValueError("its windows are infinite or negative")
    bounds = [0, -(2**31), 1, 0], [len(records.ids) - 1, 2**31 - 1, DAY_MINUTES, 2**31]
    if windows.margins.shape[1:] != (4,) or not _within(windows.margins, *bounds):
        raise ValueError("the steps at the ends of its records are impossible")
    return windows


def _sums_member(minutes: int) -> str:
    return f"sums-{minutes}.npy"


def _within(values: NDArray[Any], low: Any, high: Any) -> bool:
    return bool(((values >= low) & (values <= high)).all())
