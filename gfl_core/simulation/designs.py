"""Simulated networks with known tails, each with the settings under which it is analysed."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter
from scipy.spatial.distance import cdist
from scipy.special import log_ndtr, ndtri

from gfl_core.families.growth import growth
from gfl_core.records.model import Records, unlocated_records
from gfl_core.sampling.season import select_season
from gfl_core.settings import Settings
from gfl_core.support.arrays import Floats

_YEAR = 365.25
# In the daily designs, the wettest tenth of all days follows the GPD exactly.
_TAIL_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class Trial:
    """One replication. `shapes` and `levels` are (stations,), the truth for `settings`."""

    records: Records
    settings: Settings
    shapes: Floats
    levels: Floats


Design = Callable[[np.random.Generator], Trial]


def paper_chain(
    rng: np.random.Generator,
    correlation: float = 0.999,
    size: int = 120,
    stations: int = 1100,
    tail_share: float = 1,
) -> Trial:
    """The paper's design: a chain of stations whose shape falls by 0.05 every hundred.

    Each station is linked to the next four, and the level is the one exceeded once in 2 × size
    values. The top `tail_share` of the values follows the GPD, and the rest is standard normal.
    """
    position = np.arange(stations)
    shapes = 0.3 - 0.05 * (position // 100)
    step = position % 100 // 20
    orthogonal = np.select([position < 600, position < 700], [40 - 5 * step, 40], 200 + 50 * step)
    scales = orthogonal / (1 + shapes)
    normal = _autoregressive(rng.standard_normal((size, stations)), correlation).T
    threshold = -float(ndtri(tail_share)) if tail_share < 1 else 0.0
    log_rarity = np.log(tail_share) - log_ndtr(normal)
    tail = threshold + scales[:, None] * growth(shapes[:, None], log_rarity)
    records = _records(np.where(log_rarity > 0, tail, -normal))
    ids = records.ids
    edges = tuple((ids[j], ids[j + k]) for j in range(stations - 4) for k in (1, 2, 3, 4))
    period = 2 * float(select_season(records, None).years[0])
    settings = Settings(threshold=threshold, edges=edges, return_period=period)
    levels = threshold + scales * growth(shapes, np.log([2 * size * tail_share]))
    return Trial(records, settings, shapes, levels)


def small_regions(rng: np.random.Generator, regions: int = 40, correlation: float = 0.98) -> Trial:
    """Unrelated regions of 8 stations, each with its own shape, over 16 years."""
    days = round(16 * _YEAR)
    storms = rng.standard_normal((regions, days)).repeat(8, axis=0)
    local = rng.standard_normal(storms.shape)
    normal = np.sqrt(correlation) * storms + np.sqrt(1 - correlation) * local
    return daily_trial(rng, -log_ndtr(normal), rng.uniform(-0.1, 0.3, regions).repeat(8))


def smooth_shapes(rng: np.random.Generator, stations: int = 300) -> Trial:
    """Shapes that drift between −0.1 and 0.3 across a square, over 16 years: no true groups."""
    points = rng.random((stations, 2))
    waves = np.sin(2 * np.pi * (0.75 * points + rng.random(2))).sum(axis=1)
    normal = spatial_field(rng, points, 0.25, round(16 * _YEAR))
    return daily_trial(rng, -log_ndtr(normal), 0.1 + 0.1 * waves)


def long_storms(rng: np.random.Generator, stations: int = 120, persistence: float = 0.8) -> Trial:
    """Records of 10 to 50 years, with gaps and with storms of several days, in three regions."""
    points, days = rng.random((stations, 2)), round(50 * _YEAR)
    normal = _autoregressive(spatial_field(rng, points, 0.4, days), persistence)
    log_rarity = -log_ndtr(normal)
    for record in log_rarity:
        length = round(rng.uniform(10, 50) * _YEAR)
        start = rng.integers(days - length + 1)
        record[:start] = record[start + length :] = np.nan
        for gap in start + rng.integers(length, size=length // 500):
            record[gap : gap + rng.integers(1, 60)] = np.nan
    return daily_trial(rng, log_rarity, np.floor(3 * points[:, 0]) / 10)


def daily_trial(rng: np.random.Generator, log_rarity: Floats, shapes: Floats) -> Trial:
    """Default settings on daily depths. `log_rarity` is (stations, days), standard exponential."""
    scales = rng.uniform(5, 12, len(shapes))

    def depth(log_rarity: Floats) -> Floats:
        in_tail = (log_rarity + np.log(_TAIL_SHARE)).clip(0)
        return scales[:, None] * growth(shapes[:, None], in_tail)

    settings = Settings()
    levels = depth(np.log([[settings.return_period * _YEAR]]))[:, 0]
    return Trial(_records(depth(log_rarity)), settings, shapes, levels)


def spatial_field(rng: np.random.Generator, points: Floats, reach: float, days: int) -> Floats:
    """(stations, days) standard normal, with correlation exp(−distance / reach)."""
    root = np.linalg.cholesky(np.exp(-cdist(points, points) / reach))
    field: Floats = root @ rng.standard_normal((len(points), days))
    return field


def _autoregressive(noise: Floats, correlation: float) -> Floats:
    """Standard normal, with this correlation between neighbours along the last axis."""
    noise[:, 1:] *= np.sqrt(1 - correlation**2)
    return np.asarray(lfilter([1], [1, -correlation], noise), dtype=np.float64)


def _records(values: Floats) -> Records:
    dates = np.datetime64("1971-01-01") + np.arange(values.shape[1])
    ids = tuple(str(number) for number in range(1, len(values) + 1))
    return unlocated_records(dates, np.ascontiguousarray(values), ids)
