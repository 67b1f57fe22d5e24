"""Fit on half of the years, and score on the other half."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from gfl_core.families.family import Tails
from gfl_core.fitting.fit import Fit
from gfl_core.fitting.picking import years_in
from gfl_core.fitting.pipeline import fit_network
from gfl_core.records.exclusions import on_days
from gfl_core.records.model import Records
from gfl_core.sampling.peaks import find_events
from gfl_core.sampling.season import Season, select_season
from gfl_core.settings import DEFAULT_MIN_YEARS, LEAST_MIN_YEARS
from gfl_core.support.arrays import Bools, Floats, sum_by
from gfl_core.support.messages import InputError, counted
from gfl_core.support.progress import Progress
from gfl_core.validation.rivals import maxima_rivals, rival_levels

METHODS = ("current settings", "station-wise", "one shape for all", "regional L-moments")
PERIODS = (2, 5, 10)
SCORED_QUANTILE = 0.98
_FEWEST_YEARS = 4


@dataclass(frozen=True, eq=False)
class HeldOutScores:
    """Attributes:
    methods: METHODS, and for maxima some more.
    losses: (halvings, methods) pinball loss, averaged over stations.
    observed: (halvings, methods, periods) held-out events above the level.
    expected: (halvings, periods) held-out station-years over the period.
    stations: (halvings,) stations scored.
    """

    methods: tuple[str, ...]
    losses: Floats
    observed: Floats
    expected: Floats
    stations: Floats


def score_halvings(
    fit: Fit, halvings: int, seed: int, progress: Progress | None = None
) -> HeldOutScores:
    # A rival that the whole network cannot have would be missing from some halvings.
    rivals = tuple(maxima_rivals(fit.records, fit.sample)) if fit.sample.annual else ()
    scores, score = [], partial(_score_maxima, rivals) if fit.sample.annual else _score_peaks
    for halving, training in enumerate(training_days(fit.season, halvings, seed)):
        if progress:
            progress(halving, halvings)
        scores.append(score(fit, train(fit, training), ~training))
    return HeldOutScores(METHODS + rivals, *map(np.array, zip(*scores, strict=True)))


def training_days(season: Season, halvings: int, seed: int) -> Iterator[Bools]:
    """For each halving, the days of a random half of the years."""
    years = np.unique(season.year_of_day[season.observed.any(axis=0)])
    if len(years) < _FEWEST_YEARS:
        raise InputError(
            f"Validation holds out whole years and needs {_FEWEST_YEARS} or more, but the records "
            f"touch {counted(len(years), 'year')}."
        )
    rng = np.random.default_rng(seed)
    for _ in range(halvings):
        yield np.isin(season.year_of_day, rng.permutation(years)[: (len(years) + 1) // 2])


def train(fit: Fit, days: Bools, hidden: tuple[str, ...] = ()) -> Fit:
    """Thresholds, graph and whatever is on Auto all come from these days and the other gauges."""
    settings = replace(fit.settings_for_own_records, months=fit.season.months, leave_out=hidden)
    if fit.sample.annual:
        fewest = (settings.min_years or DEFAULT_MIN_YEARS) // 2
        settings = replace(settings, min_years=max(fewest, LEAST_MIN_YEARS))
    if settings.exceedances is not None:
        # The same events a year as in the full fit.
        settings = replace(settings, exceedances=max(round(settings.exceedances * days.mean()), 1))
    try:
        return fit_network(_on_days(fit, days), settings, distribution=type(fit.family))
    except InputError as error:
        raise InputError(f"Half of the years are too few for these settings. {error}") from None


def _on_days(fit: Fit, days: Bools) -> Records:
    season = fit.season
    if season.kind != "peaks":
        return on_days(fit.records, np.isin(fit.records.dates, season.dates[days]))
    records = replace(fit.records, dates=season.dates[days], values=season.values.compress(days, 1))
    years = season.years * season.observed[:, days].sum(axis=1) / season.valid_days.clip(1)
    listed = np.where(np.isfinite(records.values), records.values, np.nan)
    return replace(records, values=listed, record_years=years)


def held_out_maxima(fit: Fit, days: Bools) -> Floats:
    """(stations of the records, years) on these days; NaN where a year does not count."""
    years = years_in(fit.season, fit.settings.least_share)
    return years.maxima[:, np.isin(years.numbers, fit.season.year_of_day[days])]


def pinball_losses(levels: Floats, periods: Floats, maxima: Floats) -> Floats:
    """(methods, stations, periods), as `levels`: each over its station's mean maximum."""
    misses = maxima[:, :, None] - levels[:, :, None, :]
    totals = np.nansum(misses * (1 - 1 / periods - (misses < 0)), axis=2)
    losses: Floats = totals / np.nansum(np.abs(maxima), axis=1)[:, None]
    return losses


