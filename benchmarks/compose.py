"""compose.yaml without a Docker engine: a fit, a grid, a download and a PDF through its services.

It needs root on Debian, with debootstrap, iproute2 and redis-server. The services run in a network
of their own that has only loopback, and their volume is a small disk in memory.
"""

import argparse
import io
import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pypdfium2
import rasterio
import requests
from platformdirs import user_cache_path

from benchmarks.image import Image, build, run
from gfl_core import analyse, read_records
from tests.fetching.mirror import Mirror
from tests.fetching.small_archive import BOX, small_bucket
from tests.long_jobs import KINDS, LongJob, job_processes
from tests.networks import network, save
from tests.servers import ROOT, Server, wait_until
from tests.visitor import Visitor

_PASSWORD, _PREFIX = secrets.token_hex(8), "/rain"
_NAMES = "東京", "广州", "서울"
_READ_YAML = "import json, sys, yaml; json.dump(yaml.safe_load(sys.stdin), sys.stdout)"


@dataclass
class Team:
    replicas: list[Any]
    worker: Any
    redis: Any
    volume: Path
    urls: list[str]
    health_checks: list[list[str]]


def services_of(image: Image, given: dict[str, str]) -> Any:
    def filled(match: re.Match[str]) -> str:
        name, is_needed, default = match[1], match[2] == "?", match[3]
        return given[name] if is_needed else given.get(name, default)

    text = (ROOT / "compose.yaml").read_text()
    reader = ["chroot", str(image.layers[0]), "/usr/bin/python3", "-Bc", _READ_YAML]
    parsed = subprocess.check_output(reader, input=text, text=True)
    return json.loads(re.sub(r"\$\{(\w+):([-?])(.*?)\}", filled, parsed))["services"]


@contextmanager
def compose_up(image: Image, folder: Path, archive: str) -> Iterator[Team]:
    given = {"PASSWORD": _PASSWORD, "URL_PREFIX": _PREFIX, "GHCN_URL": archive}
    services = services_of(image, {f"TAILFUSE_{name}": own for name, own in given.items()})
    volume, web = folder / "volume", services["web"]
    volume.mkdir()
    with ExitStack() as running, (folder / "log").open("w") as log:
        run("mount", "-t", "tmpfs", "-o", "size=200m,mode=755", "volume", volume)
        running.callback(run, "umount", "--lazy", volume)

        def container(name: str, service: Any, *commands: list[str]) -> list[list[str]]:
            root = running.enter_context(image.mounted(folder / name))
            place = root / service["volumes"][0].partition(":/")[2]
            os.chown(volume, place.stat().st_uid, place.stat().st_gid)
            run("mount", "--bind", volume, place)
            (root / "etc/hosts").write_text("127.0.0.1 localhost redis\n")
            return [image.inside(root, each, service["environment"]) for each in commands]

        def started(command: list[str]) -> Any:
            return running.enter_context(Server(command, volume, folder, log))

        (command,) = container("worker", services["worker"], services["worker"]["command"])
        team = Team([], started(command), started(services["redis"]["command"]), volume, [], [])
        # One network serves all, so each replica listens on its published port itself.
        _, published, inner = web["ports"][0].split(":")
        for number in range(web["deploy"]["replicas"]):
            port = str(int(published.partition("-")[0]) + number)
            commands = web.get("command", image.command), web["healthcheck"]["test"][1:]
            moved = ([word.replace(inner, port) for word in each] for each in commands)
            command, health_check = container(f"web{number}", web, *moved)
            team.replicas.append(started(command))
            team.health_checks.append(health_check)
            team.urls.append(f"http://127.0.0.1:{port}{_PREFIX}")
        yield team


def check(holds: object, what: str) -> None:
    print("ok    " if holds else "FAILED", what, flush=True)
    if not holds:
        raise SystemExit(1)


def long_job(visitor: Any, name: str, state: Any) -> Any:
    wanted: dict[str, Any] = {
        "grid": {"cell": 5},
        "download": {"box": BOX, "min_years": 3},
        "report": {"covers": "open", "station": "G0"},
    }
    return LongJob(visitor, name, state, **wanted[name])


