import gc
import os
from pathlib import Path

import pytest

from tests.fetching.mirror import closed_address

_WORKERS = 3
_SLOW_FIXTURES = {"browser", "team", "reference_data"}
# For every test and every server that one starts, so that none can reach the live archive.
os.environ["TAILFUSE_GHCN_URL"] = closed_address()

# Or the tests that run beside a job would starve it.
os.environ["TAILFUSE_JOB_NICENESS"] = "0"

# As in the app, but before NumPy loads, here and in each child: idle BLAS threads spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# By default Python looks for cycles after every 700 new objects, and seldom finds any.
gc.set_threshold(50_000)


def pytest_configure(config):
    config.addinivalue_line("markers", "pixels: a browser test whose map has its full resolution")


def pytest_collection_modifyitems(items):
    for item in items:
        if _SLOW_FIXTURES & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)
    # Each worker starts on a third of the list. So it takes its browser tests first, and the many
    # short tests even out the end.
    long = [item for item in items if "browser" in item.fixturenames]
    short = [item for item in items if "browser" not in item.fixturenames]
    size = -(-len(items) // _WORKERS)
    items.clear()
    for worker in range(_WORKERS):
        own = long[worker::_WORKERS]
        room = max(size - len(own), 0) if worker < _WORKERS - 1 else len(short)
        items += own + short[:room]
        del short[:room]


def pytest_collection_finish():
    gc.freeze()  # Or each full collection would walk through all that was imported.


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
