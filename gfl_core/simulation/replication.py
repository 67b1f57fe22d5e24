"""Seeded replications of a design, on all cores."""

import multiprocessing
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from gfl_core.fitting.pipeline import fit_network
from gfl_core.inference.levels import IntervalMethod
from gfl_core.settings import INTERVALS
from gfl_core.simulation.designs import Design
from gfl_core.support.arrays import Floats
from gfl_core.support.progress import Progress

FITS = ("grouped", "single")


@dataclass(frozen=True, eq=False)
class Outcomes:
    """What each replication found. NaN where a station was left out.

    Attributes:
        true_shapes, true_levels: (replications, stations).
        shapes, levels: By fit and interval, (replications, 3, stations): estimate, lower, upper.
        penalties, group_counts: (replications,).
    """

    true_shapes: Floats
    true_levels: Floats
    shapes: dict[tuple[str, str], Floats]
    levels: dict[tuple[str, str], Floats]
    penalties: Floats
    group_counts: Floats


def replicate(
    design: Design,
    replications: int,
    seed: int,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Outcomes:
    """The outcome depends on the seed alone, not on the number of workers."""
    work, workers = partial(_replication, design, seed), workers or os.cpu_count() or 1
    if sys.platform == "win32":
        workers = min(workers, 61)  # It cannot wait for more.
    found = []
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(workers, context)
    try:
        for one in (pool.map if workers > 1 else map)(work, range(replications)):
            found.append(one)
            if progress:
                progress(len(found), replications)
    finally:
        pool.shutdown(cancel_futures=True)
    return Outcomes(
        true_shapes=np.concatenate([one.true_shapes for one in found]),
        true_levels=np.concatenate([one.true_levels for one in found]),
        shapes={key: np.concatenate([one.shapes[key] for one in found]) for key in found[0].shapes},
        levels={key: np.concatenate([one.levels[key] for one in found]) for key in found[0].levels},
        penalties=np.concatenate([one.penalties for one in found]),
        group_counts=np.concatenate([one.group_counts for one in found]),
    )


def _replication(design: Design, seed: int, number: int) -> Outcomes:
    shapes: dict[tuple[str, str], Floats] = {}
    levels: dict[tuple[str, str], Floats] = {}
    with threadpool_limits(1):
        trial = design(np.random.default_rng([seed, number]))
        fit = fit_network(trial.records, trial.settings)
        fitted, period = fit.sample.fitted, trial.settings.return_period
        for name, estimates in zip(FITS, (fit.grouped, fit.single), strict=True):
            for interval in INTERVALS:
                method = IntervalMethod(interval, trial.settings.confidence)
                found = estimates.shapes(method), estimates.levels_everywhere(period, method)
                for table, bounded in zip((shapes, levels), found, strict=True):
                    table[name, interval] = rows = np.full((1, 3, len(trial.shapes)), np.nan)
                    rows[0][:, fitted] = bounded.estimate, bounded.lower, bounded.upper
    fusion = fit.fusion
    chosen = np.array([[fusion.penalty], [fusion.group_count]])
    return Outcomes(trial.shapes[None], trial.levels[None], shapes, levels, *chosen)
