"""Which dependencies have no wheel for Windows or macOS, so that installing would need a compiler.

It asks the package index, and installs nothing. It fails on a gap for the README's Python.
"""

import os
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

ROOT = Path(__file__).parents[1]
PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
# uv's name for each, and the version of macOS.
SYSTEMS = {
    "Windows, x64": ("x86_64-pc-windows-msvc", ""),
    "macOS 15, Apple silicon": ("aarch64-apple-darwin", "15.0"),
    "macOS 14, Apple silicon": ("aarch64-apple-darwin", "14.0"),
    "macOS 15, Intel": ("x86_64-apple-darwin", "15.0"),
}
README_PYTHON = "3.11"
# `make run` installs the pins; uv and pip take the newest that the ranges allow.
SOURCES = ("requirements.txt", "pyproject.toml")


def without_wheels(source: str, system: str, python: str) -> list[str]:
    platform, macos = SYSTEMS[system]
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", source]
    command += ["--format=pylock.toml", "--python-platform", platform, "--python-version", python]
    environment = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": macos or "15.0"}
    lock = subprocess.check_output(command, cwd=ROOT, env=environment, encoding="utf-8")
    return [each["name"] for each in tomllib.loads(lock)["packages"] if not each.get("wheels")]


def main() -> int:
    broken = False
    print(f"| System | From | {' | '.join(PYTHONS)} |\n|{'---|' * (len(PYTHONS) + 2)}")
    for system in SYSTEMS:
        for source in SOURCES:
            with ThreadPoolExecutor(len(PYTHONS)) as pool:
                found = pool.map(partial(without_wheels, source, system), PYTHONS)
                gaps = dict(zip(PYTHONS, found, strict=True))
            cells = (", ".join(names) or "none" for names in gaps.values())
            print(f"| {system} | {source} | {' | '.join(cells)} |", flush=True)
            broken |= bool(gaps[README_PYTHON])
    return int(broken)


if __name__ == "__main__":
    sys.exit(main())
