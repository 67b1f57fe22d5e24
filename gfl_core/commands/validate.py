"""Test on held-out years whether grouping helps, and check groups and stations."""

import argparse
from dataclasses import replace

from gfl_core.commands.inputs import load
from gfl_core.commands.options import add_analysis_options
from gfl_core.commands.output import say, show_progress, write_table
from gfl_core.exports.formats import export
from gfl_core.validation.report import HALVINGS, TABLES, validate
from gfl_core.workspace.files import write_atomically

_ENDINGS = (".csv", ".html")


def add_options(parser: argparse.ArgumentParser) -> None:
    add_analysis_options(parser, _ENDINGS)
    add = parser.add_argument_group("validation").add_argument
    add("--table", choices=TABLES, default="methods", help="what to write (default: methods)")
    add("--halvings", type=int, default=HALVINGS, metavar="N", help="of the years (default: 10)")
    add("--seed", type=int, default=0, metavar="N", help="(default: 0)")


def run(options: argparse.Namespace) -> None:
    inputs = load(options, _ENDINGS)
    found = validate(
        inputs.records,
        inputs.settings,
        halvings=options.halvings,
        seed=options.seed,
        progress=show_progress,
    )
    if options.out and options.out.suffix.lower() == ".html":
        handout = inputs.handout(options)
        write_atomically(options.out, export(replace(handout, validation=found.to_dict()), ".html"))
    else:
        write_table(options.out, getattr(found, options.table))
    heterogeneous = int((found.groups["heterogeneity"] >= 2).sum())
    discordant, poor = found.stations[["discordant", "poor_fit"]].sum()
    say(
        found.verdict,
        f"Groups with H of 2 or more: {heterogeneous} (--table groups). "
        f"Stations discordant: {discordant}; fitting poorly: {poor} (--table stations).",
    )
