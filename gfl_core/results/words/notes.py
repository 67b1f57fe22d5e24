"""A result in words: one sentence, then what the reader should know or do."""

from collections.abc import Iterator

import numpy as np

from gfl_core.fitting.fit import Model
from gfl_core.fitting.threshold_choice import candidate_rates
from gfl_core.fusion.fit import MOST_REWEIGHTINGS
from gfl_core.fusion.optimality import OPTIMALITY_TOLERANCE
from gfl_core.fusion.selection import candidate_penalties
from gfl_core.graphs.components import components
from gfl_core.results.tables.stations import current_table
from gfl_core.results.words.doubts import find_doubts
from gfl_core.results.words.flags import (
    BEYOND_FIT,
    COARSE,
    FAR_BEYOND,
    FAR_MULTIPLE,
    HEAVY,
    HEAVY_SHAPE,
    NO_LEVEL,
    ON_BOUND,
    RECORD_CHANCE,
    SHORT_LONE,
    SHORT_YEARS,
    station_flags,
)
from gfl_core.results.words.graph_notes import graph_notes, link_edit_notes
from gfl_core.sampling.clustering import CLUSTERED_BELOW
from gfl_core.sampling.season import describe_months
from gfl_core.sampling.threshold_rule import ladder_of
from gfl_core.settings import EVERY_STATION
from gfl_core.support.arrays import Ints
from gfl_core.support.messages import Note, counted, listed, rounded

_MANY_EVENTS = 15


def interval_name(model: Model) -> str:
    return f"{100 * model.settings.confidence:g} % {model.settings.interval} interval"


def summary(model: Model) -> str:
    sizes = np.bincount(model.fusion.groups)
    fitted, lone = int(sizes.sum()), int(np.sum(sizes == 1))
    shape = model.fusion.shapes[0]
    if fitted == 1:
        grouping = f"One station, with shape {shape:z.2f}"
    elif len(sizes) == 1:
        grouping = f"All {fitted:,} fitted stations share one shape, {shape:z.2f}"
    elif lone == fitted:
        grouping = f"Each of {fitted:,} fitted stations keeps its own shape"
    else:
        grouping = f"{fitted:,} fitted stations form {len(sizes):,} groups"
        grouping += f" ({counted(lone, 'is a lone station', 'are lone stations')})" if lone else ""
    name = f"{model.settings.return_period:g}-year level"
    unit = f" {model.records.unit}" if model.records.unit else ""
    levels = current_table(model)["return_level"].to_numpy()
    levels = levels[np.isfinite(levels)]
    if not len(levels):
        return f"{grouping}; none has a {name}."
    if len(levels) == 1:
        return f"{grouping}; the {name} is {rounded(levels[0])}{unit}."
    return f"{grouping}; {name}s run from {rounded(levels.min())} to {rounded(levels.max())}{unit}."


def notes(model: Model) -> tuple[Note, ...]:
    """Warnings first."""
    found = [
        *_solver_notes(model),
        *model.records.notes,
        *_data_notes(model),
        *_threshold_notes(model),
        *graph_notes(model),
        *link_edit_notes(model),
        *_penalty_notes(model),
        *_station_notes(model),
        *_season_notes(model),
        *_interval_notes(model),
    ]
    return tuple(sorted(found, key=lambda note: note.level != "warning"))


def _solver_notes(model: Model) -> Iterator[Note]:
    fusion = model.fusion
    if fusion.admm and not fusion.admm.converged:
        yield Note(
            "not-converged",
            f"ADMM has not converged in {fusion.admm.iterations:,} iterations (residual "
            f"{fusion.admm.residual:.1e}). Do not rely on this fit; use the exact solver, cuts.",
        )
    elif not fusion.optimality_gap <= OPTIMALITY_TOLERANCE * (100 if fusion.admm else 1):
        yield Note(
            "not-optimal",
            f"The fit misses its optimality conditions by {fusion.optimality_gap:.1e}. "
            "Do not rely on its groups; try a slightly different λ.",
        )
    elif not fusion.stable:
        text = f"The weights still changed after {MOST_REWEIGHTINGS} rounds."
        yield Note("not-stable", f"{text} Try another λ, or turn re-weighting off.")
    elif fusion.admm:
        yield Note(
            "admm", f"ADMM converged in {counted(fusion.admm.iterations, 'iteration')}.", "info"
        )


def _data_notes(model: Model) -> Iterator[Note]:
    settings = model.settings
    if doubts := find_doubts(model.records, model.season):
        stations = list(dict.fromkeys(doubt.station for doubt in doubts))
        kinds = listed(list(dict.fromkeys(doubt.kind for doubt in doubts)))
        yield Note(
            "doubtful-data",
            f"Doubtful data at {counted(len(stations), 'station')} ({listed(stations)}): {kinds}. "
            "See Quality on the Data tab, or tailfuse inspect.",
        )
    first, last = model.records.dates[[0, -1]]
    chosen = [f"all years but {first.item().year} to {last.item().year}"] if settings.years else []
    chosen += [counted(len(settings.leave_out), "station")] * bool(settings.leave_out)
    everywhere = sum(station == EVERY_STATION for station, _ in settings.leave_out_values)
    single = len(settings.leave_out_values) - everywhere
    chosen += [counted(single, "value")] * bool(single)
    chosen += [f"{counted(everywhere, 'day')} at every station"] * bool(everywhere)
    if chosen:
        yield Note("excluded", f"Left out by choice: {'; '.join(chosen)}.", "info")


