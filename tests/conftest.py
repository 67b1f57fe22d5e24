import os
from pathlib import Path

import pytest

_SLOW_FIXTURES = {"browser", "team", "reference_data"}


def pytest_collection_modifyitems(items):
    for item in items:
        if _SLOW_FIXTURES & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("TAILFUSE_REFERENCE_DATA")
    if not folder:
        pytest.skip("TAILFUSE_REFERENCE_DATA does not name the folder of real gauge networks")
    return Path(folder)


@pytest.fixture(autouse=True)
def data_dir(tmp_path, monkeypatch):
    monkeypatch.setenv("TAILFUSE_DATA_DIR", str(tmp_path / "data"))
    return tmp_path / "data"


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
