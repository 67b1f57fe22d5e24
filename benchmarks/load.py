"""Twenty users on two replicas and a Celery worker, on loopback. Each answer is checked."""

import argparse
import hashlib
import io
import json
import os
import secrets
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import rasterio

from benchmarks.networks import rain_network, write_files
from benchmarks.timing import watching_memory
from gfl_core import Records, Settings, analyse
from gfl_core.simulation.demo import demo_network
from gfl_core.support.caching import clear_cache
from tests.long_jobs import LongJob
from tests.servers import GUNICORN, Server
from tests.visitor import Visitor

USERS = 20
_PAUSE_SECONDS = 1.0
_MOVES = {"slider": 0.55, "click": 0.3, "duration": 0.15}
_DURATIONS = (None, "24h", "2d", "3d")
_EXPORT_CELL_KM = 0.3
# Of a replica's mean memory, from the fifth sixth of the time to the last.
_MOST_GROWTH, _FULL_CACHES_SECONDS = 0.05, 120
_REDIS = ["redis-server", "--bind", "127.0.0.1", "--port", "{port}", "--save", ""]
_WORKER = [sys.executable, "-m", "celery", "-A", "gfl_core.workspace.worker", "worker", "-c2"]

Json = dict[str, Any]


class Answer(NamedTuple):
    """`digest` is of all that it holds, so that nothing here depends on its form."""

    move: str
    route: str
    request: Json
    digest: bytes
    summary: str | None
    sent_at: float
    waited: float


@dataclass
class User:
    number: int
    visitor: Any
    records: Records
    dataset: str
    answers: list[Answer] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    def ask(self, move: str, route: str, request: Json) -> Json:
        start = time.monotonic()
        response = self.visitor.ask("POST", route, json=request)
        waited = time.monotonic() - start
        response.raise_for_status()
        if "error" in (found := dict(response.json())):
            raise ValueError(f"{route}: {found['error']}")
        digest, summary = digest_of(found), found.get("summary")
        self.answers.append(Answer(move, route, request, digest, summary, start, waited))
        return found


def digest_of(answer: Any) -> bytes:
    return hashlib.sha256(json.dumps(answer, sort_keys=True).encode()).digest()


def send(user: User, move: str, state: Json, place: Json) -> None:
    """What the page sends for a move. With `User.ask`, all that is known here of the routes."""
    if move == "click":
        user.ask(move, "place", {"state": state, "place": place})
        return
    wanted = {"state": state, "job": secrets.token_hex(16), "shown": user.dataset}
    fit = user.ask(move, "fit", wanted | {"map": {"atlas": True}})["fit"]
    user.ask("surface", "surface", {"state": fit, "layer": "level"})


def join(number: int, url: str, folder: Path) -> User:
    """Every other user stays on the demo. The rest upload 250 stations with values of their own."""
    visitor = Visitor(url)
    if number % 2:
        return User(number, visitor, demo_network().records, "demo")
    records = rain_network(250, 23, range(5, 11))
    records = replace(records, values=(records.values * (1 + number / 20)).round(1))
    return User(number, visitor, records, visitor.load(*write_files(records, folder)))


def first_state(user: User) -> Json:
    return {"dataset": user.dataset, "settings": {"cutoff": 0.6, "penalty": 0.1}}


def work(user: User, urls: list[str], until: float) -> None:
    rng, project, state = (
        np.random.default_rng(user.number),
        secrets.token_hex(16),
        first_state(user),
    )
    known = [user.visitor.save(project, state)["revision"]]
    while time.monotonic() < until:
        time.sleep(rng.uniform(0, 2 * _PAUSE_SECONDS))
        move = str(rng.choice(list(_MOVES), p=list(_MOVES.values())))
        if move == "duration":
            others = [each for each in _DURATIONS if each != state.get("duration")]
            state = state | {"duration": others[rng.integers(len(others))]}
        elif move == "slider":
            cutoff, penalty = round(rng.uniform(0.5, 0.72), 3), round(10 ** rng.uniform(-2, 0), 4)
            moved = {"cutoff": cutoff} if rng.random() < 0.5 else {"penalty": penalty}
            state = state | {"settings": state["settings"] | moved}
        near, (east, north) = rng.integers(len(user.records.ids)), rng.uniform(-0.05, 0.05, 2)
        place = {"lon": user.records.lon[near] + east, "lat": user.records.lat[near] + north}
        user.visitor.url = rng.choice(urls)
        try:
            send(user, move, state, place)
            if move != "click":
                saved = user.visitor.save(project, state, known)
                known = [saved["revision"]]
                if saved["id"] != project:
                    user.errors.append("A save made a copy")
        except (OSError, ValueError, KeyError) as error:
            user.errors.append(repr(error))
    kept = user.visitor.open()["saved"]["project"]["current"]
    if any(kept.get(name) != own for name, own in state.items()):
        user.errors.append("The saved project is not the last one sent")


