"""Twenty users move sliders on two gunicorn replicas, on loopback. Every answer is checked."""

import argparse
import secrets
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.networks import rain_network, write_files
from benchmarks.timing import watching_memory
from gfl_core import Records, Settings, analyse
from gfl_core.simulation.demo import demo_network
from tests.servers import GUNICORN, Server
from tests.visitor import Visitor

USERS = 20
_PAUSE_SECONDS = 1.0


@dataclass
class User:
    """`moves` holds the settings sent, the levels on the map that came back, and the wait."""

    number: int
    visitor: Any
    records: Records
    dataset: str
    moves: list[tuple[dict[str, float], list[float], float]] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


def join(number: int, url: str, folder: Path) -> User:
    """Every other user stays on the demo. The rest upload 250 stations with values of their own."""
    visitor = Visitor(url)
    if number % 2:
        return User(number, visitor, demo_network().records, "demo")
    records = rain_network(250, 23, range(5, 11))
    records = replace(records, values=(records.values * (1 + number / 20)).round(1))
    return User(number, visitor, records, visitor.load(*write_files(records, folder)))


def move_sliders(user: User, urls: list[str], until: float) -> None:
    rng, project = np.random.default_rng(user.number), secrets.token_hex(16)
    known: list[str] = []
    settings = {"cutoff": 0.6, "penalty": 0.1}
    state = {"dataset": user.dataset, "settings": settings}
    while time.monotonic() < until:
        time.sleep(rng.uniform(0, 2 * _PAUSE_SECONDS))
        if rng.random() < 0.5:
            settings["cutoff"] = round(rng.uniform(0.5, 0.72), 3)
        else:
            settings["penalty"] = round(10 ** rng.uniform(-2, 0), 4)
        user.visitor.url, start = rng.choice(urls), time.perf_counter()
        try:
            answer = user.visitor.fit(state, shown=user.dataset, map={})
            waited, drawn = time.perf_counter() - start, answer["map"]
            trace = next(each for each in drawn["figure"]["data"] if each["name"] == "stations")
            user.moves.append(
                ({**settings}, drawn["parts"][trace["marker"]["color"]["part"]], waited)
            )
            saved = user.visitor.save(project, state, known)
            known = [saved["revision"]]
            if saved["id"] != project:
                user.errors.append("A save made a copy")
        except (OSError, ValueError, KeyError) as error:
            user.errors.append(repr(error))
    if user.visitor.open()["saved"]["project"]["current"]["settings"] != settings:
        user.errors.append("The saved project is not the last one sent")


def wrong_answers(user: User) -> int:
    def is_right(settings: Any, levels: list[float]) -> bool:
        own = analyse(user.records, Settings(**settings)).to_frame()["return_level"].dropna()
        return len(own) == len(levels) and np.allclose(levels, own, rtol=0, atol=1e-4)

    return sum(not is_right(settings, levels) for settings, levels, _ in user.moves)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=120, help="(default: 120)")
    duration = parser.parse_args().seconds
    environment = {"TAILFUSE_LOG_LEVEL": "warning", "MALLOC_ARENA_MAX": "2"}
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(GUNICORN, folder, **environment) as first,
        Server(GUNICORN, folder, **environment) as second,
    ):
        users = [join(number, first.url, Path(folder)) for number in range(USERS)]
        urls, until = [first.url, second.url], time.monotonic() + duration
        with (
            watching_memory(first.process.pid, 1) as one,
            watching_memory(second.process.pid, 1) as other,
            ThreadPoolExecutor(USERS) as threads,
        ):
            list(threads.map(lambda user: move_sliders(user, urls, until), users))
    waits = [waited for user in users for _, _, waited in user.moves]
    errors = [error for user in users for error in user.errors]
    wrong = sum(map(wrong_answers, users))
    print(f"{len(waits):,} moves by {USERS} users in {duration} s.", *errors[:5])
    print(f"Errors: {len(errors)}. Answers that differ from a fit made here: {wrong}.")
    print(
        "Wait: median {:.2f} s, 95th percentile {:.2f} s.".format(*np.quantile(waits, [0.5, 0.95]))
    )
    for name, samples in (("first", one), ("second", other)):
        sixths = ", ".join(f"{part.mean():,.0f}" for part in np.array_split(samples, 6))
        print(f"MB of the {name} replica, in each sixth of the time: {sixths}.")
    return int(bool(errors or wrong))


if __name__ == "__main__":
    sys.exit(main())
