"""Windows' rules for open files, on Linux."""

import errno
import os
from collections import Counter
from contextlib import suppress
from pathlib import Path

import pytest

from gfl_core.support import held_files

_HANDLES = Path("/proc/self/fd")


class Sharing:
    """No file that this process has open, even in C, is renamed or deleted, nor is its folder.

    Attributes:
        scans: So many tries to rename or delete each file fail, as if a scanner read it.
        sealed: For a file, how many tries to open it fail.
    """

    def __init__(self, root):
        self.root, self.scans, self.sealed, self.refused = root, 0, Counter(), Counter()

    def moving(self, function):
        def guarded(*paths, dir_fd=None):
            folder = os.getcwd() if dir_fd is None else os.readlink(_HANDLES / str(dir_fd))
            for path in (Path(folder, each) for each in paths):
                scanned = path.exists() and self.refused[path] < self.scans
                if path.is_relative_to(self.root) and (scanned or _is_open(path)):
                    self._refuse(path)
            return function(*paths) if dir_fd is None else function(*paths, dir_fd=dir_fd)

        return guarded

    def opening(self, function):
        def guarded(path, *arguments, **options):
            if self.sealed[path] > 0:
                self.sealed[path] -= 1
                self._refuse(path)
            return function(path, *arguments, **options)

        return guarded

    def _refuse(self, path):
        self.refused[path] += 1
        raise PermissionError(errno.EACCES, "The file is being used by another process", str(path))


def _is_open(path):
    for handle in os.listdir(_HANDLES):
        with suppress(OSError):
            if (target := (_HANDLES / handle).readlink()).is_relative_to(path) and target.is_file():
                return True
    return False


@pytest.fixture
def sharing(monkeypatch, tmp_path):
    if not _HANDLES.is_dir():
        pytest.skip("only Linux lists the open files")
    rules = Sharing(tmp_path)
    for name in ("replace", "rename", "unlink", "remove"):
        monkeypatch.setattr(os, name, rules.moving(getattr(os, name)))
    monkeypatch.setattr(Path, "open", rules.opening(Path.open))
    (tmp_path / "temp").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "temp"))
    return rules


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(held_files, "PATIENCE_SECONDS", 0.01)
