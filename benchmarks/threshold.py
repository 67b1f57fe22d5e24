"""The automatic threshold against the 0.98 quantile, on held-out years.

Excesses over different thresholds cannot be compared, so the score is the pinball loss of the
10-year level on the held-out events above one common threshold, the full record's 0.98 quantile.
"""

import argparse
from dataclasses import replace

import numpy as np

from benchmarks.holdout import networks
from gfl_core.fitting.fit import Fit
from gfl_core.fitting.pipeline import fit_network
from gfl_core.simulation.designs import paper_chain
from gfl_core.support.arrays import Bools, Floats, sum_by
from gfl_core.validation.holdout import train
from gfl_core.validation.report import mean_and_margin

PERIOD = 10


def losses(common: Fit, trained: Fit, held_out: Bools) -> Floats:
    """(common's fitted stations,) in units of the mean excess; NaN where there is no level."""
    own, excesses = common.sample, common.sample.extremes
    levels = np.full(len(common.records.ids), np.nan)
    everyone = np.arange(len(trained.sample))
    levels[trained.sample.fitted] = trained.grouped.tails.levels(everyone, np.array([PERIOD]))
    miss = excesses.values - excesses.spread(levels[own.fitted] - own.base)
    pinball = miss * (1 - excesses.spread(1 / (PERIOD * own.events_per_year)) - (miss < 0))
    totals = (
        sum_by(excesses.stations, held_out[excesses.times] * v) for v in (pinball, excesses.values)
    )
    loss, size = totals
    return loss / np.where(size > 0, size, np.nan)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--halvings", type=int, default=30)
    halvings = parser.parse_args().halvings
    print("| Network | Events a year chosen | Gain over the 0.98 quantile (%) |\n|---|---|---|")
    for name, records, settings in networks():
        common = fit_network(records, settings)
        automatic = fit_network(records, replace(settings, quantile=None, events_per_year="auto"))
        year, rng, gains = common.season.year_of_day, np.random.default_rng(0), []
        for _ in range(halvings):
            days = np.isin(year, rng.permutation(np.unique(year))[::2])
            pair = np.array([losses(common, train(m, days), ~days) for m in (automatic, common)])
            mine, other = pair[:, np.isfinite(pair).all(axis=0)].mean(axis=1)
            gains.append([100 * (1 - mine / other)])
        (gain,), (margin,) = mean_and_margin(np.array(gains))
        assert automatic.rule
        print(f"| {name} | {automatic.rule.value:g} | {gain:.2f} ± {margin:.1f} |", flush=True)

    ratios = []
    for seed in range(20):
        trial = paper_chain(np.random.default_rng(seed), size=2400, tail_share=0.05)
        settings = replace(trial.settings, threshold=None, events_per_year="auto", penalty=0)
        chosen = fit_network(trial.records, settings).sample.extremes.counts
        ratios.append(np.median(chosen) / 120)
    print(
        "\nMixed model, events chosen over the true 120:", np.quantile(ratios, [0, 0.5, 1]).round(2)
    )


if __name__ == "__main__":
    main()
