"""Budgets of wrong passwords, which all workers and replicas share through one small file.

The file never grows, so it still counts on a full disk, however many addresses guess.
"""

import hmac
import secrets
import struct
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from filelock import FileLock

from gfl_core.support.environment import data_root
from gfl_core.workspace.files import new_file

_KEY_BYTES, _SLOTS = 32, 8192
# When the budget will be whole again, and a digest of the last wrong password.
_SLOT = struct.Struct("<d8s")
# Where the folder cannot be written, each process counts for itself.
_own_key = secrets.token_bytes(_KEY_BYTES)
_own_slots: dict[tuple[bytes, int], tuple[float, bytes]] = {}


@dataclass(frozen=True)
class Rate:
    """`at_once` wrong passwords, and then one `every` so many seconds."""

    part: int
    at_once: int
    every: int


# Each has its own part of the file, so that no stranger shares a slot with a known browser.
KNOWN_BROWSER = Rate(0, 5, 30)
NEW_BROWSER = Rate(1, 5, 30)
ALL_NEW_BROWSERS = Rate(2, 20, 10)
WITHOUT_COOKIES = Rate(3, 5, 30)
_PARTS = 4

# A rate, and whose it is.
Budget = tuple[Rate, str]


class Guesses:
    def __init__(self) -> None:
        self._path = data_root() / "guesses"
        self._key = self._read(0, _KEY_BYTES) or self._make() or _own_key

    def digest(self, text: str) -> bytes:
        """Keyed by the server's secret, so nobody can make one or test a password against it."""
        return hmac.digest(self._key, text.encode(errors="replace"), "sha256")

    def seconds_to_wait(self, budgets: Iterable[Budget]) -> float:
        """It takes no lock, so a flood of guesses holds up no thread."""
        opens_at = max(
            self._slot(self._place(rate, who))[0] - (rate.at_once - 1) * rate.every
            for rate, who in budgets
        )
        return max(opens_at - time.time(), 0)

    def charge(self, budgets: list[Budget], wrong: str) -> None:
        """Guesses that were under way as a budget ran out become a debt, and lengthen the wait."""
        mark = self.digest(f"wrong {wrong}")[:8]
        try:
            with self._lock():
                self._charge(budgets, mark)
        except OSError:
            self._charge(budgets, mark)

    def _charge(self, budgets: list[Budget], mark: bytes) -> None:
        for rate, who in budgets:
            place = self._place(rate, who)
            whole_at, last = self._slot(place)
            if last == mark:  # A tab or a monitor that repeats an old password learns nothing.
                continue
            slot = _own_slots[self._key, place] = max(whole_at, time.time()) + rate.every, mark
            with suppress(OSError), self._path.open("r+b") as file:
                file.seek(place)
                file.write(_SLOT.pack(*slot))

    def _place(self, rate: Rate, who: str) -> int:
        slot = rate.part * _SLOTS + int.from_bytes(self.digest(f"slot {who}")) % _SLOTS
        return _KEY_BYTES + slot * _SLOT.size

    def _slot(self, place: int) -> tuple[float, bytes]:
        stored = _SLOT.unpack(self._read(place, _SLOT.size).ljust(_SLOT.size, b"\0"))
        return max(stored, _own_slots.get((self._key, place), stored))

    def _read(self, place: int, size: int) -> bytes:
        try:
            with self._path.open("rb", buffering=0) as file:
                file.seek(place)
                return file.read(size)
        except OSError:
            return b""

    def _make(self) -> bytes:
        with suppress(OSError):
            self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with self._lock():
                if not self._read(0, _KEY_BYTES):
                    with new_file(self._path) as file:
                        file.write(secrets.token_bytes(_KEY_BYTES))
                        file.write(bytes(_PARTS * _SLOTS * _SLOT.size))
        return self._read(0, _KEY_BYTES)

    def _lock(self) -> FileLock:
        return FileLock(self._path.with_suffix(".lock"), timeout=2, poll_interval=0.002)
