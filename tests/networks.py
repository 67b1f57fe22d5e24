"""Small generated inputs, and slow but plain versions of the definitions to compare with."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import optimize, stats

from gfl_core.families.gpd import Gpd
from gfl_core.records.model import unlocated_records
from gfl_core.sampling.sample import Extremes, simulated_sample


def records_of(values, start="2000-01-01"):
    values = np.array(values, dtype=float, ndmin=2)
    dates = np.datetime64(start) + np.arange(values.shape[1])
    return unlocated_records(dates, values, tuple(f"G{j}" for j in range(len(values))))


def network(seed, stations=24, days=4000, gaps=0.05):
    """Gauges along a line that share storms; the first half has shape 0, the second 0.3."""
    rng = np.random.default_rng(seed)
    position = np.arange(stations)
    correlation = 0.93 ** np.abs(position[:, None] - position)
    normal = np.linalg.cholesky(correlation) @ rng.standard_normal((stations, days))
    shapes = np.where(position < stations / 2, 0.0, 0.3)[:, None]
    wet = (2 * stats.norm.cdf(normal) - 1).clip(0)
    values = stats.genpareto.ppf(wet, shapes, scale=rng.uniform(4, 9, (stations, 1))).round(1)
    values[rng.random(values.shape) < gaps] = np.nan
    return replace(
        records_of(values),
        names=tuple(f"Gauge {j}" for j in position),
        lon=8 + 0.15 * position,
        lat=48 + 0.3 * np.sin(position),
        unit="mm",
    )


def maxima_of(values, start=1970):
    values = np.array(values, dtype=float, ndmin=2)
    years = (start - 1970 + np.arange(values.shape[1])).astype("datetime64[Y]")
    return replace(records_of(values), dates=years.astype("datetime64[D]"), kind="maxima")


def maxima_network(seed, stations=24, years=40, gaps=0.1):
    """The same gauges, with annual maxima; the shapes are again 0 and 0.3."""
    rng, daily = np.random.default_rng(seed), network(0, stations, days=1)
    position = np.arange(stations)
    correlation = 0.8 ** np.abs(position[:, None] - position)
    normal = np.linalg.cholesky(correlation) @ rng.standard_normal((stations, years))
    shapes, sizes = np.where(position < stations / 2, 0, 0.3), rng.uniform(30, 50, stations)
    values = stats.genextreme.ppf(stats.norm.cdf(normal).T, -shapes, sizes, sizes / 4).T.round(1)
    values[rng.random(values.shape) < gaps] = np.nan
    return replace(maxima_of(values), names=daily.names, lon=daily.lon, lat=daily.lat, unit="mm")


def with_durations(records):
    """An hour holds half of the day's rain."""
    both = (60, records.values / 2), (1440, records.values)
    return replace(records, duration=1440, by_duration=both)


def save(records, folder):
    """The paths of a wide table and a station table."""
    paths = folder / "observations.csv", folder / "stations.csv"
    dates = pd.Index(records.dates.astype(str), name="date")
    pd.DataFrame(records.values.T, dates, list(records.ids)).to_csv(paths[0])
    stations = {"station": records.ids, "name": records.names}
    pd.DataFrame({**stations, "lon": records.lon, "lat": records.lat}).to_csv(paths[1], index=False)
    return paths


def excesses_of(samples):
    values = np.concatenate([np.sort(sample) for sample in samples])
    return Extremes(values, np.arange(len(values)), np.array([len(s) for s in samples]))


def gpd_of(samples):
    """Each list of excesses is a station, with one event a year."""
    longest = simulated_sample(np.ones((len(samples), max(map(len, samples)))))
    excesses = excesses_of(samples)
    return Gpd.of(replace(longest, extremes=excesses, years=excesses.counts.astype(float)))


def scipy_profile(sample, shape):
    """(negative log-likelihood, scale) at the best scale for this shape."""
    least = max(-shape * sample.max(), 0)

    def loss(log_room):
        return -stats.genpareto.logpdf(sample, shape, scale=least + np.exp(log_room)).sum()

    centre = np.log(np.median(sample))
    best = optimize.minimize_scalar(
        loss, bounds=(centre - 12, centre + 16), method="bounded", options={"xatol": 1e-11}
    )
    return best.fun, least + np.exp(best.x)


HOSTILE_NAMES = (
    "=1+1",
    "<img src=x onerror=console.error(1)>",
    "<r><t>rich</t></r>",
    "https://example.org/",
    "{=SUM(1)}",
    r"$\frac$ {{ 7*7 }}",
)


def hostile_network():
    """West of Greenwich, with names that some program would run."""
    records = network(0)
    return replace(records, names=(*HOSTILE_NAMES, *records.names[6:]), lon=records.lon - 108)


def hourly_rain(seed=0, stations=6, years=8):
    """A table of hours, each stamped at its start, and the gauges' table."""
    rng = np.random.default_rng(seed)
    times = pd.date_range("2001-01-01", f"{2000 + years}-12-31 23:00", freq="h", name="time")
    wet = np.convolve(rng.random(len(times)) < 0.012, np.ones(5), "same")[:, None] > 0
    shared, own = rng.gamma(0.6, size=(len(times), 1)), rng.gamma(2, size=(len(times), stations))
    gauges = network(0, stations, days=1)
    rain = pd.DataFrame((1.2 * wet * shared * own).round(1), times, list(gauges.ids))
    return rain, pd.DataFrame({"station": gauges.ids, "lon": gauges.lon, "lat": gauges.lat})


def save_hourly(folder, **design):
    paths, (rain, gauges) = (folder / "hours.csv", folder / "gauges.csv"), hourly_rain(**design)
    rain.to_csv(paths[0], date_format="%Y-%m-%d %H:%M", float_format="%g")
    gauges.to_csv(paths[1], index=False)
    return paths
