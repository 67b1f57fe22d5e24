"""One row a link."""

import numpy as np
import pandas as pd

from gfl_core.fitting.fit import Fit
from gfl_core.graphs.chi import ChiGraphs


def link_table(fit: Fit) -> pd.DataFrame:
    """`chi` is NaN unless the graph comes from χ."""
    fusion, graphs = fit.fusion, fit.grouping.graphs
    first, second = fusion.edges.T
    ids, added = np.array(fit.records.ids)[fit.sample.fitted], set(fit.grouping.edits.added)
    return pd.DataFrame({
        "from": ids[first],
        "to": ids[second],
        "chi": graphs.chi.between(first, second) if isinstance(graphs, ChiGraphs) else np.nan,
        "weight": fusion.weights,
        "same_group": fusion.groups[first] == fusion.groups[second],
        "added": np.array([tuple(pair) in added for pair in fusion.edges.tolist()], dtype=bool),
    })  # fmt: skip
