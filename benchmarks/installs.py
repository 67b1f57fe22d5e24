"""A wheel of this folder and the git URL of its last commit, each installed and used elsewhere.

Each gets a fresh environment with the newest dependencies, in a folder with a space and Japanese in
its name. The first fault ends the run.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
import pypdfium2

from tests.fetching.mirror import closed_address
from tests.networks import network, save
from tests.servers import ROOT, serving, wait_until
from tests.visitor import Visitor

GAUGES = 12
_UV = [sys.executable, "-m", "uv", "--quiet"]


def installed(source: str, folder: Path) -> Path:
    """The folder of its commands."""
    subprocess.run([*_UV, "venv", "--python", sys.executable, folder], check=True)
    subprocess.run([*_UV, "pip", "install", "--python", folder, source], check=True)
    return folder / "bin"


def check_commands(commands: Path, folder: Path, files: tuple[Path, Path]) -> None:
    def tailfuse(command: str, out: str, *more: str) -> Path:
        words: list[str | Path] = [commands / "tailfuse", command, *files, "--unit=mm", *more]
        done = subprocess.run([*words, "--out", out], cwd=folder, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()
        return folder / out

    assert pd.read_csv(tailfuse("fit", "levels.csv"))["return_level"].count() == GAUGES
    point = pd.read_csv(tailfuse("atlas", "point.csv", "--at=8.5,48.1"))
    assert len(point) > 1
    assert len(point.query("0 < lower < return_level < upper")) == len(point)
    with pypdfium2.PdfDocument(tailfuse("fit", "report.pdf", "--title=Installed")) as report:
        assert "Installed" in report[0].get_textpage().get_text_range()


def check_dashboard(commands: Path, folder: Path, files: tuple[Path, Path]) -> None:
    command = [commands / "tailfuse-app", "--no-browser", "--port", "{port}"]
    with serving(command, folder / "data", folder, XDG_CACHE_HOME=str(folder / "cache")) as url:
        visitor = Visitor(url)
        linked = re.findall(r'(?:src|href)="/([^"?]+)', visitor.ask("GET", "").text)
        assets = [path.relative_to(ROOT).as_posix() for path in (ROOT / "assets").rglob("*.*")]
        assert "assets/map.js" in linked
        for address in {*linked, *assets, "_dash-layout"}:
            answer = visitor.ask("GET", address)
            assert answer.ok, address
            is_script = "javascript" in answer.headers["Content-Type"]
            assert is_script == address.endswith((".js", ".mjs")), address
        state = {"dataset": visitor.load(*files)}
        for fit in map(visitor.fit, ({"dataset": "demo"}, state)):
            assert "summary" in fit, fit
        # A long job has a process of its own, which must find the installed package too.
        job = visitor.start_validation(state)
        wait_until(lambda: visitor.validation(job)[0] in ("done", "failed"), "the job ends", 300)
        assert visitor.validation(job) == ("done", None)


def main() -> None:
    os.environ.pop("PYTHONPATH", None)
    os.environ["TAILFUSE_GHCN_URL"] = closed_address()
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=ROOT).decode().strip()
    with tempfile.TemporaryDirectory(prefix="雨 installs ") as name:
        subprocess.run([*_UV, "build", "--wheel", "--out-dir", name, ROOT], check=True)
        files = save(network(0, GAUGES), Path(name))
        wheel = next(Path(name).glob("*.whl"))
        for kind, source in {"wheel": str(wheel), "git": f"git+{ROOT.as_uri()}@{commit}"}.items():
            commands = installed(source, Path(name, kind, "environment"))
            check_commands(commands, Path(name, kind), files)
            check_dashboard(commands, Path(name, kind), files)
            print(f"{kind}: fit, atlas, the PDF report and the dashboard work.", flush=True)


if __name__ == "__main__":
    main()
