"""Simulated hourly rain of showers and fronts, whose true depths are known at every place.

The two kinds of storm vary in strength from place to place, each in its own way. So the level, the
growth with duration, the spread and the shape all vary, and none follows the atlas's model.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.spatial.distance import cdist
from scipy.special import ndtr

from benchmarks.rain_fields import KM_A_DEGREE, smooth_pattern
from gfl_core import Records
from gfl_core.families.growth import growth
from gfl_core.records.windows import DAY_MINUTES, STANDARD_MINUTES, Windows
from gfl_core.support.arrays import Floats

HOURS = tuple(minutes // 60 for minutes in STANDARD_MINUTES if minutes >= 60)
_SEASON_DAYS = 184
_MIXES = np.linspace(-1, 1, 5)


@dataclass(frozen=True)
class StormKind:
    """`scale` and `shape` are of a storm's depth; `km` is how far its correlation reaches."""

    a_year: int
    hours: float
    scale: float
    shape: float
    km: float


_KINDS = StormKind(30, 1.3, 4.0, 0.1, 20), StormKind(24, 14, 9.0, 0.08, 200)


@dataclass(frozen=True)
class Network:
    """`site_spread` is that of the rain at each single place, beyond the smooth patterns."""

    hourly: int
    daily: int = 0
    side_km: float = 300
    years: int = 30
    site_spread: float = 0


@dataclass(frozen=True, eq=False)
class RainSeries:
    """`lon`, `lat` and the (2, places) `strengths` are of the gauges, then of ungauged places."""

    records: Records
    lon: Floats
    lat: Floats
    strengths: Floats

    def true_depths(self, hours: int, chance: float, years: int = 40_000) -> Floats:
        """Of clock hours. They are passed with this chance in a year."""
        maxima = _long_record(years)[:, HOURS.index(hours)]
        by_mix = CubicSpline(_MIXES, np.log(np.quantile(maxima, 1 - chance, axis=1)))
        depths: Floats = self.strengths[1] * np.exp(by_mix(np.log(np.divide(*self.strengths))))
        return depths


def rain_series(network: Network, seed: int, places: int = 100) -> RainSeries:
    """May to October. A third of the records start late."""
    rng, gauges = np.random.default_rng(seed), network.hourly + network.daily
    km = rng.uniform(-0.5, 0.5, (gauges + places, 2)) * network.side_km
    lon, lat = (km / KM_A_DEGREE + [30, 0]).T
    fronts = 0.2 * smooth_pattern(km, 60, rng)
    strengths = np.exp([0.4 * fronts + 0.1 * smooth_pattern(km, 120, rng), fronts])
    strengths *= rng.lognormal(0, network.site_spread, strengths.shape)
    rain = sum(
        strength[:gauges, None] * _storms(kind, km[:gauges], network.years, rng)
        for kind, strength in zip(_KINDS, strengths, strict=True)
    )
    dates = np.arange(f"{2020 - network.years}-01-01", "2020-01-01", dtype="datetime64[D]")
    dates = dates[np.isin(dates.astype("datetime64[M]").astype(int) % 12 + 1, range(5, 11))]
    missing = np.zeros((gauges, len(dates)))
    for record in missing[2::3]:
        record[: rng.integers(len(dates) // 2)] = np.nan
    ids = tuple(f"G{gauge}" for gauge in range(gauges))
    days = np.reshape(rain, (gauges, -1, 24)).sum(axis=2) + missing
    records = Records(dates, days, ids, ids, lon[:gauges], lat[:gauges], "mm")
    if network.hourly:
        is_hourly = (np.arange(gauges) < network.hourly)[:, None]
        largest = _largest_sums(np.asarray(rain), network.years, 24)
        sums = {
            60 * hours: np.where(is_hourly, own + missing, np.nan)
            for hours, own in zip(HOURS, largest, strict=True)
        }
        steps = (np.where(is_hourly, 60, DAY_MINUTES) * (missing == 0)).astype(np.int16)
        records = replace(records, windows=Windows(sums, steps, 1.0 * (missing == 0)))
    return RainSeries(records, lon, lat, strengths)


def _storms(kind: StormKind, km: Floats, years: int, rng: np.random.Generator) -> Floats:
    """(gauges, hours). A storm comes to all gauges at once, and some of them stay dry."""
    count, hours = rng.poisson(kind.a_year * years), years * _SEASON_DAYS * 24
    lengths = np.ceil(kind.hours * rng.lognormal(-0.2, 0.6, count)).astype(int)
    storm = np.arange(count).repeat(lengths)
    when = (
        rng.integers(hours, size=count)[storm]
        + np.arange(len(storm))
        - (lengths.cumsum() - lengths)[storm]
    )
    shares = rng.gamma(1.0, size=len(storm))
    shares /= np.bincount(storm, shares)[storm]
    weather = np.linalg.cholesky(np.exp(-cdist(km, km) / kind.km)) @ rng.standard_normal(
        (len(km), count)
    )
    depths = kind.scale * growth(np.array(kind.shape), np.log(0.8 / ndtr(weather)).clip(0))
    return np.array([np.bincount(when % hours, own[storm] * shares, hours) for own in depths])


def _largest_sums(rain: Floats, years: int, block_hours: int) -> list[Floats]:
    """For each of HOURS, (gauges, blocks). No window reaches back over a winter."""
    totals = rain.reshape(len(rain), years, -1).cumsum(axis=2)
    found = []
    for hours in HOURS:
        sums = totals.copy()
        sums[..., hours:] -= totals[..., :-hours]
        found.append(sums.reshape(len(rain), -1, block_hours).max(axis=2))
    return found


@cache
def sliding_factors(years: int = 2000) -> tuple[float, ...]:
    """Those of this rain, for 1 to 4 days: the mean maximum of any window over that of days."""
    rng, by_days = np.random.default_rng(1), []
    rain = np.sum([_storms(kind, np.zeros((1, 2)), years, rng) for kind in _KINDS], axis=0)
    totals = rain.reshape(years, -1).cumsum(axis=1)
    for hours in (24, 48, 72, 96):
        sums = totals[:, hours:] - totals[:, :-hours]
        by_days.append(float(sums.max(axis=1).mean() / sums[:, ::24].max(axis=1).mean()))
    return tuple(by_days)


@cache
def _long_record(years: int) -> Floats:
    """(mixes, durations, years) annual maxima, where fronts have a strength of 1."""
    rng, parts = np.random.default_rng(0), []
    for _ in range(years // 200):
        showers, fronts = (_storms(kind, np.zeros((1, 2)), 200, rng) for kind in _KINDS)
        parts.append(
            _largest_sums(np.exp(_MIXES)[:, None] * showers + fronts, 200, _SEASON_DAYS * 24)
        )
    return np.concatenate(parts, axis=2).swapaxes(0, 1)
