"""How long work tells of its progress."""

from collections.abc import Callable

# Called with (done, total). What it raises ends the work.
Progress = Callable[[int, int], None]
_STEPS = 1000


def part_of_work(progress: Progress | None, start: float, end: float) -> Progress:
    """For work that takes the whole from one share to another."""

    def report(done: int, total: int) -> None:
        if progress:
            progress(int(_STEPS * (start + (end - start) * done / total)), _STEPS)

    return report
