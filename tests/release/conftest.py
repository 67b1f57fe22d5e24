import shutil

import pytest

from tests.release.kept import ARCHIVE


@pytest.fixture
def kept(tmp_path, monkeypatch):
    """The unpacked archive, with its inputs as the working folder."""
    shutil.unpack_archive(ARCHIVE, tmp_path / "kept")
    monkeypatch.chdir(tmp_path / "kept" / "inputs")
    return tmp_path / "kept"
