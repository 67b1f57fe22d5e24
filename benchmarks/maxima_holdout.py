"""The fused GEV and its atlas against the usual methods, on real tables of annual maxima."""

import argparse
import os
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from gfl_core import Settings, read_records
from gfl_core.fitting.fit import Fit
from gfl_core.fitting.pipeline import fit_network
from gfl_core.results.atlas import atlas_obstacle, atlas_of
from gfl_core.results.result import FitResult
from gfl_core.support.arrays import Floats
from gfl_core.validation.holdout import held_out_maxima, pinball_losses, train, training_days
from gfl_core.validation.report import mean_and_error
from gfl_core.validation.rivals import OWN_LMOMENTS, maxima_rivals, rival_levels

NETWORKS = {
    "Swiss summers": ("swiss_summer", None),
    "Canada, 1 h": ("canada_eccc", "1h"),
    "Canada, 24 h": ("canada_eccc", "24h"),
    "US rivers": ("us_hcdn", None),
}
PERIODS = np.array([10.0, 50.0])
FUSED, ATLAS = "fused", "atlas"


def levels_by_method(fit: Fit) -> dict[str, Floats]:
    """(fitted stations, periods)."""
    family, sample, result = fit.family, fit.sample, FitResult(fit)
    fits = {
        "station-wise likelihood": family.own_tails,
        "one shape": family.common_tails,
        "index flood, one region": family.regional_tails(),
        FUSED: fit.grouped.tails,
    }
    rivals, everyone = maxima_rivals(fit.records, sample), np.arange(len(sample))[:, None]
    levels = {name: rival_levels(rival, sample, PERIODS) for name, rival in rivals.items()}
    levels |= {name: tails.levels(everyone, PERIODS) for name, tails in fits.items()}
    if not atlas_obstacle(result):
        lon, lat = fit.records.lon[sample.fitted], fit.records.lat[sample.fitted]
        levels[ATLAS] = atlas_of(result).levels(lon, lat, PERIODS.tolist()).estimate
    return levels


def column(fit: Fit, halvings: int, seed: int) -> dict[str, str]:
    found = []
    for days in training_days(fit.season, halvings, seed):
        trained = train(fit, days)
        levels, unseen = levels_by_method(trained), held_out_maxima(fit, ~days)
        unseen, stacked = unseen[trained.sample.fitted], np.array(list(levels.values()))
        scored = (np.nansum(unseen, axis=1) > 0) & np.isfinite(stacked).all(axis=(0, 2))
        found.append(pinball_losses(stacked[:, scored], PERIODS, unseen[scored]).mean(axis=1))
    names, losses = list(levels), np.array(found)
    gains = 100 * (1 - losses / losses[:, [names.index(OWN_LMOMENTS)]])
    means = gains.mean(axis=0)
    cells = {name: "{:z.1f} / {:z.1f}".format(*own) for name, own in zip(names, means, strict=True)}

    def lead(ours: str, others: list[str]) -> str:
        """Over the best of the others, for each period."""
        rows = np.array([names.index(name) for name in others])
        best = gains[:, rows[means[rows].argmax(axis=0)], np.arange(len(PERIODS))]
        pairs = zip(*mean_and_error(gains[:, names.index(ours)] - best), strict=True)
        return " / ".join(f"{mean:+z.1f} ± {error:.1f}" for mean, error in pairs)

    usual = [name for name in names if name not in (FUSED, ATLAS)]
    cells["fused less one shape"] = lead(FUSED, ["one shape"])
    cells |= {
        f"{ours} less the best": lead(ours, usual) for ours in (FUSED, ATLAS) if ours in names
    }
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--halvings", type=int, default=48)
    parser.add_argument("--seed", type=int, default=0)
    options, columns = parser.parse_args(), {}
    for title, (name, duration) in NETWORKS.items():
        folder = Path(os.environ["TAILFUSE_REFERENCE_DATA"]) / name
        records = read_records(next(folder.glob("maxima.csv*")), folder / "stations.csv")
        fit = fit_network(records, Settings(duration=duration))
        columns[title] = column(fit, options.halvings, options.seed)
    print(f"| Method | {' | '.join(columns)} |\n" + "|---" * (len(columns) + 1) + "|")
    for method, cells in pd.DataFrame(columns).fillna("").iterrows():
        print(f"| {method} | {' | '.join(cells)} |".replace(" -", " −"))


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
