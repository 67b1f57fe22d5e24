"""Each run is a new process, as after a `git pull`, and finds the last one's compiled code."""

import os
import shutil
import subprocess
import sys

import pytest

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
