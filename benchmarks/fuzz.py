"""Damages tables at random. Whatever comes in, reading gives records or an InputError."""

import argparse
import random
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from gfl_core import InputError, read_records
from gfl_core.reading.options import CHOICES, ROLES
from tests.reading.dialects import random_table

_PIECES = (
    *("", ",", ";", "\t", " ", "\n", "\n\n", '"', "#", "-", "\u00a0", "\u200b", "²", "٣", "1e999"),
    *("inf", "nan", "0", "13", "-1", "9999", "2003", "20030101", "2003-02-30", "1/2/03", "12:00"),
    *("date", "year", "month", "day", "station", "lon", "lat", "unit", "mm", "Jan", "T", "9" * 30),
)


def damaged(text: str, chance: random.Random) -> str:
    for _ in range(chance.randint(0, 4)):
        lines = text.split("\n")
        at = min(int(chance.expovariate(1 / chance.choice((2, 50)))), len(lines) - 1)
        start = chance.randint(0, len(lines[at]))
        match chance.randrange(6):
            case 0:
                lines = lines[: at + 1]
            case 1:
                del lines[at]
            case 2:
                lines.insert(at, chance.choice(lines))
            case 3:
                old = lines[at][start : start + chance.randint(1, 4)]
                lines = text.replace(old or "\0", chance.choice(_PIECES)).split("\n")
            case _:
                rest = lines[at][start + chance.randint(0, 10) :]
                lines[at] = lines[at][:start] + chance.choice(_PIECES) + rest
        text = "\n".join(lines)
    return text


def random_options(chance: random.Random) -> dict[str, Any]:
    options: dict[str, Any] = {name: chance.choice(list(own)) for name, own in CHOICES.items()}
    options["header_row"] = chance.randrange(5)
    options["role"] = {f"#{chance.randint(1, 5)}": chance.choice(list(ROLES)) for _ in range(2)}
    options["where"] = {f"#{chance.randint(1, 5)}": chance.choice(_PIECES)}
    return {name: value for name, value in options.items() if chance.random() < 0.12}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("samples", nargs="*", type=Path, help="further tables to start from")
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    warnings.simplefilter("error", RuntimeWarning)
    samples = [path.read_text(errors="replace")[:20_000] for path in arguments.samples]
    samples += [random_table(np.random.default_rng(seed))[0] for seed in range(40)]
    chance, faults, tried = random.Random(arguments.seed), Counter[str](), 0
    folder, end = Path(tempfile.mkdtemp()), time.monotonic() + arguments.seconds
    while time.monotonic() < end:
        path, options, tried = folder / "table.csv", random_options(chance), tried + 1
        path.write_text(damaged(chance.choice(samples), chance))
        try:
            with suppress(InputError):
                read_records([path], **options)
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            own = [frame for frame in frames if "gfl_core" in frame.filename][-1]
            place = f"{own.filename}:{own.lineno}"
            if not faults[place]:
                print(place, repr(error), path.rename(folder / f"{tried}.csv"), options)
            faults[place] += 1
    print(f"{tried:,} tables, {faults.total()} faults in {len(faults)} places")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
