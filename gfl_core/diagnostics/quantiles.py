"""One station's peaks against the quantiles of its fit."""

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from gfl_core.fitting.fit import Model
from gfl_core.inference.return_levels import growth
from gfl_core.support.arrays import Floats


def quantile_table(model: Model, station: int) -> pd.DataFrame:
    """`lower` and `upper` hold each peak with the chosen confidence, were the fit the truth."""
    tails, excesses = model.grouped.tails, model.peaks.excesses
    own = excesses.of(station)
    count = excesses.counts[station]
    from_top, tail = np.arange(count, 0, -1), (1 - model.settings.confidence) / 2

    def exceeded_with(share: Floats) -> Floats:
        excess = tails.scale[station] * growth(tails.shape[station], -np.log(share))
        levels: Floats = tails.threshold[station] + excess
        return levels

    return pd.DataFrame({
        "date": model.season.dates[excesses.days[own]].astype(str),
        "observed": tails.threshold[station] + excesses.values[own],
        "fitted": exceeded_with(from_top / (count + 1)),
        "lower": exceeded_with(betaincinv(from_top, count + 1 - from_top, 1 - tail)),
        "upper": exceeded_with(betaincinv(from_top, count + 1 - from_top, tail)),
    })  # fmt: skip
