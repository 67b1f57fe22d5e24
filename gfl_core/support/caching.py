"""One cache for every stage, bounded by the memory that it holds."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import wraps
from time import monotonic
from typing import Any, ParamSpec, TypeVar, cast
from weakref import WeakValueDictionary

import numpy as np
import pandas as pd

from gfl_core.support import limits

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")
# The cached function, then its arguments.
Key = tuple[Hashable, ...]

# Enough for the analysis in hand with its views, which must stay however large it is.
_ALWAYS_KEPT = 40
# Of the limit: the room that is left beyond those, so that large records do not crowd out all else.
_LEAST_ROOM = 0.125
_MOST_ENTRIES = 1500
# For each so many entries: weighing a full cache takes as long as a refit.
_SECONDS_BETWEEN_TRIMS, _QUICKLY_WEIGHED = 0.5, 60
_LONG_TUPLE = 16


class _Cache:
    def __init__(self) -> None:
        self._entries: OrderedDict[Key, Any] = OrderedDict()
        self._makers: WeakValueDictionary[Hashable, threading.Lock] = WeakValueDictionary()
        self._lock = threading.Lock()
        self._trimmed = 0.0

    def get(self, key: Key, make: Callable[[], Any]) -> Any:
        """A thread waits for a value that another is making. If that one fails, it tries itself."""
        with self._lock:
            maker = self._makers.setdefault(key, threading.Lock())
        with maker:
            with self._lock:
                if key in self._entries:
                    self._entries.move_to_end(key)
                    return self._entries[key]
            value = make()
            with self._lock:
                self._entries[key] = value
                pauses = max(min(len(self._entries), _MOST_ENTRIES) / _QUICKLY_WEIGHED, 1)
                if monotonic() - self._trimmed >= pauses * _SECONDS_BETWEEN_TRIMS:
                    self._trim()
                    self._trimmed = monotonic()
            return value

    def keep_latest(self, owner: Hashable, most: int) -> None:
        with self._lock:
            for key in [key for key in self._entries if key[0] is owner][:-most]:
                del self._entries[key]

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()

    def _trim(self) -> None:
        """Entries share their arrays, and grow after they are added, so they are weighed anew."""
        limit = limits.CACHE_MB.value * limits.MB
        room, seen = float(limit), set[int]()
        for kept, (key, value) in enumerate(reversed(self._entries.items())):
            if kept == _ALWAYS_KEPT:
                room = max(room, _LEAST_ROOM * limit)
            room -= _weight(key, seen) + _weight(value, seen)
            if kept >= _MOST_ENTRIES or (room < 0 and kept >= _ALWAYS_KEPT):
                while len(self._entries) > kept:
                    self._entries.popitem(last=False)
                return


_cache = _Cache()


def cached(
    function: Callable[Arguments, Value], most: int | None = None
) -> Callable[Arguments, Value]:
    """For a function of frozen values. What was used least lately goes first.

    Only the latest `most` of its values stay, even if there is room for more.
    """

    @wraps(function, updated=())
    def recall(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
        key = (recall, arguments, *keywords.items())
        value = cast(Value, _cache.get(key, lambda: function(*arguments, **keywords)))
        if most:
            _cache.keep_latest(recall, most)
        return value

    return recall


def clear_cache() -> None:
    _cache.clear()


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
