"""Finds Chromium. Run as a script, it installs one if there is none."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.servers import apt_install

_COMMANDS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")


def find(playwright):
    own = playwright.chromium.executable_path
    found = [os.environ.get("TAILFUSE_CHROMIUM"), *map(shutil.which, _COMMANDS)]
    return next((path for path in found if path), own if Path(own).exists() else None)


def launch(playwright):
    return playwright.chromium.launch(**options(playwright))


def options(playwright):
    path = find(playwright)
    assert path, "No Chromium was found: run `make browser`, or set TAILFUSE_CHROMIUM."
    # The map needs WebGL, which a machine without a graphics card draws in software.
    return {"executable_path": path, "args": ["--enable-unsafe-swiftshader"]}


def install():
    if not apt_install("chromium", "fonts-liberation"):
        libraries = ["--with-deps"] if sys.platform == "linux" else []
        command = [sys.executable, "-m", "playwright", "install", *libraries, "chromium"]
        subprocess.run(command, check=True)


if __name__ == "__main__":
    with sync_playwright() as playwright:
        if not find(playwright):
            install()
