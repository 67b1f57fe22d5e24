"""The atlas against its rivals, on the rain networks in TAILFUSE_REFERENCE_DATA."""

import argparse
import os
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import KDTree
from threadpoolctl import threadpool_limits

from gfl_core import Records, Settings, read_records, validate_atlas
from gfl_core.records.raster import Raster
from gfl_core.results.atlas import atlas_of
from gfl_core.results.result import result_of
from gfl_core.validation.atlas_tests import lead_rows

DAILY, HOURLY = ("germany_south", "florida", "colorado"), "germany_nrw_hourly"
_CELL_DEGREES = 0.005


def network(folder: Path) -> Records:
    if folder.name != HOURLY:
        return read_records(folder / "observations.csv.gz", folder / "stations.csv")
    hours = pd.read_csv(folder / "observations.csv.gz", index_col=0, parse_dates=True)
    days = hours.resample("D").sum(min_count=24).round(1)
    sites = pd.read_csv(folder / "stations.csv", index_col="station").loc[days.columns]
    dates, ids = days.index.to_numpy().astype("datetime64[D]"), tuple(days.columns)
    lon, lat = sites["lon"].to_numpy(), sites["lat"].to_numpy()
    return Records(dates, np.ascontiguousarray(days.to_numpy().T), ids, ids, lon, lat, "mm")


def elevation(folder: Path) -> Raster:
    """Each cell has the height of its nearest gauge, so it is right at the gauges only."""
    sites = pd.read_csv(folder / "stations.csv").dropna(subset="elevation")
    west, north = sites["lon"].min() - 0.1, sites["lat"].max() + 0.1
    lon = np.arange(west, sites["lon"].max() + 0.1, _CELL_DEGREES) + _CELL_DEGREES / 2
    lat = np.arange(north, sites["lat"].min() - 0.1, -_CELL_DEGREES) - _CELL_DEGREES / 2
    nearest = KDTree(sites[["lon", "lat"]]).query(np.dstack(np.meshgrid(lon, lat)))[1]
    heights = sites["elevation"].to_numpy()[nearest]
    return Raster("Elevation", heights, west, north, _CELL_DEGREES, _CELL_DEGREES)


def leads(table: pd.DataFrame) -> dict[str, str]:
    """By test and rival."""
    return {
        f"{test} | {rival}": " / ".join(cells)
        for test, rows in table.groupby("test", sort=False)
        for rival, *cells in lead_rows(rows.to_dict("records"))
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--halvings", type=int, default=200, help="for held-out years")
    parser.add_argument("--hidden-halvings", type=int, default=12, help="each hides every gauge")
    parser.add_argument("--seed", type=int, default=0)
    options, columns = parser.parse_args(), {}
    for name in (*DAILY, HOURLY):
        folder = Path(os.environ["TAILFUSE_REFERENCE_DATA"]) / name
        records, settings, heights = network(folder), Settings(), elevation(folder)
        years, hidden = (
            validate_atlas(
                records, settings, halvings=count, seed=options.seed, hidden_gauges=gauges
            )
            for count, gauges in (
                (options.halvings, 0),
                (options.hidden_halvings, len(records.ids)),
            )
        )
        columns[name] = leads(hidden.table) | leads(years.table)
        print(name, atlas_of(result_of(records, settings), heights).description["Covariate"])
        print(pd.concat([years.table, hidden.table]).round(3).to_string(), flush=True)
    print(f"| Test | The atlas's lead over | {' | '.join(columns)} |\n" + "|---" * 6 + "|")
    for labels, cells in pd.DataFrame(columns).iterrows():
        print(f"| {labels} | {' | '.join(cells)} |")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
