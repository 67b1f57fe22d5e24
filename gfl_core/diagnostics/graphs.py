"""How the graph, and the fit, depend on the cut-off; and what χ looks like."""

from dataclasses import replace

import numpy as np
import pandas as pd

from gfl_core.fitting.fit import Fit
from gfl_core.fitting.graph_choice import chi_among
from gfl_core.fitting.grouping import Tuning, find_groups
from gfl_core.fitting.maxima_tuning import settled_for_maxima
from gfl_core.graphs.chi import Chi, ChiGraphs
from gfl_core.graphs.geographic import distances_km
from gfl_core.settings import Choice, part_of

_MOST_PAIRS = 4000


def chi_of(fit: Fit) -> Chi:
    """Among the fitted stations, whatever the graph in use."""
    return chi_among(fit.records, fit.season, fit.sample.fitted, fit.settings.chi_level)


def cutoff_scan(fit: Fit, penalty: Choice) -> pd.DataFrame:
    """Over the automatic range and a little beyond, with λ given or chosen anew each time."""
    graphs, current, rows = fit.grouping.graphs, part_of(fit.settings, Tuning), []
    assert isinstance(graphs, ChiGraphs)
    low, high = graphs.candidates[0], graphs.candidates[-1]
    beyond = round(0.93 * low, 3), round((high + graphs.strongest) / 2, 3)
    for cutoff in sorted({*graphs.candidates, *beyond, fit.grouping.cutoff or 0}):
        tuning = replace(current, cutoff=cutoff, penalty=penalty, solver="cuts")
        if fit.sample.annual:
            tuning = settled_for_maxima(fit.family, graphs, fit.grouping.edits, tuning)
        fusion = find_groups(fit.family.curves, graphs, fit.grouping.edits, tuning).fusion
        stranded = int((graphs.best <= cutoff).sum())
        rows.append((cutoff, len(fusion.edges), stranded, fusion.penalty, fusion.bic))
    return pd.DataFrame(rows, columns=["cutoff", "links", "stranded", "penalty", "bic"])


def chi_by_distance(fit: Fit) -> pd.DataFrame:
    """All pairs with coordinates or, of a large network, the strongest and a random sample."""
    chi, fitted = chi_of(fit), fit.sample.fitted
    located = np.flatnonzero(fit.records.located[fitted])
    if len(located) ** 2 <= 2 * _MOST_PAIRS:
        first, second = located[np.array(np.triu_indices(len(located), 1))]
    else:
        rng = np.random.default_rng(0)
        first, second = rng.choice(located, (2, _MOST_PAIRS))
        some = first[: _MOST_PAIRS // 4]
        second[: len(some)] = np.argsort(chi.rows(some))[
            np.arange(len(some)), -rng.integers(1, 20, len(some))
        ]
    km = distances_km(fit.records.lon[fitted], fit.records.lat[fitted], first, second)
    return pd.DataFrame(
        {"km": np.where(first == second, np.nan, km), "chi": chi.between(first, second)}
    ).dropna()
