"""The atlas against its rivals, on annual maxima that none of them saw.

Everything is fitted anew for each halving of the years, and again for each set of hidden gauges.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from gfl_core.atlas.obstacles import obstacle
from gfl_core.atlas.patches import clusters
from gfl_core.atlas.surface import surface_of
from gfl_core.families.family import Tails
from gfl_core.families.gev_lmoments import gev_matching
from gfl_core.fitting.fit import Fit
from gfl_core.records.globe import in_space
from gfl_core.records.raster import Raster
from gfl_core.sampling.lmoments import lmoment_ratios
from gfl_core.sampling.sample import Extremes
from gfl_core.support.arrays import Bools, Floats, Ints
from gfl_core.support.progress import Progress
from gfl_core.validation.atlas_tests import (
    AT_RANDOM,
    ATLAS,
    ATLAS_PERIODS,
    GROUPED,
    IN_BLOCKS,
    INDEX_FLOOD,
    INVERSE_DISTANCE,
    OWN_FIT,
    OWN_GEV,
    WITHOUT_COVARIATE,
    YEARS,
)
from gfl_core.validation.holdout import held_out_maxima, pinball_losses, train, training_days

_PERIODS = np.array(ATLAS_PERIODS, dtype=float)
_FEWEST_MAXIMA = 5
# Of the peaks whose levels have an annual probability of 1 / _PERIODS.
_MEAN_TIMES = -1 / np.log1p(-1 / _PERIODS)
_RANDOM_FOLDS, _BLOCKS = 10, 8
_GIS_NEIGHBOURS = 12

# By method, (stations of the records, periods): NaN where it gives none.
Predictions = dict[str, Floats]


@dataclass(frozen=True, eq=False)
class Score:
    """Of one test in one halving. Each method's `losses` are (periods,), averaged over gauges."""

    test: str
    losses: dict[str, Floats]
    gauges: int


def score_atlas(
    fit: Fit,
    covariate: Raster | None,
    halvings: int,
    seed: int,
    hidden_gauges: int,
    progress: Progress | None = None,
) -> Iterator[Score]:
    """In each halving, sets of gauges are hidden in turn until `hidden_gauges` have been."""
    rng = np.random.default_rng(seed)
    for halving, days in enumerate(training_days(fit.season, halvings, seed)):
        trained, unseen = train(fit, days), held_out_maxima(fit, ~days)
        rows = trained.sample.fitted[fit.records.located[trained.sample.fitted]]
        tests = {
            YEARS: _atlases(trained, covariate, rows)
            | {GROUPED: _levels(trained, trained.grouped.tails)}
            | _by_lmoments(held_out_maxima(fit, days))
        }
        folds = _folds(fit, rows, hidden_gauges, rng)
        for step, (test, hidden) in enumerate(folds):
            if progress:
                progress(halving * len(folds) + step, halvings * len(folds))
            without = train(fit, days, tuple(fit.records.ids[row] for row in hidden))
            found = _atlases(without, covariate, hidden)
            found[INVERSE_DISTANCE] = _inverse_distance(without, hidden)
            so_far = tests.setdefault(test, {})
            so_far |= {name: np.fmax(own, so_far.get(name, own)) for name, own in found.items()}
            so_far[OWN_FIT] = _levels(trained, trained.single.tails)
        for test, predictions in tests.items():
            if score := _score(test, predictions, unseen):
                yield score


def _folds(fit: Fit, rows: Ints, wanted: int, rng: np.random.Generator) -> list[tuple[str, Ints]]:
    points = in_space(fit.records.lon[rows], fit.records.lat[rows])
    blocks = clusters(points, int(np.ceil(len(rows) / _BLOCKS)))
    kinds = {
        AT_RANDOM: np.array_split(rng.permutation(rows), min(_RANDOM_FOLDS, len(rows))),
        IN_BLOCKS: [rows[blocks[block]] for block in rng.permutation(len(blocks))],
    }
    return [
        (test, hidden)
        for test, folds in kinds.items()
        for hidden in folds[: int(np.ceil(wanted * len(folds) / len(rows)))]
    ]


def _atlases(trained: Fit, covariate: Raster | None, rows: Ints) -> Predictions:
    records = trained.records

    def levels(raster: Raster | None) -> Floats:
        found = np.full((len(records.ids), len(_PERIODS)), np.nan)
        if obstacle(trained) is None:
            surface, lon, lat = surface_of(trained, raster), records.lon[rows], records.lat[rows]
            curves, reach = surface.curves(surface.fields.at(lon, lat)), surface.fields.reach
            found[rows] = np.column_stack([curves.estimates(time) for time in _MEAN_TIMES])
            found[rows[reach.distance_km(lon, lat) > reach.limit_km]] = np.nan
        return found

    return {ATLAS: levels(covariate)} | ({WITHOUT_COVARIATE: levels(None)} if covariate else {})


def _levels(trained: Fit, tails: Tails) -> Floats:
    found = np.full((len(trained.records.ids), len(_PERIODS)), np.nan)
    periods = _PERIODS if trained.sample.annual else _MEAN_TIMES
    found[trained.sample.fitted] = tails.levels(np.arange(len(trained.sample))[:, None], periods)
    return found


def _inverse_distance(trained: Fit, rows: Ints) -> Floats:
    """Of station-wise levels, as a GIS does by default."""
    records, levels = trained.records, _levels(trained, trained.single.tails)
    known = np.flatnonzero(np.isfinite(levels).all(axis=1) & records.located)
    found, points = np.full(levels.shape, np.nan), in_space(records.lon, records.lat)
    if len(known):
        ranks = np.arange(min(_GIS_NEIGHBOURS, len(known))) + 1
        km, nearest = KDTree(points[known]).query(points[rows], ranks)
        weights = np.maximum(km, 1e-6)[..., None] ** -2
        found[rows] = (weights * levels[known[nearest]]).sum(axis=1) / weights.sum(axis=1)
    return found


def _by_lmoments(maxima: Floats) -> Predictions:
    """Index flood with one region, and each gauge alone."""
    flood, alone = np.full((2, len(maxima), len(_PERIODS)), np.nan)
    rising, counts = np.sort(maxima, axis=1), np.isfinite(maxima).sum(axis=1)
    usable: Bools = (counts >= _FEWEST_MAXIMA) & (rising > rising[:, :1]).any(axis=1)
    if usable.any():
        values = rising[usable][np.isfinite(rising[usable])]
        extremes = Extremes(values, np.arange(len(values)), counts[usable])
        mean, ratios = extremes.mean(values)[:, None], lmoment_ratios(extremes)
        regional = np.average(ratios, axis=0, weights=extremes.counts)
        flood[usable] = gev_matching(mean, mean * regional[0], regional[1]).levels(_MEAN_TIMES)
        alone[usable] = gev_matching(mean, mean * ratios[:, :1], ratios[:, 1:2]).levels(_MEAN_TIMES)
    return {INDEX_FLOOD: flood, OWN_GEV: alone}


def _score(test: str, predictions: Predictions, maxima: Floats) -> Score | None:
    """Pinball loss over the gauge's mean maximum, at the gauges where all methods have a level."""
    levels, totals = np.array(list(predictions.values())), np.nansum(maxima, axis=1)
    scored = np.isfinite(levels).all(axis=(0, 2)) & (totals > 0)
    if not scored.any():
        return None
    pinball = pinball_losses(levels[:, scored], _PERIODS, maxima[scored])
    return Score(test, dict(zip(predictions, pinball.mean(axis=1), strict=True)), int(scored.sum()))
