"""Fit every station, group the shapes, and write one row a station."""

import argparse

from gfl_core import analyse
from gfl_core.commands.options import add_analysis_options, load
from gfl_core.commands.output import say, say_notes, write_table
from gfl_core.messages import counted

add_options = add_analysis_options


def run(options: argparse.Namespace) -> None:
    result = analyse(*load(options))
    write_table(options.out, result.to_frame())
    settings = result.settings

    def origin(setting: float | str) -> str:
        return " (by BIC)" if setting == "auto" else ""

    graph = "Edge list" if settings.edges is not None else f"{settings.graph.capitalize()} graph"
    if result.cutoff is not None:
        graph = f"Cut-off {result.cutoff:g}{origin(settings.cutoff)}"
    say(result.summary)
    if settings.threshold_is_automatic:
        say(f"Thresholds for {result.events_per_year:g} events a year (by QQ risk).")
    say(
        f"{graph}: {counted(result.link_count, 'link')}. "
        f"Lambda {result.penalty:g}{origin(settings.penalty)}: "
        f"{counted(result.group_count, 'group')}. BIC {result.bic:.2f}."
    )
    say_notes(result.notes)
