"""Each run is a new process, as after a `git pull`, and finds the last one's compiled code."""

import errno
import os
import shutil
import subprocess
import sys

import numba
import pytest

from gfl_core.support.compiled import compiled
from tests.servers import ROOT

pytestmark = pytest.mark.slow
SOLVE = """
import numpy as np
from gfl_core.fusion import cuts
from gfl_core.fusion.curves import Curves
nodes = np.tile(np.linspace(-1, 2, 4), (2, 1))
offset = nodes - [[0.1], [0.5]]
curves = Curves.through(nodes, offset**2 / 2, offset, nodes**0, (-0.5, 1.0), np.ones(2, int), 1)
shapes = cuts.solve_by_cuts(curves, np.array([[0, 1]]), np.array([0.05]))
print(*shapes.round(6), bool(cuts._split_until_stable.stats.cache_hits))
"""


def test_a_kernel_works_though_the_disk_is_too_full_to_keep_it(tmp_path, monkeypatch):
    tried = []

    def refuse(*paths):
        tried.append(paths)
        raise OSError(errno.ENOSPC, "No space left on device")

    def doubled(number):
        return 2 * number

    doubled.__module__ = compiled.__module__  # Only the package's sources have a digest.
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(os, "replace", refuse)
    assert compiled(doubled)(21) == 42
    assert tried


def test_a_change_in_a_file_that_the_solver_calls_is_never_missed(tmp_path):
    shutil.copytree(
        ROOT / "gfl_core", tmp_path / "gfl_core", ignore=shutil.ignore_patterns("__py*")
    )
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1", "NUMBA_CACHE_DIR": str(tmp_path)}

    def solve():
        command = [sys.executable, "-c", SOLVE]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    def change(name, old, new):
        path = tmp_path / "gfl_core" / name
        assert old in path.read_text("utf-8")
        path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")

    assert solve() == ["0.15", "0.45", "False"]
    change("results/words/flags.py", "SHORT_YEARS = 15", "SHORT_YEARS = 16")
    assert solve() == ["0.15", "0.45", "True"]
    change(
        "fusion/flow.py", "flows[arc] = capacities[arc] if", "flows[arc] = 2 * capacities[arc] if"
    )
    assert solve() == ["0.2", "0.4", "False"]
