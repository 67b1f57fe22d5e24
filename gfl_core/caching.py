"""One cache for every stage, bounded by the memory that it holds."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import wraps
from time import monotonic
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np
import pandas as pd

from gfl_core.records import limits

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

# Enough for the analysis in hand with its views, which must stay however large it is.
_ALWAYS_KEPT = 24
_MOST_ENTRIES = 600
_SECONDS_BETWEEN_TRIMS = 0.5
_LONG_TUPLE = 16


class _Cache:
    def __init__(self) -> None:
        self.entries: OrderedDict[Hashable, Any] = OrderedDict()
        self.lock = threading.Lock()
        self._trimmed = 0.0

    def add(self, key: Hashable, value: Any) -> Any:
        """Of two threads that made one value the first wins, since later stages go by identity."""
        with self.lock:
            value = self.entries.setdefault(key, value)
            if monotonic() - self._trimmed >= _SECONDS_BETWEEN_TRIMS:
                self._trim()
                self._trimmed = monotonic()
        return value

    def _trim(self) -> None:
        """Entries share their arrays, and grow after they are added, so they are weighed anew."""
        room, seen = limits.CACHE_MB.value * limits.MB, set[int]()
        for kept, (key, value) in enumerate(reversed(self.entries.items())):
            room -= _weight(key, seen) + _weight(value, seen)
            if kept >= _MOST_ENTRIES or (room < 0 and kept >= _ALWAYS_KEPT):
                while len(self.entries) > kept:
                    self.entries.popitem(last=False)
                return


_cache = _Cache()


def cached(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """For a function of frozen values. What was used least lately goes first."""

    @wraps(function, updated=())
    def recall(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
        key = (function, arguments, *keywords.items())
        with _cache.lock:
            if key in _cache.entries:
                _cache.entries.move_to_end(key)
                return cast(Value, _cache.entries[key])
        return cast(Value, _cache.add(key, function(*arguments, **keywords)))

    return recall


def clear_cache() -> None:
    with _cache.lock:
        _cache.entries.clear()


def _weight(thing: Any, seen: set[int]) -> int:
    """Bytes, roughly, of what it keeps alive and has not been counted yet."""
    if id(thing) in seen:
        return 0
    seen.add(id(thing))
    if isinstance(thing, np.ndarray):
        return _weight(thing.base, seen) if isinstance(thing.base, np.ndarray) else thing.nbytes
    if isinstance(thing, bytes):
        return len(thing)
    if isinstance(thing, dict):
        return sum(_weight(part, seen) for part in list(thing.values()))
    if isinstance(thing, pd.DataFrame):
        return 16 * thing.size
    if isinstance(thing, tuple) and len(thing) > _LONG_TUPLE and isinstance(thing[0], str | tuple):
        return 100 * len(thing)
    if isinstance(thing, tuple | list):
        return sum(_weight(part, seen) for part in thing)
    if hasattr(type(thing), "__dataclass_fields__"):
        return sum(_weight(part, seen) for part in list(vars(thing).values()))
    return 0
