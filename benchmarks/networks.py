"""Synthetic rain networks of any size, with shared storms, regions of one shape, and gaps."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow
import pyarrow.csv
from scipy.ndimage import gaussian_filter
from scipy.special import ndtr

from gfl_core import Records
from gfl_core.families.growth import growth

# Stations, years, months, and excesses a station.
SIZES = {
    "1,000 stations": (1000, 23, range(5, 11), 120),
    "10,000 stations": (10_000, 23, range(5, 11), 120),
    "1,000 × 100 years": (1000, 100, range(1, 13), 520),
}
_REGION_SIDE = 13
_WET_SHARE = 0.42


def rain_network(stations: int, years: int, months: range) -> Records:
    """A shaken square grid over Europe, 15 km apart."""
    rng, side = np.random.default_rng(0), int(np.ceil(np.sqrt(stations)))
    calendar = pd.date_range(f"{2023 - years}-01-01", "2022-12-31")
    dates = calendar[calendar.month.isin(months)].to_numpy().astype("datetime64[D]")
    row, column = np.divmod(np.arange(stations), side)
    regional = rng.uniform(-0.1, 0.25, (side, side))
    shapes = regional[row // _REGION_SIDE, column // _REGION_SIDE][:, None]
    scales = rng.uniform(8, 14, (stations, 1))
    values = np.empty((stations, len(dates)))
    for days in np.array_split(np.arange(len(dates)), 40):
        noise = rng.standard_normal((side, side, len(days)))
        field = gaussian_filter(noise, (2.5, 2.5, 0), mode="wrap")[row, column]
        normal = 0.99 * field / field.std() + 0.14 * rng.standard_normal(field.shape)
        values[:, days] = (
            scales * growth(shapes, np.log(_WET_SHARE / ndtr(normal)).clip(0))
        ).round(1)
    for record in values:
        for start in rng.integers(0, len(dates), 2):
            record[start : start + 30] = np.nan
    lon, lat = (
        (middle + step * (place - side / 2 + rng.uniform(-0.2, 0.2, stations))).round(4)
        for middle, step, place in ((18, 0.21, column), (50, 0.135, row))
    )
    ids = tuple(f"G{number:05d}" for number in range(stations))
    return Records(dates, values, ids, tuple(f"Gauge {n}" for n in range(stations)), lon, lat, "mm")


def write_files(records: Records, folder: Path) -> tuple[Path, Path]:
    """A wide CSV and a station table."""
    paths = folder / "rain.csv", folder / "stations.csv"
    columns = [
        pyarrow.array(records.dates),
        *(pyarrow.array(v, from_pandas=True) for v in records.values),
    ]
    pyarrow.csv.write_csv(pyarrow.table(columns, ["date", *records.ids]), paths[0])
    sites = {"station": records.ids, "name": records.names, "lon": records.lon, "lat": records.lat}
    pd.DataFrame(sites).to_csv(paths[1], index=False)
    return paths
