"""The demo: a synthetic rain-gauge network on Japan's main islands. No value in it was observed."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np
import shapely
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from scipy.special import ndtr

from gfl_core.families.growth import growth
from gfl_core.records.globe import in_space
from gfl_core.records.model import Records
from gfl_core.support.arrays import Dates, Floats, Ints

REGIONS = ("Hokkaido", "Tohoku", "Central Honshu", "Western Honshu", "Shikoku", "Kyushu")
TRUE_SHAPES = np.array([0.10, -0.10, 0.16, -0.03, 0.24, 0.08])
_SEED = 2000
_SEASON_DAYS = 184
_GAUGE_SPACING_KM = 20.3
_KM_PER_DEGREE = 111.2
_WET_SHARE = 0.42
# Above the depth that this share of days exceeds, rain follows the GPD exactly.
_TAIL_SHARE = 0.06


@dataclass(frozen=True, eq=False)
class Demo:
    """`regions` and `true_shapes` are (stations,); a region is a position in REGIONS."""

    records: Records
    regions: Ints
    true_shapes: Floats


@cache
def demo_network(seed: int = _SEED) -> Demo:
    """About 1,000 gauges over the May-to-October seasons of 2000 to 2022."""
    rng = np.random.default_rng(seed)
    lon, lat, regions = _gauges(rng)
    calendar = np.arange("2000-01-01", "2023-01-01", dtype="datetime64[D]")
    months = calendar.astype("datetime64[M]").astype(int) % 12 + 1
    dates = calendar[(months >= 5) & (months <= 10)]

    rarity = ndtr(_weather(rng, lon, lat, regions, len(dates)))
    wetness = np.exp(_log_wetness(lon, lat) + rng.normal(0, 0.06, len(lat)))
    values = np.round(2 * _depths(rarity, wetness, TRUE_SHAPES[regions])) / 2
    _punch_gaps(rng, values, dates)

    ids = tuple(f"S{number:04d}" for number in range(1, len(lon) + 1))
    number_in_region = np.arange(len(lon)) - np.searchsorted(regions, regions) + 1
    names = tuple(f"{REGIONS[r]} {n}" for r, n in zip(regions, number_in_region, strict=True))
    return Demo(Records(dates, values, ids, names, lon, lat, "mm"), regions, TRUE_SHAPES[regions])


def true_levels(lon: Floats, lat: Floats, period: float) -> Floats:
    """The surface from which the demo was made. Each gauge's site departs from it by about 6 %."""
    gauge_lon, gauge_lat, regions = _gauges(np.random.default_rng(_SEED))
    nearest = KDTree(in_space(gauge_lon, gauge_lat)).query(in_space(lon, lat))[1]
    rarity = np.full((len(lon), 1), 1 / (period * _SEASON_DAYS))
    return _depths(rarity, np.exp(_log_wetness(lon, lat)), TRUE_SHAPES[regions[nearest]])[:, 0]


def _gauges(rng: np.random.Generator) -> tuple[Floats, Floats, Ints]:
    """A shaken hexagonal lattice, cut to the islands and ordered by region."""
    step = _GAUGE_SPACING_KM / _KM_PER_DEGREE
    row, column = np.mgrid[:100, :100].reshape(2, -1)
    lat = 30.9 + step * (row * np.sqrt(3) / 2 + rng.uniform(-0.2, 0.2, len(row)))
    east = step * (column + row % 2 / 2 - 50 + rng.uniform(-0.2, 0.2, len(row)))
    lon = 137.5 + east / np.cos(np.radians(lat))

    outline = shapely.from_geojson(files(__package__).joinpath("japan.json").read_bytes())
    honshu, hokkaido, kyushu, shikoku = (
        shapely.contains_xy(island, lon, lat) for island in shapely.get_parts(outline)
    )
    north, west = lat + 0.35 * (lon - 140) > 37.1, lon < 136.4
    regions = np.select(
        [hokkaido, honshu & north, honshu & ~west, honshu, shikoku, kyushu], range(6), -1
    )
    order = np.lexsort((-lat, regions))[np.count_nonzero(regions < 0) :]
    return lon[order].round(4), lat[order].round(4), regions[order]


def _weather(
    rng: np.random.Generator, lon: Floats, lat: Floats, regions: Ints, days: int
) -> Floats:
    """(stations, days) standard normal, alike between neighbours and from one day to the next."""
    km = _KM_PER_DEGREE * np.column_stack([(lon - 137.5) * np.cos(np.radians(lat)), lat])
    correlation = np.exp(-((cdist(km, km) / 110) ** 1.8))
    # Straits and ranges part the regions, so storms cross their borders a little less readily.
    correlation *= np.where(regions[:, None] == regions, 0.985, 0.95)
    np.fill_diagonal(correlation, 1)
    field: Floats = np.linalg.cholesky(correlation) @ rng.standard_normal((len(lon), days))
    persistence = 0.2
    for day in range(1, days):
        field[:, day] = (
            persistence * field[:, day - 1] + np.sqrt(1 - persistence**2) * field[:, day]
        )
    return field


def _log_wetness(lon: Floats, lat: Floats) -> Floats:
    """Wetter southward and on the Pacific."""
    pacific_side = np.tanh((34.4 + 0.3 * (lon - 135) - lat) / 0.8)
    log_wetness: Floats = -0.045 * (lat - 36) + 0.13 * pacific_side
    return log_wetness


def _depths(rarity: Floats, wetness: Floats, shapes: Floats) -> Floats:
    """Rain in mm exceeded with probability `rarity`."""
    tail_start = 33 * wetness[:, None]
    # A smaller scale under a heavy tail keeps the largest depths near those on record in Japan.
    tail_scale = (23 * wetness * (1 - 1.6 * shapes))[:, None]
    log_rarity = np.log(_TAIL_SHARE / rarity)
    body = (1 + log_rarity / np.log(_WET_SHARE / _TAIL_SHARE)).clip(0, 1) ** 1.4
    depths: Floats = tail_start * body + tail_scale * growth(shapes[:, None], log_rarity.clip(0))
    return depths


def _punch_gaps(rng: np.random.Generator, values: Floats, dates: Dates) -> None:
    """Outages at most gauges, a late start at some, and three too new to fit."""
    for record in values:
        for start in rng.integers(0, len(dates), rng.poisson(2)):
            record[start : start + rng.integers(1, 60)] = np.nan
    late = rng.choice(len(values), 43, replace=False)
    first_years = np.append(rng.integers(2003, 2011, 40), [2021] * 3)
    for station, year in zip(late, first_years, strict=True):
        values[station, dates < np.datetime64(f"{year}-01-01")] = np.nan
