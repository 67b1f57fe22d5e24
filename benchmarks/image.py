"""The Dockerfile's steps, carried out without a Docker engine. It needs root on Debian.

As in Docker, each step runs in a root of its own, and leaves a layer that is kept for next time.
"""

import hashlib
import json
import os
import shlex
import shutil
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from tests.servers import ROOT

_SHOWN = 90
_PATH = "/usr/local/bin:/usr/local/sbin:/usr/sbin:/usr/bin:/sbin:/bin"
# So that the steps reach the package registries as this machine does.
_OF_THE_HOST = ("etc/hosts", "etc/resolv.conf", "etc/ssl/certs/ca-certificates.crt")
_NETWORK_VARIABLES = ("http_proxy", "https_proxy", "no_proxy", "pip_index_url", "pip_cert")


@dataclass
class Image:
    """`layers` are folders, the lowest first."""

    cache: Path
    layers: list[Path] = field(default_factory=list)
    environment: dict[str, str] = field(default_factory=lambda: {"PATH": _PATH, "LANG": "C.UTF-8"})
    folder: str = "/"
    user: str = "root"
    command: list[str] = field(default_factory=list)

    @contextmanager
    def mounted(self, changes: Path) -> Iterator[Path]:
        """Its root. What is written there goes to `changes`."""
        root, work = changes.with_suffix(".root"), changes.with_suffix(".work")
        for folder in (changes, root, work):
            folder.mkdir(exist_ok=True)
        lower = ":".join(map(str, reversed(self.layers)))
        options = f"lowerdir={lower},upperdir={changes},workdir={work}"
        run("mount", "-t", "overlay", "-o", options, "overlay", root)
        try:
            run("mount", "-t", "proc", "proc", root / "proc")
            run("mount", "-t", "tmpfs", "-o", "size=64m", "shm", root / "dev/shm")
            yield root
        finally:
            run("umount", "--recursive", "--lazy", root)
            root.rmdir()
            shutil.rmtree(work)

    def inside(self, root: Path, command: list[str], variables: dict[str, str]) -> list[str]:
        """The command as the image's user would run it, with no variable of this shell."""
        home = "/root" if self.user == "root" else f"/home/{self.user}"
        stated = {"HOME": home, **self.environment, **variables}
        clean = ["env", "-i", "-C", self.folder, *map("=".join, stated.items())]
        return ["chroot", f"--userspec={self.user}:{self.user}", str(root), *clean, *command]

    def add_layer(self, recipe: str, fill: Callable[[Path], None]) -> None:
        name = hashlib.sha256(f"{self.layers} {self.folder} {recipe}".encode()).hexdigest()[:12]
        layer, draft = self.cache / name, self.cache / "draft"
        if not layer.exists():
            print(*recipe[:_SHOWN].split(), flush=True)
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir(parents=True)
            fill(draft)
            draft.rename(layer)
        self.layers.append(layer)


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def build(cache: Path) -> Image:
    image = Image(cache)
    for line in (ROOT / "Dockerfile").read_text().replace("\\\n", "").splitlines():
        step, _, rest = line.partition(" ")
        if line == "FROM python:3.11-slim":
            image.add_layer(line, _debian_with_python)
        elif step == "RUN":
            image.add_layer(line, partial(_run_step, image, rest))
        elif step == "COPY":
            files = _copied(image.folder, rest.split())
            digest = hashlib.sha256(b"".join(path.read_bytes() for path in files.values()))
            image.add_layer(
                f"{line:{_SHOWN}}{digest.hexdigest()}{list(files)}", partial(_copy, files)
            )
        elif step == "ENV":
            image.environment |= dict(pair.split("=", 1) for pair in shlex.split(rest))
        elif step == "WORKDIR":
            image.folder = rest
        elif step == "USER":
            image.user = rest
        elif step == "CMD":
            image.command = json.loads(rest)
        elif step not in ("", "#", "VOLUME", "EXPOSE"):
            raise SystemExit(f"This script cannot carry out: {line}")
    return image


def _debian_with_python(root: Path) -> None:
    """It stands in for the base image. Its YAML reader is hidden from `python`."""
    wanted = "--include=python3-venv,python3-yaml,ca-certificates,netbase,tzdata"
    run("debootstrap", "--variant=minbase", wanted, "bookworm", root)
    run("chroot", root, "/usr/bin/python3", "-m", "venv", "/usr/local")
    for name in _OF_THE_HOST:
        shutil.copyfile(Path("/", name), root / name)


def _run_step(image: Image, script: str, layer: Path) -> None:
    network = {name: own for name, own in os.environ.items() if name.lower() in _NETWORK_VARIABLES}
    with image.mounted(layer) as root:
        run(*image.inside(root, ["sh", "-c", script], network))


def _copied(folder: str, words: list[str]) -> dict[Path, Path]:
    """Each file's source, by its place in the image."""
    *sources, target = words
    ignored = [line.removeprefix("**/") for line in (ROOT / ".dockerignore").read_text().split()]
    into, files = Path(folder, target).relative_to("/"), {}
    for source in (ROOT / name for name in sources):
        if not source.is_dir():
            files[into / source.name] = source
        for path in sorted(source.rglob("*")):
            within = path.relative_to(source)
            if path.is_file() and not any(Path(p).match(x) for p in within.parts for x in ignored):
                files[into / within] = path
    return files


def _copy(files: dict[Path, Path], layer: Path) -> None:
    for place, source in files.items():
        (layer / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(source, layer / place)
