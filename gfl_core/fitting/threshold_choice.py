"""The automatic threshold: the stable point of the QQ risk R."""

from collections.abc import Iterator

import numpy as np

from gfl_core.families.gpd import profile_likelihood
from gfl_core.inference.return_levels import growth
from gfl_core.sampling.event_rate import EventLadder
from gfl_core.sampling.peaks import Excesses, find_peaks
from gfl_core.support.arrays import Floats

# Events a year, in two digits so that a chosen value can be typed back exactly.
_RATES = np.array([float(f"{2 ** (step / 4):.2g}") for step in range(22)])
STABLE_RISK = 0.3
_TURNED_UP = 1.25
_FIRST_EVENTS, _FEWEST_EVENTS = 20, 15


def candidate_rates(ladder: EventLadder) -> Floats:
    """From where the median station has 20 events, at 1 a year or more, to a tenth of the days."""
    season = ladder.season
    rates = _RATES[season.days_a_year / 10 >= _RATES]
    enough = rates * np.median(season.years[season.years > 0]) >= _FIRST_EVENTS
    return rates[enough] if enough.any() else rates[-1:]


def risk_path(ladder: EventLadder, decluster: int) -> Iterator[tuple[float, float]]:
    """Events a year and R, which starts at 1.

    Each step multiplies R by the geometric mean of the stations' own changes. So neither the unit
    nor a wet station counts, and a short record can join the path when it has enough events.
    """
    risk, previous = 1.0, np.full(len(ladder.season.years), np.nan)
    for rate in candidate_rates(ladder).tolist():
        peaks = find_peaks(ladder.season, ladder.thresholds(rate), decluster, _FEWEST_EVENTS)
        if not len(peaks.fitted):
            continue
        current = np.full(len(previous), np.nan)
        current[peaks.fitted] = np.log(qq_risk(peaks.excesses))
        changes = (current - previous)[np.isfinite(current - previous)]
        risk *= float(np.exp(changes.mean())) if len(changes) else 1
        previous = current
        yield rate, risk


def qq_risk(excesses: Excesses) -> Floats:
    """(stations,) the mean squared gap between the excesses and their fitted quantiles."""
    profile = profile_likelihood(excesses)
    shapes, count = profile.curves.minimisers, excesses.counts.repeat(excesses.counts)
    log_rarity = np.log((count + 0.5) / (count - excesses.ranks))
    fitted = excesses.spread(profile.scales(shapes)) * growth(excesses.spread(shapes), log_rarity)
    return excesses.mean((excesses.values - fitted) ** 2)


def stable_rate(ladder: EventLadder, decluster: int) -> float:
    """The first rate at which R is down to STABLE_RISK; or its minimum, if it turns up sooner."""
    best, least = float(candidate_rates(ladder)[-1]), np.inf
    for rate, risk in risk_path(ladder, decluster):
        if risk < least:
            best, least = rate, risk
        if risk <= STABLE_RISK or risk > _TURNED_UP * least:
            break
    return best
