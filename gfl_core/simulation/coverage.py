"""How often the intervals hold the truth, and how wide they are."""

import numpy as np
import pandas as pd

from gfl_core.simulation.replication import Outcomes
from gfl_core.support.arrays import Bools, Floats


def coverage_table(outcomes: Outcomes) -> pd.DataFrame:
    """One row for each fit and interval. A column ending in _error is a Monte Carlo error.

    `width` is the median, over stations and then replications, of the width relative to the
    station-wise adjusted interval. `rmse` is that of the log level, relative to station-wise fits.
    """
    rows = {}
    own, own_lower, own_upper = outcomes.levels["single", "adjusted"].transpose(1, 0, 2)
    truth = np.where(np.isnan(own), np.nan, outcomes.true_levels)

    def share(condition: Bools) -> Floats:
        shares: Floats = condition.sum(axis=1) / np.isfinite(truth).sum(axis=1)
        return shares

    for key, levels in outcomes.levels.items():
        estimate, lower, upper = levels.transpose(1, 0, 2)
        _, shape_lower, shape_upper = outcomes.shapes[key].transpose(1, 0, 2)
        true_shapes = outcomes.true_shapes
        by_replication = {
            "coverage": share((lower <= truth) & (truth <= upper)),
            "above": share(truth > upper),
            "below": share(truth < lower),
            "shape_coverage": share((shape_lower <= true_shapes) & (true_shapes <= shape_upper)),
        }
        row: dict[str, float] = {}
        for name, values in by_replication.items():
            row |= {name: values.mean(), f"{name}_error": _standard_error(values)}
        widths = np.nanmedian((upper - lower) / (own_upper - own_lower), axis=1)
        # A median's standard error is √(π/2) times a mean's.
        row |= {"width": np.median(widths), "width_error": 1.25 * _standard_error(widths)}
        squares = [np.nanmean(np.log(level / truth) ** 2) for level in (estimate, own)]
        rows[key] = row | {"rmse": np.sqrt(squares[0] / squares[1])}
    return pd.DataFrame(rows).T.rename_axis(["fit", "interval"])


def _standard_error(values: Floats) -> float:
    """Stations of one replication share storms, so the replication is the unit."""
    return float(values.std(ddof=1) / np.sqrt(len(values)))
