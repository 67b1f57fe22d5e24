"""How long work tells of its progress."""

from collections.abc import Callable

# Called with (done, total). What it raises ends the work.
Progress = Callable[[int, int], None]
