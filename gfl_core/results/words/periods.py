"""Return periods and annual probabilities in words."""

import numpy as np

from gfl_core.inference.rarity import LONGEST_PERIOD
from gfl_core.support.arrays import Floats
from gfl_core.support.messages import rounded


def period_text(years: float) -> str:
    """Two digits: a period is never known better."""
    if years == np.inf:
        return f"over {LONGEST_PERIOD:,}"
    return rounded(float(f"{years:.2g}"), 2)


def probability_text(probability: float) -> str:
    if probability < 1 / LONGEST_PERIOD:
        return f"under {100 / LONGEST_PERIOD:g} %"
    return "over 99 %" if probability > 0.99 else f"{rounded(100 * probability, 2)} %"


def sortable_periods(years: Floats) -> Floats:
    """Finite, since JSON has no infinity."""
    return np.minimum(years, LONGEST_PERIOD)
