"""Run the paper's simulation study, and write one row a design and station."""

import argparse
from functools import partial

import numpy as np
import pandas as pd

from gfl_core.commands.output import (
    add_output_option,
    check_destination,
    say,
    show_progress,
    write_table,
)
from gfl_core.support.messages import InputError

_DESIGNS = ("main", "large", "homogeneity", "mixed")


def add_options(parser: argparse.ArgumentParser) -> None:
    add_output_option(parser)
    add = parser.add_argument
    add("--design", choices=_DESIGNS, action="append", help="may be repeated (default: all four)")
    add("--replications", type=int, default=200, metavar="N", help="(default: 200)")
    add("--seed", type=int, default=1, metavar="N", help="(default: 1)")
    add("--workers", type=int, metavar="N", help="processes (default: one a core)")


def run(options: argparse.Namespace) -> None:
    # Slow to import, and the other commands do not need them.
    from gfl_core.simulation.replication import replicate
    from gfl_core.simulation.study import STUDY_DESIGNS, pooled_mse_ratio, station_summary

    if options.replications < 2 or options.seed < 0 or (options.workers or 1) < 1:
        raise InputError("Give 2 or more replications, 1 or more workers, and a seed of 0 or more.")
    check_destination(options.out)
    tables = {}
    for name in dict.fromkeys(options.design or _DESIGNS):
        progress = partial(show_progress, label=f"{name}: ")
        outcomes = replicate(
            STUDY_DESIGNS[name], options.replications, options.seed, options.workers, progress
        )
        tables[name] = station_summary(outcomes)
        ratio, error = pooled_mse_ratio(outcomes)
        say(
            f"{name}: pooled MSE ratio {ratio:.3f} ± {error:.3f}; median lambda "
            f"{np.median(outcomes.penalties):g}; mean groups {outcomes.group_counts.mean():.0f}."
        )
    write_table(options.out, pd.concat(tables, names=["design"]).reset_index("design"))
