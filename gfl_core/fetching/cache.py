"""Downloads on disk, bounded in size and shared by all processes of one data folder.

A file is a line of JSON with its `Version`, and then the content. Until the content is whole, its
name ends in ".part".
"""

import hashlib
import json
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, NamedTuple

from filelock import BaseFileLock, FileLock

from gfl_core.support import limits
from gfl_core.support.environment import downloads_folder
from gfl_core.support.held_files import patiently, remove

# Looking at every file is slow, so it waits until this share of the limit has been added.
_SLACK = 0.02


class Version(NamedTuple):
    """What the archive said of a file: its ETag, Last-Modified and whole length."""

    etag: str = ""
    modified: str = ""
    length: int | None = None


class Kept(NamedTuple):
    version: Version
    content: bytes


class Entry:
    """One address's place in the cache. Hold its lock to use it."""

    def __init__(self, folder: Path, address: str) -> None:
        # No text of the archive's becomes part of a path.
        key = hashlib.sha256(address.encode()).hexdigest()[:32]
        self._whole, self._part = folder / key, folder / f"{key}.part"
        # Entries share locks, since lock files cannot safely be removed. Which do must not depend
        # on the host and port, or a mirror's downloads would wait for each other only now and then.
        shared = hashlib.sha256(address.split("/", 3)[-1].encode()).hexdigest()[:3]
        self.lock: BaseFileLock = FileLock(folder / "locks" / shared)

    def whole(self) -> Kept | None:
        kept = _read(self._whole)
        return kept if kept and kept.version.length in (None, len(kept.content)) else None

    def part(self) -> Kept | None:
        return _read(self._part)

    @contextmanager
    def writing(self, version: Version, start: bytes = b"") -> Iterator[IO[bytes]]:
        """It counts as whole only if the block ends without an error."""
        with patiently(lambda: self._part.open("wb")) as stream:
            stream.write(json.dumps(version).encode() + b"\n" + start)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        # Another process has made room, or a program holds one of the two. The caller has the
        # content, so only the copy is lost.
        with suppress(FileNotFoundError, PermissionError):
            patiently(lambda: os.replace(self._part, self._whole))
        remove(self._part, seconds=0)

    def forget_part(self) -> None:
        remove(self._part)

    def forget(self) -> None:
        self.forget_part()
        remove(self._whole)


class Cache:
    def __init__(self) -> None:
        self._folder, self._most = downloads_folder(), limits.DOWNLOADS_MB.value * limits.MB
        self._added, self._counting = 0, threading.Lock()
        self._folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        (self._folder / "locks").mkdir(parents=True, exist_ok=True)

    def entry(self, address: str) -> Entry:
        return Entry(self._folder, address)

    def note_added(self, size: int) -> None:
        with self._counting:
            self._added += size
            if self._added > _SLACK * self._most:
                self._added = 0
                self.trim()

    def trim(self) -> None:
        """What was used least lately goes first."""
        files = []
        for path in self._folder.glob("*"):
            with suppress(OSError):
                if path.is_file():
                    status = path.stat()
                    files.append((status.st_mtime_ns, status.st_size, path))
        excess = sum(size for _, size, _ in files) - self._most
        for _, size, path in sorted(files):
            if excess <= 0:
                return
            if remove(path, seconds=0):
                excess -= size


def _read(path: Path) -> Kept | None:
    try:
        with patiently(lambda: path.open("rb")) as stream:
            kept = Kept(Version(*json.loads(stream.readline())), stream.read())
    except (OSError, ValueError, TypeError):
        return None
    with suppress(OSError):
        os.utime(path)
    return kept
