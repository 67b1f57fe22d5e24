"""How the fit depends on the threshold."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from gfl_core.families.family import Family
from gfl_core.fitting.fit import Fit
from gfl_core.fitting.threshold_choice import risk_path
from gfl_core.inference.estimates import Estimates
from gfl_core.sampling.event_rate import event_ladder
from gfl_core.sampling.peaks import find_peaks
from gfl_core.sampling.season import Season
from gfl_core.sampling.threshold_rule import ladder_of
from gfl_core.support.caching import cached

_FEWEST_EVENTS = 10


@cached
def risk_table(season: Season, decluster: int, family: type[Family]) -> pd.DataFrame:
    path = list(risk_path(ladder_of(season, decluster), decluster, family))
    return pd.DataFrame(path, columns=["events_per_year", "risk"])


def threshold_scan(fit: Fit, station: int) -> pd.DataFrame:
    """A fitted station's own fit at thresholds from a fifth to five times as many events."""
    settings, position = fit.settings, fit.sample.fitted[station]
    rates = fit.sample.events_per_year[station] * np.geomspace(0.2, 5, 25)
    ladder = event_ladder(_copies(fit.season, position, 1), fit.decluster)
    levels = np.unique([ladder.thresholds(rate) for rate in rates])
    levels = np.unique(np.where(np.isinf(levels), fit.sample.base[station], levels))
    # Each threshold stands in for a station, so that all are fitted at once.
    season = _copies(fit.season, position, len(levels))
    fewest = min(_FEWEST_EVENTS, settings.min_exceedances)
    sample = find_peaks(season, levels, fit.decluster, fewest).sample
    excesses, estimates = sample.extremes, Estimates(fit.family.of(sample))
    shapes = estimates.shapes(fit.method)
    found = estimates.levels_everywhere(settings.return_period, fit.method)
    mean = excesses.mean(excesses.values)
    variance = excesses.mean((excesses.values - excesses.spread(mean)) ** 2) / (excesses.counts - 1)
    margin = ndtri((1 + settings.confidence) / 2) * np.sqrt(variance)
    return pd.DataFrame({
        "threshold": sample.base,
        "events_per_year": sample.events_per_year,
        "mean_excess": mean,
        **{"mean_excess_lower": mean - margin, "mean_excess_upper": mean + margin},
        **{"shape": shapes.estimate, "shape_lower": shapes.lower, "shape_upper": shapes.upper},
        **{"level": found.estimate, "level_lower": found.lower, "level_upper": found.upper},
    })  # fmt: skip


def _copies(season: Season, station: int, count: int) -> Season:
    rows = np.full(count, station)
    per_station = ("values", "descending", "valid_days", "years")
    return replace(season, **{name: getattr(season, name)[rows] for name in per_station})