def _threshold_notes(model: Model) -> Iterator[Note]:
    clustering = model.clustering
    if clustering.typical < CLUSTERED_BELOW and clustering.window > model.settings.decluster:
        yield Note(
            "clustered-peaks",
            f"Peaks come in clusters (extremal index {clustering.typical:.2f}), so one flood "
            f"counts several times. Decluster with {counted(clustering.window, 'day')}.",
        )
    if model.settings.threshold_is_automatic:
        rates = candidate_rates(ladder_of(model.season, model.settings.decluster))
        if model.rule.value > _MANY_EVENTS:
            yield Note(
                "low-threshold",
                f"The records are short, so the automatic threshold takes {model.rule.value:g} "
                "events a year, many of them ordinary days. Compare with about 5.",
            )
        elif model.rule.value in (rates[0], rates[-1]):
            yield Note(
                "threshold-at-end",
                f"The automatic threshold, {model.rule.value:g} events a year, lies at an end "
                f"of the range searched ({rates[0]:g} to {rates[-1]:g}). Look at its diagnostics.",
                "info",
            )


def _penalty_notes(model: Model) -> Iterator[Note]:
    fusion, fitted = model.fusion, len(model.peaks.fitted)
    if not len(fusion.edges):
        return
    automatic = model.settings.penalty == "auto"
    if fusion.group_count == 1:
        reason = "by BIC, separate shapes gain too little" if automatic else "λ has fused them all"
        text = f"One group: {reason}. Each station keeps its own threshold and scale."
        yield Note("one-group", text, "info")
    elif fusion.group_count == components(fitted, *fusion.edges.T).max() + 1:
        text = "All linked stations have fused, so a larger λ changes nothing."
        yield Note("all-fused", f"{text} The gaps in the graph are what parts the groups.", "info")
    elif fusion.group_count == fitted and not automatic:
        text = f"λ = {fusion.penalty:g} is too small to fuse any link. Raise it, or set it to Auto."
        yield Note("none-fused", text, "info")
    penalties = candidate_penalties(fusion.weighting)
    if automatic and fusion.penalty in (penalties[0], penalties[-1]):
        end = "low" if fusion.penalty == penalties[0] else "high"
        yield Note(
            "penalty-at-end",
            f"The automatic λ, {fusion.penalty:g}, lies at the {end} end of its range "
            f"({penalties[0]:g} to {penalties[-1]:g}). Enter one beyond it to compare.",
            "info",
        )


def _station_notes(model: Model) -> Iterator[Note]:
    def some(stations: Ints) -> str:
        ids = [model.records.ids[station] for station in stations]
        return f"{counted(len(ids), 'station')} ({listed(ids)})"

    fitted, period = model.peaks.fitted, model.settings.return_period
    left_out = np.setdiff1d(np.arange(len(model.records.ids)), fitted)
    if len(left_out):
        text = f"Left out: {some(left_out)}. The status column gives each one's reason."
        yield Note("left-out", text, "warning" if len(left_out) > len(fitted) else "info")
    flags = station_flags(model, period)
    if flags[ON_BOUND].any():
        yield Note(
            "shape-on-bound",
            f"The shape lies on a bound (−0.5 or 1) at {some(fitted[flags[ON_BOUND]])}, so level "
            "and interval are unreliable there. Check those records, or try another threshold.",
        )
    if flags[HEAVY].any():
        yield Note(
            "very-heavy-tail",
            f"The shape is above {HEAVY_SHAPE:g} at {some(fitted[flags[HEAVY]])}, so levels climb "
            "steeply with the period. Check those records, or try another threshold.",
        )
    if flags[BEYOND_FIT].any():
        yield Note(
            "record-beyond-fit",
            f"The largest value lies far above the fit at {some(fitted[flags[BEYOND_FIT]])}. "
            "If it is right, the levels there may be too low.",
            # In a large network a few do so by chance.
            "warning" if flags[BEYOND_FIT].mean() > 10 * RECORD_CHANCE else "info",
        )
    if flags[SHORT_LONE].any():
        yield Note(
            "short-lone-record",
            f"The level rests on under {SHORT_YEARS} years, with little help from a group, at "
            f"{some(fitted[flags[SHORT_LONE]])}. Go by the interval there, or link more stations.",
        )
    if flags[FAR_BEYOND].any():
        yield Note(
            "far-beyond-record",
            f"{period:g} years is over {FAR_MULTIPLE} times the record at "
            f"{some(fitted[flags[FAR_BEYOND]])}. Those levels lean on the model, not on data.",
            "warning" if flags[FAR_BEYOND].mean() > 0.5 else "info",
        )
    if flags[COARSE].any():
        yield Note(
            "coarse-rounding",
            f"Values are coarsely rounded at {some(fitted[flags[COARSE]])}, which biases shape "
            "and level low. Compare them with their neighbours.",
        )
    if flags[NO_LEVEL].any():
        yield Note(
            "no-level",
            f"The {period:g}-year level would lie below the threshold at "
            f"{some(fitted[flags[NO_LEVEL]])}. Choose a longer period or a lower threshold.",
        )


def _season_notes(model: Model) -> Iterator[Note]:
    months = model.season.months
    if months != (model.settings.months or tuple(range(1, 13))):
        yield Note(
            "season-from-data",
            f"The season is {describe_months(months)}, since no station has values in the other "
            "months. Levels describe that season alone.",
            "info",
        )


def _interval_notes(model: Model) -> Iterator[Note]:
    if model.settings.interval == "paper":
        yield Note(
            "paper-interval",
            "The paper interval (Yoshida et al.) counts shared storms as independent, and is far "
            "too narrow. Use the adjusted interval for design.",
        )
