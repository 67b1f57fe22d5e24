"""Whether Numba is at work, so that a first start can say why it is slow."""

from typing import Any

from numba.core import event


class _Watcher(event.Listener):
    """Kernels nest, and Numba compiles in one thread at a time."""

    depth = done = 0

    def on_start(self, _: Any) -> None:
        self.depth += 1

    def on_end(self, _: Any) -> None:
        self.depth -= 1
        self.done += not self.depth


_watcher = _Watcher()
event.register("numba:compile", _watcher)  # type: ignore[no-untyped-call]


def kernel_in_work() -> int | None:
    """Its number, from 1. None between two, and while one is only read from disk."""
    return _watcher.done + 1 if _watcher.depth else None
