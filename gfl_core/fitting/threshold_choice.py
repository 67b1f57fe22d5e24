"""The rule for the thresholds: given, or at the stable point of the QQ risk R."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gfl_core.families.family import Family, Tails
from gfl_core.sampling.event_rate import EventLadder
from gfl_core.sampling.peaks import find_peaks, undated_sample
from gfl_core.sampling.season import Season
from gfl_core.sampling.threshold_rule import THRESHOLD_RULES, WHOLE_LIST, Rule, ladder_of
from gfl_core.settings import Choice
from gfl_core.support.arrays import Floats
from gfl_core.support.caching import cached

# Events a year, in two digits so that a chosen value can be typed back exactly.
_RATES = np.array([float(f"{2 ** (step / 4):.2g}") for step in range(22)])
STABLE_RISK = 0.3
_TURNED_UP = 1.25
_FIRST_EVENTS, _FEWEST_EVENTS = 20, 15


@dataclass(frozen=True)
class ThresholdChoice:
    """At most one of the first four is a number."""

    events_per_year: Choice | None
    quantile: float | None
    exceedances: int | None
    threshold: float | None
    decluster: int


def threshold_rule(season: Season, choice: ThresholdChoice, family: type[Family]) -> Rule:
    for kind in THRESHOLD_RULES:
        if getattr(choice, kind) not in (None, "auto"):
            return Rule(kind, getattr(choice, kind))
    if season.kind == "peaks":
        return WHOLE_LIST
    ladder = ladder_of(season, choice.decluster)
    return Rule("events_per_year", stable_rate(ladder, choice.decluster, family))


def candidate_rates(ladder: EventLadder) -> Floats:
    """From where the median station has 20 events, at 1 a year or more, to a tenth of the days."""
    season = ladder.season
    rates = _RATES[season.days_a_year / 10 >= _RATES]
    enough = rates * np.median(season.years[season.years > 0]) >= _FIRST_EVENTS
    return rates[enough] if enough.any() else rates[-1:]


def risk_path(
    ladder: EventLadder, decluster: int, family: type[Family]
) -> Iterator[tuple[float, float]]:
    """Events a year and R, which starts at 1.

    Each step multiplies R by the geometric mean of the stations' own changes. So neither the unit
    nor a wet station counts, and a short record can join the path when it has enough events.
    """
    season = ladder.season
    risk, previous = 1.0, np.full(len(season.years), np.nan)
    for rate in candidate_rates(ladder).tolist():
        thresholds = ladder.thresholds(rate)
        if decluster:
            sample = find_peaks(season, thresholds, decluster, _FEWEST_EVENTS).sample
        else:
            most = int(np.ceil(rate * season.years.max()))
            sample = undated_sample(season, thresholds, most, _FEWEST_EVENTS)
        if not len(sample):
            continue
        current = np.full(len(previous), np.nan)
        current[sample.fitted] = np.log(qq_risk(family.of(sample).own_tails))
        changes = (current - previous)[np.isfinite(current - previous)]
        risk *= float(np.exp(changes.mean())) if len(changes) else 1
        previous = current
        yield rate, risk


def qq_risk(tails: Tails) -> Floats:
    """(stations,) the mean squared gap between the excesses and their fitted quantiles."""
    excesses = tails.sample.extremes
    count = excesses.counts.repeat(excesses.counts)
    fitted = tails.quantiles(excesses.stations, np.log((count + 0.5) / (count - excesses.ranks)))
    return excesses.mean((excesses.values - fitted) ** 2)


@cached
def stable_rate(ladder: EventLadder, decluster: int, family: type[Family]) -> float:
    """The first rate at which R is down to STABLE_RISK; or its minimum, if it turns up sooner."""
    best, least = float(candidate_rates(ladder)[-1]), np.inf
    for rate, risk in risk_path(ladder, decluster, family):
        if risk < least:
            best, least = rate, risk
        if risk <= STABLE_RISK or risk > _TURNED_UP * least:
            break
    return best
