"""Simulated rain whose true levels are known at every place."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import ndtr

from gfl_core import Records
from gfl_core.families.growth import growth
from gfl_core.records.globe import in_space
from gfl_core.support.arrays import Floats

_SEASON_DAYS = 184
_WET_SHARE, _TAIL_SHARE = 0.4, 0.12
KM_A_DEGREE = 111.2


@dataclass(frozen=True)
class Design:
    """Attributes:
    storm_km: Over which the correlation of a day's weather falls to 1/e; 0 for none.
    variation: Of level, spread and shape over the region, as a multiple of the usual.
    site_spread: Of the level at each single place, beyond the smooth pattern.
    step: Across a line through the region, the level rises by 30 % and the shape by 0.15.
    strip_km: If given, the ungauged places lie within this distance of that line.
    """

    gauges: int = 150
    side_km: float = 350
    years: int = 30
    storm_km: float = 0
    variation: float = 1
    site_spread: float = 0
    step: bool = False
    strip_km: float | None = None


DESIGNS = {
    "smooth": Design(),
    "with a step": Design(step=True),
    "sparse": Design(gauges=20, side_km=400),
    "with shared storms": Design(storm_km=120),
    "rough, with shared storms": Design(storm_km=60, site_spread=0.06),
    "large, with shared storms": Design(gauges=500, side_km=900, storm_km=60, variation=1.5),
    "within 20 km of the step": Design(step=True, strip_km=20),
    "one climate, with shared storms": Design(storm_km=120, variation=0),
}


@dataclass(frozen=True, eq=False)
class RainField:
    """The gauges' records; ungauged places; and the (3, gauges + places) `truth` of the tails."""

    records: Records
    lon: Floats
    lat: Floats
    truth: Floats

    def true_levels(self, period: float) -> Floats:
        return self._levels(period)[len(self.records.ids) :]

    def true_levels_at_gauges(self, period: float) -> Floats:
        return self._levels(period)[: len(self.records.ids)]

    def _levels(self, period: float) -> Floats:
        return _depths(self.truth, np.array(1 / (period * _SEASON_DAYS)))


def rain_field(design: Design, seed: int, places: int = 200) -> RainField:
    """Gauges and places lie at random in one square. A third of the records start late."""
    rng, gauges = np.random.default_rng(seed), design.gauges
    km = rng.uniform(-0.5, 0.5, (gauges + places, 2)) * design.side_km
    across = rng.standard_normal(2)
    across /= np.linalg.norm(across)
    if design.strip_km:
        km[gauges:] = np.outer(km[gauges:, 0], [across[1], -across[0]])
        km[gauges:] += np.outer(rng.uniform(-1, 1, places) * design.strip_km, across)
    lon, lat = (km / KM_A_DEGREE + [30, 0]).T
    level, spread, shape = (
        design.variation * size * smooth_pattern(km, reach, rng)
        for size, reach in ((0.15, 70), (0.06, 120), (0.04, 120))
    )
    level += rng.normal(0, design.site_spread, len(km))
    beyond = design.step * np.sign(km @ across) / 2
    start = 15 * np.exp(level + np.log(1.3) * beyond)
    truth = np.array([start, 0.6 * start * np.exp(spread), 0.1 + shape + 0.15 * beyond])

    dates = np.arange(f"{2020 - design.years}-01-01", "2020-01-01", dtype="datetime64[D]")
    dates = dates[np.isin(dates.astype("datetime64[M]").astype(int) % 12 + 1, range(5, 11))]
    weather = rng.standard_normal((gauges, len(dates)))
    if design.storm_km:
        points = in_space(lon[:gauges], lat[:gauges])
        weather = np.linalg.cholesky(np.exp(-cdist(points, points) / design.storm_km)) @ weather
    values = _depths(truth[:, :gauges, None], ndtr(weather))
    for record in values[::3]:
        record[: rng.integers(len(dates) * 3 // 4)] = np.nan
    ids = tuple(f"G{gauge}" for gauge in range(gauges))
    records = Records(dates, values, ids, ids, lon[:gauges], lat[:gauges], "mm")
    return RainField(records, lon[gauges:], lat[gauges:], truth)


def smooth_pattern(km: Floats, reach: float, rng: np.random.Generator) -> Floats:
    """Random waves with a variance of 1. The atlas assumes no such form."""
    waves = rng.normal(0, 1 / reach, (2, 50))
    pattern: Floats = np.cos(km @ waves + rng.uniform(0, 2 * np.pi, 50)).sum(axis=1) / 5
    return pattern


def _depths(truth: Floats, rarity: Floats) -> Floats:
    start, scale, shape = truth
    hazard = np.log(_TAIL_SHARE / rarity)
    body = (1 + hazard / np.log(_WET_SHARE / _TAIL_SHARE)).clip(0, 1)
    depths: Floats = start * body + scale * growth(shape, hazard.clip(0))
    return depths