def try_the_work(team: Team, folder: Path) -> tuple[Any, Any]:
    """Returns a visitor with a saved project, and its state."""
    for command in team.health_checks:
        wait_until(lambda own=command: subprocess.run(own).returncode == 0, "it is healthy", 300)
    first, second = team.urls
    visitor, records = Visitor(first, auth=("", _PASSWORD)), network(0, stations=12)
    files = save(replace(records, names=(" ".join(_NAMES), *records.names[1:])), folder)
    uploaded = {"dataset": visitor.load(*files)}
    visitor.url = second
    state = visitor.fit(uploaded)["fit"]
    own = analyse(read_records(*files, unit="mm")).to_frame()["return_level"]
    check(np.allclose(visitor.table(state)["return_level"], own), "a fit equals one made here")
    visitor.save(secrets.token_hex(16), state)

    grid, report = (long_job(visitor, name, state) for name in ("grid", "report"))
    process = wait_until(lambda: job_processes(team.worker), "the worker runs a job")[0]
    check(process.uids().real == 10001, "the worker runs the jobs, and not as root")
    visitor.url = first
    with rasterio.open(io.BytesIO(grid.file(600))) as raster:
        levels = raster.read(raster.descriptions.index("return_level 100 years") + 1)
    check(own.min() < np.nanmedian(levels) < own.max(), "a grid has levels like the gauges'")
    fetched = long_job(visitor, "download", state).ending()
    check("project" in fetched, f"a download: {fetched.get('error') or fetched['text']}")
    (folder / "report.pdf").write_bytes(report.file(600))
    pages = pypdfium2.PdfDocument(folder / "report.pdf")
    text = "".join(page.get_textpage().get_text_bounded() for page in pages)
    check(all(name in text for name in _NAMES) and "[U+" not in text, f"a PDF sets {_NAMES}")

    guesses = [requests.get(team.urls[n % 2], auth=("", str(n)), timeout=60) for n in range(6)]
    check([each.status_code for each in guesses] == [401] * 5 + [429], "replicas count together")
    check(visitor.ask("GET", "health").json()["broker"] == "ok", "the visitor is still let in")
    return visitor, state


def try_the_failures(team: Team, visitor: Any, state: Any) -> None:
    def told(job: Any, words: str, failure: str) -> None:
        message = job.ending().get("error", "")
        check(words in message, f"{failure}: {message}")

    def under_way(name: str) -> tuple[Any, Any]:
        wait_until(lambda: not job_processes(team.worker), "the worker is idle")
        job = long_job(visitor, name, state)
        return job, wait_until(lambda: job_processes(team.worker), "the worker runs it")[0]

    saved, table = visitor.open(), visitor.table(state)
    for name in KINDS:
        job, _ = under_way(name)
        with suppress(OSError), (team.volume / "filler").open("wb", buffering=0) as filler:
            while True:
                filler.write(bytes(2**20))
        told(job, "could not be stored", "a disk that fills")
        (team.volume / "filler").unlink()

        job, process = under_way(name)
        process.parent().kill()
        wait_until(lambda own=process: not own.is_running(), "the job's process ends too")
        told(job, "worker stopped", "a killed worker")

    job, _ = under_way("grid")
    team.redis.kill()
    check(job.file(), "a running job outlasts the broker")
    for name in KINDS:
        told(long_job(visitor, name, state), "lost its job queue", "a lost broker")
    team.redis.start()
    wait_until(lambda: visitor.ask("GET", "health").json()["broker"] == "ok", "Redis is back")

    job, _ = under_way("grid")
    team.worker.process.terminate()
    check(job.file() and team.worker.process.wait(60) == 0, "a stopping worker ends its job first")
    check(visitor.open() == saved and visitor.table(state).equals(table), "nothing saved is lost")


def try_all(image: Image, with_failures: bool) -> None:
    run("ip", "link", "set", "lo", "up")
    with tempfile.TemporaryDirectory() as name, Mirror(small_bucket()) as archive:
        folder = Path(name)
        try:
            with compose_up(image, folder, archive.url) as team:
                visitor, state = try_the_work(team, folder)
                shutil.copy(folder / "report.pdf", image.cache)
                if with_failures:
                    try_the_failures(team, visitor, state)
                for replica in team.replicas:
                    replica.process.terminate()
                check(not any(each.process.wait(35) for each in team.replicas), "replicas stop")
        finally:
            shutil.copy(folder / "log", image.cache)
            print(f"The services' log, and any report, are in {image.cache}.")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add, layers = parser.add_argument, user_cache_path("tailfuse-image", appauthor=False)
    add("--cache", type=Path, default=layers, help=f"for the image's layers (default: {layers})")
    add("--failures", action="store_true", help="also fill the disk, and kill worker and broker")
    add("--stage", choices=("build", "run"), help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.stage:
        image = build(options.cache.resolve())
        if options.stage == "run":
            try_all(image, options.failures)
        return 0
    # Whatever a stage mounts or starts ends with it. A shell is the first process, and reaps.
    apart = ["unshare", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"]
    again = ["sh", "-c", '"$@"; exit', "sh", sys.executable, "-m", "benchmarks.compose"]
    again += [*sys.argv[1:], "--stage"]
    built = subprocess.run([*apart, *again, "build"]).returncode
    return built or subprocess.run([*apart, "--net", *again, "run"]).returncode


if __name__ == "__main__":
    sys.exit(main())