def export_grid(user: User, url: str, delay: float) -> tuple[bytes, float, float]:
    """From a second tab. The file, and when it was asked for and had come."""
    time.sleep(delay)
    tab, start = Visitor(url, cookies=user.visitor.http.cookies.copy()), time.monotonic()
    content = LongJob(tab, "grid", first_state(user), cell=_EXPORT_CELL_KM).file(1800)
    return content, start, time.monotonic()


def wrong_answers(user: User) -> int:
    """Each request again, alone, with caches that hold nobody else's data."""
    import app

    clear_cache()
    alone = app.server.test_client()
    alone.set_cookie("tailfuse_visitor", user.visitor.http.cookies["tailfuse_visitor"])

    def is_right(answer: Answer) -> bool:
        again, state = alone.post(answer.route, json=answer.request), answer.request["state"]
        if digest_of(again.json) != answer.digest:
            return False
        # That would agree with a mixed-up upload, and the library would not.
        if answer.route != "fit" or state.get("duration"):
            return True
        return answer.summary == analyse(user.records, Settings(**state["settings"])).summary

    return sum(not is_right(answer) for answer in user.answers)


def check_grid(user: User, content: bytes) -> tuple[int, bool]:
    """Its cells, and whether some hundreds of them hold the library's levels."""
    with rasterio.open(io.BytesIO(content)) as raster:
        levels = raster.read(raster.descriptions.index("return_level 100 years") + 1)
        rows, columns = np.argwhere(np.isfinite(levels))[::2000].T
        points = list(zip(*raster.xy(rows, columns), strict=True))
    atlas = analyse(user.records, Settings(**first_state(user)["settings"])).atlas()
    own = atlas.at(points, 100)["return_level"]
    return levels.size, bool(len(own)) and np.allclose(levels[rows, columns], own, rtol=1e-6)


def print_waits(name: str, answers: list[Answer]) -> None:
    if waits := [answer.waited for answer in answers]:
        median, slow = np.quantile(waits, [0.5, 0.95])
        print(f"{name}: {len(waits):,}; median {median:.2f} s, 95th percentile {slow:.2f} s.")


def run(folder: Path, duration: int) -> int:
    with ExitStack() as running, (folder / "log").open("w") as log:
        redis = running.enter_context(Server(_REDIS, folder, folder, log))
        variables = {"MALLOC_ARENA_MAX": "2", "TAILFUSE_BROKER_URL": f"redis://{redis.url[7:]}/0"}
        running.enter_context(Server(_WORKER, folder, log=log, **variables))
        replicas = [running.enter_context(Server(GUNICORN, folder, **variables)) for _ in "12"]
        urls = [replica.url for replica in replicas]
        users = [join(number, urls[number % 4 // 2], folder) for number in range(USERS)]
        for user in users:  # Each has opened the page.
            send(user, "opening", first_state(user), {})
        until = time.monotonic() + duration
        with ThreadPoolExecutor(USERS + 1) as threads:
            export = threads.submit(export_grid, users[0], urls[0], duration / 3)
            with ExitStack() as watching:
                gauges = (watching_memory(replica.process.pid, 1) for replica in replicas)
                memory = list(map(watching.enter_context, gauges))
                list(threads.map(lambda user: work(user, urls, until), users))
            content, start, end = export.result()

    answers = [answer for user in users for answer in user.answers]
    timed = [each for each in answers if each.sent_at >= until - duration]
    for move in (*_MOVES, "surface"):
        print_waits(move.capitalize(), [each for each in timed if each.move == move])
    meanwhile = [each for each in answers if each.move == "slider" and start < each.sent_at < end]
    print_waits("Slider during the export", meanwhile)
    grows = False
    for number, samples in enumerate(memory, 1):
        sixths = [float(part.mean()) for part in np.array_split(samples, 6)]
        print(f"MB of replica {number}, in each sixth of the time:", *map(round, sixths))
        grows |= duration >= _FULL_CACHES_SECONDS and sixths[-1] > (1 + _MOST_GROWTH) * sixths[-2]
    cells, is_right = check_grid(users[0], content)
    print(f"Export: {cells:,} cells, {len(content) / 2**20:.0f} MB, in {end - start:.0f} s.")
    errors = [error for user in users for error in user.errors] + ["Memory still grows"] * grows
    wrong = sum(map(wrong_answers, users)) + (not is_right)
    print(f"Errors: {len(errors)}.", *errors[:5])
    print(f"Answers that differ from those made apart: {wrong} of {len(answers) + 1:,}.")
    return int(bool(errors or wrong))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=120, help="(default: 120)")
    duration = parser.parse_args().seconds
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"TAILFUSE_DATA_DIR": folder, "TAILFUSE_LOG_LEVEL": "warning"}
        return run(Path(folder), duration)


if __name__ == "__main__":
    sys.exit(main())
