"""Clocks and memory gauges."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import numpy as np
import psutil


def seconds(work: Callable[[int], object], repeats: int) -> float:
    """The median. `work` gets the number of the repeat, so that it can avoid the caches."""
    times = []
    for repeat in range(repeats):
        start = time.perf_counter()
        work(repeat)
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def resident_mb(pid: int) -> float:
    """Of a process with its children."""
    total = 0
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(pid)
        for process in (parent, *parent.children(recursive=True)):
            total += process.memory_info().rss
    return total / 2**20


@contextmanager
def watching_memory(pid: int, every: float = 0.1) -> Iterator[list[float]]:
    """Yields a list that fills with MB in use."""
    samples: list[float] = []
    ended = threading.Event()

    def watch() -> None:
        while not ended.wait(every):
            samples.append(resident_mb(pid))

    threading.Thread(target=watch).start()
    try:
        yield samples
    finally:
        ended.set()
