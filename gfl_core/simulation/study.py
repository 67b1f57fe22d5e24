"""The paper's simulation study, station by station."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from gfl_core.simulation.designs import Design, Trial, paper_chain
from gfl_core.simulation.replication import FITS, Outcomes

_PERCENTILES = {"q025": 2.5, "q05": 5, "median": 50, "q95": 95, "q975": 97.5}


def _homogeneity(rng: np.random.Generator) -> Trial:
    trial = paper_chain(rng)
    settings = replace(trial.settings, edges=None, graph="homogeneity", links=2999)
    return replace(trial, settings=settings)


STUDY_DESIGNS: dict[str, Design] = {
    "main": paper_chain,
    "large": partial(paper_chain, size=600),
    "homogeneity": _homogeneity,
    "mixed": partial(paper_chain, size=2400, tail_share=0.05),
}


def station_summary(outcomes: Outcomes) -> pd.DataFrame:
    """One row a station. docs/study.md explains the columns."""
    truth = outcomes.true_shapes[0]
    table = pd.DataFrame({"station": np.arange(1, len(truth) + 1), "true_shape": truth})
    for fit in FITS:
        shapes = outcomes.shapes[fit, "paper"][:, 0]
        for name, percentile in _PERCENTILES.items():
            table[f"{fit}_{name}"] = np.percentile(shapes, percentile, axis=0)
        table[f"{fit}_mse"] = ((shapes - truth) ** 2).mean(axis=0)
    table["mse_ratio"] = table["grouped_mse"] / table["single_mse"]
    for interval in ("paper", "adjusted"):
        lengths = []
        for fit in FITS:
            _, lower, upper = outcomes.levels[fit, interval].transpose(1, 0, 2)
            held = (lower <= outcomes.true_levels) & (outcomes.true_levels <= upper)
            table[f"{fit}_{interval}_coverage"] = held.mean(axis=0)
            lengths.append(upper - lower)
        table[f"{interval}_length_ratio"] = (lengths[0] / lengths[1]).mean(axis=0)
    return table


def pooled_mse_ratio(outcomes: Outcomes) -> tuple[float, float]:
    """Over all stations, with its Monte Carlo error."""
    grouped, single = (
        ((outcomes.shapes[fit, "paper"][:, 0] - outcomes.true_shapes) ** 2).mean(axis=1)
        for fit in FITS
    )
    ratio = grouped.mean() / single.mean()
    error = (grouped - ratio * single).std(ddof=1) / np.sqrt(len(single)) / single.mean()
    return float(ratio), float(error)
