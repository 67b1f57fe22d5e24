"""The archive of release 0.1.0, and what it means for an answer to hold."""

import json
import zipfile
from pathlib import Path

import pytest

ARCHIVE = Path(__file__).parents[1] / "data" / "release-0.1.0.zip"
ANSWERS = json.loads(zipfile.Path(ARCHIVE, "answers.json").read_bytes())


def assert_holds(kept, found):
    """A later release may add entries, and columns at the end of a table."""
    _compare(kept, json.loads(json.dumps(found)), "")


def _compare(kept, found, place):
    if isinstance(kept, dict):
        assert kept.keys() <= found.keys(), place
        for name, part in kept.items():
            own = found[name][: len(part)] if name == "columns" else found[name]
            _compare(part, own, f"{place}/{name}")
    elif isinstance(kept, list):
        assert len(found) == len(kept), place
        for position, (part, own) in enumerate(zip(kept, found, strict=True)):
            _compare(part, own, f"{place}/{position}")
    elif isinstance(kept, float):
        assert found == pytest.approx(kept, rel=1e-6, abs=1e-8), place
    else:
        assert found == kept, place
