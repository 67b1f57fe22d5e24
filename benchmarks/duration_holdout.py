"""The tied durations against the usual methods, on held-out years of real networks."""

import argparse
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.maxima_holdout import ATLAS, PERIODS, levels_by_method
from gfl_core import Records, Settings, read_records
from gfl_core.fitting.pipeline import fit_network
from gfl_core.records.durations import Duration
from gfl_core.records.exclusions import on_days
from gfl_core.results.atlas import atlas_of
from gfl_core.results.result import result_of
from gfl_core.support.arrays import Floats
from gfl_core.support.caching import clear_cache
from gfl_core.validation.holdout import pinball_losses
from gfl_core.validation.report import mean_and_error
from gfl_core.validation.rivals import GUMBEL

# The folder, the durations that are scored, and the years that a gauge needs at each of them.
NETWORKS = {
    "Canada": ("canada_eccc", (5, 15, 60, 120, 360, 1440), 20),
    "North Rhine-Westphalia": ("germany_nrw_hourly", (60, 180, 360, 720, 1440, 4320), 12),
}
TIED, FROM_SERIES, APART = "tied atlas", "tied atlas, from the series", "atlas of each duration"
_SETTINGS = Settings(min_years=5)


def in_years(records: Records, years: Floats) -> Records:
    return on_days(records, np.isin(records.dates.astype("datetime64[Y]").astype(int), years))


def tied_levels(records: Records, settings: Settings, minutes: tuple[int, ...]) -> Floats:
    """(stations, durations, periods), each period an annual probability."""
    result = result_of(records, settings)
    periods = PERIODS if result.model == "maxima" else -1 / np.log1p(-1 / PERIODS)
    durations = [Duration(each) for each in minutes]
    found = atlas_of(result).levels_by_duration(records.lon, records.lat, periods, durations)
    return np.stack([each.estimate for each in found], axis=1)


def levels_apart(records: Records, minutes: tuple[int, ...]) -> dict[str, Floats]:
    """By method, as `tied_levels`. Each duration is fitted alone."""
    found: dict[str, Floats] = {}
    for at, each in enumerate(minutes):
        fit = fit_network(records, replace(_SETTINGS, duration=str(Duration(each))))
        for name, levels in levels_by_method(fit).items():
            whole = np.full((len(records.ids), len(minutes), len(PERIODS)), np.nan)
            found.setdefault(APART if name == ATLAS else name, whole)[fit.sample.fitted, at] = (
                levels
            )
    return found


def column(
    table: Records, series: Records | None, minutes: tuple[int, ...], halvings: int, seed: int
) -> dict[str, str]:
    years, rng = table.dates.astype("datetime64[Y]").astype(int), np.random.default_rng(seed)
    losses, crossed = [], []
    for _ in range(halvings):
        training, unseen = np.array_split(rng.permutation(years), 2)
        levels = levels_apart(in_years(table, training), minutes)
        levels[TIED] = tied_levels(in_years(table, training), _SETTINGS, minutes)
        if series:
            # The table holds clock hours, so no factor is wanted.
            as_read = Settings(sliding_factors=(1,))
            levels[FROM_SERIES] = tied_levels(in_years(series, training), as_read, minutes)
        stacked, held_out = np.array(list(levels.values())), in_years(table, unseen).layers
        maxima = np.stack([held_out[each] for each in minutes], axis=1)
        scored = np.isfinite(stacked).all(axis=(0, 2, 3)) & (np.nansum(maxima, axis=2) > 0).all(
            axis=1
        )
        stacked, maxima = stacked[:, scored], maxima[scored].reshape(-1, len(unseen))
        by_series = stacked.reshape(len(levels), -1, len(PERIODS))
        losses.append(pinball_losses(by_series, PERIODS, maxima).mean(axis=1))
        crossed.append((np.diff(stacked[..., -1]) < 0).any(axis=2).mean(axis=1))
        clear_cache()
    names = list(levels)
    gains = 100 * (1 - np.array(losses) / np.array(losses)[:, [names.index(GUMBEL)]])
    cells = {}
    for at, name in enumerate(names):
        leads = zip(*mean_and_error(gains[:, names.index(TIED)] - gains[:, at]), strict=True)
        lead = " / ".join(f"{mean:+z.1f} ± {error:.1f}" for mean, error in leads) * (name != TIED)
        gain = "{:z.1f} / {:z.1f}".format(*gains[:, at].mean(axis=0))
        cells[name] = f"{gain} | {lead} | {100 * np.mean(crossed, axis=0)[at]:.0f} %"
    return cells


def long_records(table: Records, minutes: tuple[int, ...], years: int) -> Settings:
    counts = np.min([np.isfinite(table.layers[each]).sum(axis=1) for each in minutes], axis=0)
    return Settings(leave_out=tuple(np.array(table.ids)[counts < years]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--halvings", type=int, default=24)
    parser.add_argument("--seed", type=int, default=0)
    options, columns = parser.parse_args(), {}
    for title, (name, minutes, years) in NETWORKS.items():
        folder = Path(os.environ["TAILFUSE_REFERENCE_DATA"]) / name
        table = read_records(next(folder.glob("maxima.csv*")), folder / "stations.csv")
        long, raw, series = (
            long_records(table, minutes, years),
            folder / "observations.csv.gz",
            None,
        )
        if raw.exists():
            series = fit_network(read_records(raw, folder / "stations.csv"), long).source
            assert series.ids == table.ids
        title += (
            f", {len(table.ids) - len(long.leave_out)} gauges: gain | Lead of the tied | Crossed"
        )
        table = fit_network(table, long).source
        columns[title] = column(table, series, minutes, options.halvings, options.seed)
    print(f"| Method | {' | '.join(columns)} |\n" + "|---" * (3 * len(columns) + 1) + "|")
    for method, cells in pd.DataFrame(columns).fillna(" | | ").iterrows():
        print(f"| {method} | {' | '.join(cells)} |".replace(" -", " −"))


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
