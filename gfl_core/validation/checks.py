"""Tables of each group's homogeneity and each station's fit, on all of the years."""

import numpy as np
import pandas as pd

from gfl_core.fitting.fit import Model
from gfl_core.fusion.fit import Progress
from gfl_core.validation.goodness import fit_p_values
from gfl_core.validation.lmoments import (
    FEWEST_FOR_DISCORDANCY,
    critical_discordancy,
    discordancy,
    heterogeneity,
    lmoment_ratios,
)

POOR_FIT_LEVEL = 0.01
_READINGS = ("acceptably homogeneous", "possibly heterogeneous", "definitely heterogeneous")


def group_checks(model: Model, seed: int, progress: Progress | None = None) -> pd.DataFrame:
    excesses, groups = model.profile.excesses, model.fusion.groups
    ratios, shapes = lmoment_ratios(excesses), model.shapes(model.grouped)
    rng, rows = np.random.default_rng(seed), []
    for group in range(model.fusion.group_count):
        if progress:
            progress(int(np.sum(groups < group)), len(groups))
        members = np.flatnonzero(groups == group)
        counts = excesses.counts[members]
        measure = heterogeneity(ratios[members], counts, rng) if len(members) > 1 else np.nan
        rows.append({
            "group": group + 1,
            "group_size": len(members),
            "effective_stations": model.grouped.dependence.effective_stations[members[0]],
            "exceedances": counts.sum(),
            "shape": shapes.estimate[members[0]],
            "heterogeneity": measure,
            "reading": "" if np.isnan(measure) else _READINGS[int(np.clip(measure, 0, 2))],
        })  # fmt: skip
    return pd.DataFrame(rows)


def station_checks(model: Model, seed: int) -> pd.DataFrame:
    excesses, tails, sizes = model.profile.excesses, model.grouped.tails, model.fusion.group_sizes
    ratios = lmoment_ratios(excesses)
    distance, critical = np.full((2, len(sizes)), np.nan)
    basis = np.full(len(sizes), "", dtype=object)
    regions = [("network", np.ones(len(sizes), dtype=bool))]
    regions += [("group", tails.group == group) for group in range(model.fusion.group_count)]
    for name, members in regions:
        if (size := int(members.sum())) >= FEWEST_FOR_DISCORDANCY:
            distance[members] = discordancy(ratios[members])
            critical[members], basis[members] = critical_discordancy(size), name
    rng = np.random.default_rng(seed)
    p_values = fit_p_values(excesses, tails.shape, tails.scale, sizes == 1, rng)
    return pd.DataFrame({
        "station": [model.records.ids[station] for station in model.peaks.fitted],
        "name": [model.records.names[station] for station in model.peaks.fitted],
        "group": tails.group + 1,
        "discordancy": distance,
        "compared_with": basis,
        "discordant": distance > critical,
        "fit_p_value": p_values,
        "poor_fit": p_values <= POOR_FIT_LEVEL,
    })  # fmt: skip