def _score_maxima(
    names: tuple[str, ...], fit: Fit, trained: Fit, days: Bools
) -> tuple[Floats, Floats, Floats, int]:
    sample, periods = trained.sample, np.array([*PERIODS, 1 / (1 - SCORED_QUANTILE)])
    maxima = held_out_maxima(fit, days)[sample.fitted]
    scored = np.nansum(np.abs(maxima), axis=1) > 0
    if not scored.any():
        raise InputError(
            "In one halving no fitted station has a maximum in the held-out years. Supply longer "
            "records."
        )
    rivals = maxima_rivals(trained.records, sample)
    levels = [
        tails.levels(np.arange(len(sample))[:, None], periods) for tails in _competitors(trained)
    ]
    levels += [rival_levels(rivals[name], sample, periods) for name in names]
    found, maxima = np.array(levels)[:, scored], maxima[scored]
    losses = pinball_losses(found, periods, maxima)[..., -1].mean(axis=1)
    observed = (maxima[:, :, None] > found[:, :, None, :-1]).sum(axis=(1, 2))
    expected = np.isfinite(maxima).sum(axis=1) @ np.isfinite(found[0, :, :-1]) / PERIODS
    return losses, observed, expected, int(scored.sum())


def _score_peaks(fit: Fit, trained: Fit, days: Bools) -> tuple[Floats, Floats, Floats, int]:
    fitted, everyone = trained.sample.fitted, np.arange(len(trained.sample))
    held_out = select_season(_on_days(fit, days), fit.season.months)
    thresholds = np.full(len(fit.records.ids), np.nan)
    thresholds[fitted] = trained.sample.base
    owners, _, excesses = find_events(held_out, thresholds, fit.decluster)
    if not len(excesses):
        raise InputError(
            "In one halving no fitted station has an event in the held-out years. Lower the "
            "threshold, or supply longer records."
        )
    station = fitted.searchsorted(owners)
    totals = sum_by(station, excesses, len(fitted))
    scored = totals > 0
    hazards = trained.grouped.tails.period_hazards(
        everyone[:, None], np.array(PERIODS, dtype=float)
    )

    losses, observed = [], []
    for tails in _competitors(trained):
        quantile = tails.quantiles(everyone, -np.log([1 - SCORED_QUANTILE]))
        miss = excesses - quantile[station]
        pinball = sum_by(station, miss * (SCORED_QUANTILE - (miss < 0)), len(fitted))
        losses.append(np.mean(pinball[scored] / totals[scored]))
        levels = tails.quantiles(everyone[:, None], hazards)
        observed.append((excesses[:, None] > levels[station]).sum(axis=0))
    expected = held_out.years[fitted] @ np.isfinite(hazards) / PERIODS
    return np.array(losses), np.array(observed), expected, int(scored.sum())


def _competitors(trained: Fit) -> list[Tails]:
    """In the order of METHODS."""
    family = trained.family
    return [trained.grouped.tails, family.own_tails, family.common_tails, family.regional_tails()]
