"""Tables of each group's homogeneity and each station's fit, on all of the years."""

import numpy as np
import pandas as pd

from gfl_core.fitting.fit import Fit
from gfl_core.sampling.lmoments import lmoment_ratios
from gfl_core.support.progress import Progress
from gfl_core.validation.goodness import fit_p_values
from gfl_core.validation.lmoments import (
    FEWEST_FOR_DISCORDANCY,
    critical_discordancy,
    discordancy,
    heterogeneity,
)

POOR_FIT_LEVEL = 0.01
_READINGS = ("acceptably homogeneous", "possibly heterogeneous", "definitely heterogeneous")


def group_checks(fit: Fit, seed: int, progress: Progress | None = None) -> pd.DataFrame:
    extremes, groups = fit.sample.extremes, fit.fusion.groups
    ratios, shapes = lmoment_ratios(extremes), fit.grouped.shapes(fit.method)
    rng, rows = np.random.default_rng(seed), []
    for group in range(fit.fusion.group_count):
        if progress:
            progress(int(np.sum(groups < group)), len(groups))
        members = np.flatnonzero(groups == group)
        counts = extremes.counts[members]
        measure = heterogeneity(ratios[members], counts, rng) if len(members) > 1 else np.nan
        rows.append({
            "group": group + 1,
            "group_size": len(members),
            "effective_stations": fit.grouped.dependence.effective_stations[members[0]],
            "exceedances": np.nan if fit.sample.annual else counts.sum(),
            "shape": shapes.estimate[members[0]],
            "heterogeneity": measure,
            "reading": "" if np.isnan(measure) else _READINGS[int(np.clip(measure, 0, 2))],
        })  # fmt: skip
    return pd.DataFrame(rows)


def station_checks(fit: Fit, seed: int) -> pd.DataFrame:
    groups, sizes = fit.fusion.groups, fit.fusion.group_sizes
    ratios = lmoment_ratios(fit.sample.extremes)
    distance, critical = np.full((2, len(sizes)), np.nan)
    basis = np.full(len(sizes), "", dtype=object)
    regions = [("network", np.ones(len(sizes), dtype=bool))]
    regions += [("group", groups == group) for group in range(fit.fusion.group_count)]
    for name, members in regions:
        if (size := int(members.sum())) >= FEWEST_FOR_DISCORDANCY:
            distance[members] = discordancy(ratios[members])
            critical[members], basis[members] = critical_discordancy(size), name
    rng = np.random.default_rng(seed)
    p_values = fit_p_values(type(fit.family), fit.grouped.tails, sizes == 1, rng)
    return pd.DataFrame({
        "station": [fit.records.ids[station] for station in fit.sample.fitted],
        "name": [fit.records.names[station] for station in fit.sample.fitted],
        "group": groups + 1,
        "discordancy": distance,
        "compared_with": basis,
        "discordant": distance > critical,
        "fit_p_value": p_values,
        "poor_fit": p_values <= POOR_FIT_LEVEL,
    })  # fmt: skip
