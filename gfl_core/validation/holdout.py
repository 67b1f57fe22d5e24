"""Fit on half of the years, and score on the other half."""

from dataclasses import dataclass, replace

import numpy as np

from gfl_core.fitting.fit import Model
from gfl_core.fitting.pipeline import fit_model
from gfl_core.fusion.fit import Progress
from gfl_core.inference.return_levels import growth, log_events
from gfl_core.records.model import Records
from gfl_core.sampling.peaks import find_events
from gfl_core.sampling.season import select_season
from gfl_core.support.arrays import Bools, Floats, sum_by
from gfl_core.support.messages import InputError, counted
from gfl_core.validation.lmoments import regional_gpd

METHODS = ("current settings", "station-wise", "one shape for all", "regional L-moments")
PERIODS = (2, 5, 10)
SCORED_QUANTILE = 0.98
_FEWEST_YEARS = 4


@dataclass(frozen=True, eq=False)
class HeldOutScores:
    """Attributes:
    losses: (halvings, methods) pinball loss, averaged over stations.
    observed: (halvings, methods, periods) held-out events above the level.
    expected: (halvings, periods) held-out station-years over the period.
    stations: (halvings,) stations scored.
    """

    losses: Floats
    observed: Floats
    expected: Floats
    stations: Floats


def score_halvings(
    model: Model, halvings: int, seed: int, progress: Progress | None = None
) -> HeldOutScores:
    season = model.season
    years = np.unique(season.year_of_day[~np.isnan(season.values).all(axis=0)])
    if len(years) < _FEWEST_YEARS:
        raise InputError(
            f"Validation holds out whole years and needs {_FEWEST_YEARS} or more, but the records "
            f"touch {counted(len(years), 'year')}."
        )
    rng, scores = np.random.default_rng(seed), []
    for halving in range(halvings):
        if progress:
            progress(halving, halvings)
        training_years = rng.permutation(years)[: (len(years) + 1) // 2]
        training = np.isin(season.year_of_day, training_years)
        scores.append(_score(model, train(model, training), ~training))
    return HeldOutScores(*(np.array(column) for column in zip(*scores, strict=True)))


def train(model: Model, days: Bools) -> Model:
    """Thresholds, graph and whatever is on Auto all come from these days alone."""
    # The model's records already lack what is left out.
    settings = replace(
        model.settings, months=model.season.months, years=None, leave_out=(), leave_out_values=()
    )
    if settings.exceedances is not None:
        # The same events a year as in the full fit.
        settings = replace(settings, exceedances=max(round(settings.exceedances * days.mean()), 1))
    try:
        return fit_model(_on_days(model, days), settings)
    except InputError as error:
        raise InputError(f"Half of the years are too few for these settings. {error}") from None


def _on_days(model: Model, days: Bools) -> Records:
    season = model.season
    return replace(model.records, dates=season.dates[days], values=season.values.compress(days, 1))


def _score(model: Model, trained: Model, days: Bools) -> tuple[Floats, Floats, Floats, int]:
    fitted, tails = trained.peaks.fitted, trained.grouped.tails
    held_out = select_season(_on_days(model, days), model.season.months)
    thresholds = np.full(len(model.records.ids), np.nan)
    thresholds[fitted] = tails.threshold
    owners, _, excesses = find_events(held_out, thresholds, model.settings.decluster)
    if not len(excesses):
        raise InputError(
            "In one halving no fitted station has an event in the held-out years. Lower the "
            "threshold, or supply longer records."
        )
    station = fitted.searchsorted(owners)
    totals = sum_by(station, excesses, len(fitted))
    scored = totals > 0
    log_counts = log_events(tails.events_per_year[:, None], np.array(PERIODS, dtype=float))

    losses, observed = [], []
    for shape, scale in _competitors(trained):
        quantile = scale * growth(shape, -np.log([1 - SCORED_QUANTILE]))
        miss = excesses - quantile[station]
        pinball = sum_by(station, miss * (SCORED_QUANTILE - (miss < 0)), len(fitted))
        losses.append(np.mean(pinball[scored] / totals[scored]))
        levels = scale[:, None] * growth(shape[:, None], log_counts)
        observed.append((excesses[:, None] > levels[station]).sum(axis=0))
    years = held_out.valid_days[fitted] / model.season.days_a_year
    expected = years @ np.isfinite(log_counts) / PERIODS
    return np.array(losses), np.array(observed), expected, int(scored.sum())


def _competitors(trained: Model) -> list[tuple[Floats, Floats]]:
    """Shapes and scales, in the order of METHODS."""
    profile = trained.profile
    one_group = np.zeros(len(profile.curves), dtype=np.int64)
    common = profile.curves.pooled(one_group, profile.curves.minimisers.mean(keepdims=True))
    return [
        (trained.grouped.tails.shape, trained.grouped.tails.scale),
        (trained.single.tails.shape, trained.single.tails.scale),
        (common[one_group], profile.scales(common[one_group])),
        regional_gpd(profile.excesses),
    ]
