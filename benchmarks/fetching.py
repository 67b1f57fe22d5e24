"""From `tailfuse fetch` to the finished atlas, against a mirror on loopback, beside S."""

import gzip
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import rivals
from benchmarks.networks import rain_network
from benchmarks.timing import seconds
from gfl_core import list_gauges
from tests.fetching.mirror import INVENTORY, STATIONS, Mirror, list_lines, path_of, rows_of
from tests.servers import LOCAL, serving
from tests.visitor import Visitor

GAUGES, YEARS, LISTED = 300, 60, 130_000
DELAY_SECONDS = 0.1
BOX = 10, 45, 26, 55
# A long record in the United States has about as many, and so five times the rows of its rain.
_ELEMENTS = ("PRCP", "TMAX", "TMIN", "SNOW", "SNWD")


def bucket() -> dict[str, bytes]:
    """The gauges lie in BOX, and all other listed stations west of it."""
    records, rng = rain_network(GAUGES, YEARS, range(1, 13)), np.random.default_rng(0)
    first, last = (int(str(records.dates[at])[:4]) for at in (0, -1))
    other = "".join(
        rows_of("?" * 11, records.dates, rng.uniform(0, 30, len(records.dates)), element)
        for element in _ELEMENTS[1:]
    )
    files, lines = {}, []
    for at, (name, lon, lat) in enumerate(
        zip(records.names, records.lon, records.lat, strict=True)
    ):
        station = f"PLM{at:08}"
        rows = rows_of(station, records.dates, records.values[at])
        files[path_of(station)] = gzip.compress(
            (rows + other.replace("?" * 11, station)).encode(), 3
        )
        lines.append(list_lines(station, name, lon, lat, first, last, _ELEMENTS))
    for at in range(LISTED - GAUGES):
        place = rng.uniform(-130, 0), rng.uniform(-50, 70)
        period = rng.integers(1900, 2020), last
        lines.append(
            list_lines(f"USC{at:08}", f"STATION {at}", *place, *period, (*_ELEMENTS, "WT01"))
        )
    stations, inventory = ("".join(column).encode() for column in zip(*lines, strict=True))
    return files | {STATIONS: stations, INVENTORY: inventory}


def command(*words: object) -> float:
    whole = [sys.executable, "-m", "gfl_core.cli", *map(str, words)]
    return seconds(lambda _: subprocess.run(whole, check=True, capture_output=True), 1)


def listing_on_screen(data: Path) -> float:
    with serving(LOCAL, data) as url:
        visitor = Visitor(url)

        def list_region(repeat: int) -> None:
            order = {"box": BOX, "min_years": 20 + repeat}
            asked = {"order": order, "refresh": False, "job": "0" * 32}
            assert visitor.ask("POST", "fetching/list", json=asked).json()["count"] == GAUGES

        return seconds(list_region, 7)


def main() -> None:
    files, box = bucket(), ",".join(map(str, BOX))
    with tempfile.TemporaryDirectory() as name, Mirror(files, DELAY_SECONDS) as mirror:
        folder, data = Path(name), Path(name) / "data"
        os.environ.update(TAILFUSE_GHCN_URL=mirror.url, TAILFUSE_DATA_DIR=str(data))
        project, atlas = folder / "region.tailfuse", folder / "atlas.tif"
        load, loop = os.getloadavg()[0], rivals.by_scipy(rivals.yardstick()[0])[0]
        fetch = command("fetch", "--box", box, "--out", project)
        grid = command("atlas", project, "--out", atlas)
        times = {
            "`tailfuse fetch`, with an empty cache": fetch,
            "`tailfuse atlas` on its project, to a GeoTIFF": grid,
            "Both (target: 3 S)": fetch + grid,
            "`tailfuse fetch` again, with nothing changed": command(
                "fetch", "--box", box, "--out", project
            ),
            "Listing on the screen, cached (target: S/10)": listing_on_screen(data),
            "`list_gauges`, cached": seconds(lambda _: list_gauges(BOX), 5),
            "`tailfuse fetch --list`, cached, the whole process": command(
                "fetch", "--box", box, "--list", "--out", folder / "list.csv"
            ),
        }
        assert len(pd.read_csv(folder / "list.csv")) == GAUGES
        assert [asked.status for asked in mirror.gauges_asked()] == [200] * GAUGES + [304] * GAUGES
    megabytes = sum(map(len, files.values())) / 2**20
    print(f"S is {loop:.1f} s. The mirror holds {megabytes:.0f} MB.")
    print(f"The load was {load:.1f} before, and {os.getloadavg()[0]:.1f} after.\n")
    print("| Work | Seconds | In S |\n|---|---|---|")
    for work, taken in times.items():
        ratio = f"{taken / loop:.2f} S" if taken > loop / 2 else f"S/{loop / taken:.3g}"
        print(f"| {work} | {taken:.3g} | {ratio} |")


if __name__ == "__main__":
    main()
