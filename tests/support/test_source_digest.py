import importlib
import sys
import uuid

import pytest

from gfl_core.support.source_digest import source_digest

FILES = {
    "__init__.py": "",
    "solver.py": "import numpy\nfrom PACKAGE.parts import flow\nfrom PACKAGE.curves import value",
    "curves.py": "def value():\n    import PACKAGE.constants",
    "constants.py": "STEPS = 1",
    "parts/__init__.py": "",
    "parts/flow.py": "from PACKAGE import solver",
    "other.py": "from PACKAGE import solver",
}


@pytest.mark.parametrize(
    "changed", ["solver.py", "curves.py", "constants.py", "parts/flow.py", "other.py"]
)
def test_it_follows_all_that_a_module_imports_and_nothing_else(tmp_path, monkeypatch, changed):
    package, digests = f"p{uuid.uuid4().hex}", []
    for version in ("before", "after"):
        for name, text in FILES.items():
            path = tmp_path / version / package / name
            path.parent.mkdir(parents=True, exist_ok=True)
            more = "\nCHANGED = 1" * (version == "after" and name == changed)
            path.write_text(text.replace("PACKAGE", package) + more)
        monkeypatch.syspath_prepend(tmp_path / version)
        importlib.import_module(package)
        digests.append(source_digest.__wrapped__(f"{package}.solver"))
        del sys.modules[package]
    assert (digests[0] == digests[1]) == (changed == "other.py")
