"""Design tables: levels for the usual periods, and how rare a given value is."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from gfl_core.fitting.fit import Model
from gfl_core.inference.rarity import LONGEST_PERIOD, annual_probability, return_periods
from gfl_core.inference.return_levels import Bounded
from gfl_core.support.arrays import Floats, Ints
from gfl_core.support.messages import rounded

DESIGN_PERIODS = (2, 5, 10, 20, 50, 100, 200)
PERIOD_MEANING = (
    "A return period T is the mean time between events above the level, not a schedule. The "
    "annual exceedance probability (AEP) is the chance of one or more in a year, 1 − exp(−1/T)."
)


def design_table(
    model: Model, periods: Sequence[float] = DESIGN_PERIODS, stations: Ints | None = None
) -> pd.DataFrame:
    """One row a fitted station and period. `stations` count among the fitted ones."""
    stations = np.arange(len(model.peaks.fitted)) if stations is None else stations
    # A period at a time, since the intervals take much working memory.
    levels = [model.levels(model.grouped, stations, np.full(len(stations), p)) for p in periods]
    each = np.tile(np.array(periods, dtype=float), len(stations))
    return _with_tails(
        model,
        stations.repeat(len(periods)),
        return_period=each,
        annual_probability=annual_probability(each),
        return_level=np.column_stack([level.estimate for level in levels]).ravel(),
        lower=np.column_stack([level.lower for level in levels]).ravel(),
        upper=np.column_stack([level.upper for level in levels]).ravel(),
    )


def rarity_table(model: Model, value: float, stations: Ints | None = None) -> pd.DataFrame:
    """One row a fitted station. `times_observed` is known only above the threshold."""
    stations = np.arange(len(model.peaks.fitted)) if stations is None else stations
    tails, excesses = model.grouped.tails, model.peaks.excesses
    periods = return_periods(tails, stations, value, partial(model.levels, model.grouped))
    # A value typed from the record counts, whatever a change of unit did to its last digit.
    above = excesses.values >= excesses.spread(value - 1e-9 * abs(value) - tails.threshold)
    observed = np.add.reduceat(above, excesses.starts, dtype=np.int64)[stations]
    return _with_tails(
        model,
        stations,
        value=value,
        return_period=periods.estimate,
        period_lower=periods.lower,
        period_upper=periods.upper,
        annual_probability=annual_probability(periods.estimate),
        times_observed=pd.Series(observed, dtype="Int64").mask(np.isnan(periods.estimate)),
    )


class LevelCurve(NamedTuple):
    periods: Floats
    grouped: Bounded
    single: Bounded
    peak_periods: Floats
    peaks: Floats


def level_curve(model: Model, station: int) -> LevelCurve:
    """One fitted station's level against the period, and its peaks at their plotting positions."""
    tails, excesses = model.grouped.tails, model.profile.excesses
    rate, period = tails.events_per_year[station], model.settings.return_period
    peaks = tails.threshold[station] + excesses.values[excesses.of(station)]
    peak_periods = (len(peaks) + 1) / np.arange(len(peaks), 0, -1) / rate
    shortest = max(1.2 / rate, min(0.5, period))
    periods = np.geomspace(shortest, max(200, 2 * period, 1.2 * peak_periods[-1]), 40)
    periods = np.union1d(periods, [max(period, shortest)])
    same, seen = np.full(len(periods), station), peak_periods >= shortest
    grouped, single = (model.levels(fit, same, periods) for fit in (model.grouped, model.single))
    return LevelCurve(periods, grouped, single, peak_periods[seen], peaks[seen])


def period_text(years: float) -> str:
    """Two digits: a period is never known better."""
    if years == np.inf:
        return f"over {LONGEST_PERIOD:,}"
    return rounded(float(f"{years:.2g}"), 2)


def probability_text(probability: float) -> str:
    if probability < 1 / LONGEST_PERIOD:
        return f"under {100 / LONGEST_PERIOD:g} %"
    return "over 99 %" if probability > 0.99 else f"{rounded(100 * probability, 2)} %"


def _with_tails(model: Model, stations: Ints, **columns: object) -> pd.DataFrame:
    """Beside each answer stands all that is needed to work it out by hand."""
    records, tails, rows = model.records, model.grouped.tails, model.peaks.fitted[stations]
    return pd.DataFrame({
        "station": [records.ids[row] for row in rows],
        "name": [records.names[row] for row in rows],
        **columns,
        "threshold": tails.threshold[stations],
        "scale": tails.scale[stations],
        "shape": tails.shape[stations],
        "events_per_year": tails.events_per_year[stations],
        "unit": records.unit or "",
        "interval": model.settings.interval,
        "confidence": model.settings.confidence,
    })  # fmt: skip
