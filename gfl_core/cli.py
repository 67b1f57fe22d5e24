"""The `tailfuse` command. Tables go to standard output, everything else to standard error."""

import argparse
import os
import sys
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

import gfl_core
from gfl_core import (
    InputError,
    Records,
    Result,
    Settings,
    analyse,
    read_edges,
    read_records,
    validate,
)
from gfl_core.messages import counted
from gfl_core.records.season import parse_months
from gfl_core.records.units import UNITS
from gfl_core.settings import GRAPHS, INTERVALS, WEIGHTS
from gfl_core.validation.report import HALVINGS, TABLES
from gfl_core.workspace.exports import csv_text, write_atomically


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        options.run(options)
    except InputError as error:
        print(f"tailfuse: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader, such as `head`, has had enough; keep Python quiet as it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tailfuse", description="Return levels for a network of gauges.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=gfl_core.__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    about = "fit every station, group the shapes, and write one CSV row a station"
    fit = commands.add_parser("fit", help=about, description=about, allow_abbrev=False)
    _add_analysis_options(fit)
    fit.set_defaults(run=_fit)

    about = "test on held-out years whether grouping helps, and check groups and stations"
    check = commands.add_parser("validate", help=about, description=about, allow_abbrev=False)
    _add_analysis_options(check)
    add = check.add_argument_group("validation").add_argument
    add("--table", choices=TABLES, default="methods", help="what to write (default: methods)")
    add("--halvings", type=int, default=HALVINGS, metavar="N", help="of the years (default: 10)")
    add("--seed", type=int, default=0, metavar="N", help="(default: 0)")
    check.set_defaults(run=_validate)
    return parser


def _add_analysis_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("data").add_argument
    add(
        "files", nargs="+", type=Path, metavar="FILE", help="daily values: wide or long CSV, or .gz"
    )
    add("--stations", type=Path, metavar="FILE", help="CSV with station, name, lon, lat")
    add("--unit", choices=UNITS, help="what the files hold; results are then in mm or m3/s")
    add("--months", help="the season, such as 5-10 or 11-3 (default: all months with data)")
    add("--out", type=Path, metavar="FILE", help="a .csv file (default: standard output)")

    threshold = parser.add_argument_group("threshold")
    add = threshold.add_mutually_exclusive_group().add_argument
    add("--quantile", type=float, metavar="Q", help="of each station's days (default: 0.98)")
    add("--exceedances", type=int, metavar="K", help="each station's (K+1)-th largest value")
    add("--threshold", type=float, metavar="W", help="one value for all, in the results' unit")
    add = threshold.add_argument
    add("--decluster", type=int, metavar="DAYS", help="quiet days that end an event (default: 0)")
    add("--min-exceedances", type=int, metavar="N", help="leave out those with fewer (default: 20)")

    add = parser.add_argument_group("graph and grouping").add_argument
    add(
        "--graph",
        choices=GRAPHS,
        help="chi: pairs above the cut-off; partners (default): also each station's two strongest",
    )
    add("--cutoff", type=_number_or_auto, metavar="C|auto", help="of chi (default: auto, by BIC)")
    add("--edges", dest="edge_file", type=Path, metavar="FILE", help="CSV of id pairs: the graph")
    add("--lambda", dest="penalty", type=_number_or_auto, metavar="L|auto", help="(default: auto)")
    add("--weights", choices=WEIGHTS, help="how links between unlike stations are weakened")

    add = parser.add_argument_group("return level").add_argument
    add("--return-period", type=float, metavar="YEARS", help="(default: 50)")
    add("--interval", choices=INTERVALS, help="(default: adjusted; the paper's is too narrow)")
    add("--confidence", type=float, metavar="P", help="of the interval (default: 0.95)")


def _number_or_auto(text: str) -> float | str:
    try:
        return "auto" if text.lower() == "auto" else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is neither a number nor auto") from None


def _fit(options: argparse.Namespace) -> None:
    result = analyse(*_load(options))
    _write(options.out, csv_text(result.to_frame()))
    _report(result)


def _validate(options: argparse.Namespace) -> None:
    records, settings = _load(options)
    found = validate(
        records, settings, halvings=options.halvings, seed=options.seed, progress=_show_progress
    )
    _write(options.out, csv_text(getattr(found, options.table)))
    heterogeneous = int((found.groups["heterogeneity"] >= 2).sum())
    discordant, poor = found.stations[["discordant", "poor_fit"]].sum()
    print(
        f"{found.verdict}\nGroups with H of 2 or more: {heterogeneous} (--table groups). "
        f"Stations discordant: {discordant}; fitting poorly: {poor} (--table stations).",
        file=sys.stderr,
    )


def _show_progress(done: int, total: int) -> None:
    if sys.stderr.isatty():
        print(f"{done / total:4.0%}", end="\r", file=sys.stderr)


def _load(options: argparse.Namespace) -> tuple[Records, Settings]:
    _check_destination(options.out, [*options.files, options.stations, options.edge_file])
    given = {field.name: getattr(options, field.name, None) for field in fields(Settings)}
    if options.months is not None:
        given["months"] = parse_months(options.months)
    records = read_records(options.files, options.stations, unit=options.unit)
    if options.edge_file:
        given["edges"] = read_edges(options.edge_file, records)
    return records, Settings(**{name: value for name, value in given.items() if value is not None})


def _check_destination(out: Path | None, inputs: list[Path | None]) -> None:
    if out is None:
        return
    if out.suffix.lower() != ".csv":
        raise InputError(f"{out}: results are written as CSV. End the name with .csv.")
    if out.exists() and any(path and path.exists() and out.samefile(path) for path in inputs):
        raise InputError(f"{out}: this is one of the input files. Give --out another name.")


def _write(out: Path | None, text: str) -> None:
    if out:
        write_atomically(out, text.encode())
    else:
        sys.stdout.buffer.write(text.encode())
        sys.stdout.flush()


def _report(result: Result) -> None:
    def origin(setting: float | str) -> str:
        return " (by BIC)" if setting == "auto" else ""

    graph = "Edge list"
    if result.cutoff is not None:
        graph = f"Cut-off {result.cutoff:g}{origin(result.settings.cutoff)}"
    lines = [
        result.summary,
        f"{graph}: {counted(result.link_count, 'link')}. "
        f"Lambda {result.penalty:g}{origin(result.settings.penalty)}: "
        f"{counted(result.group_count, 'group')}. BIC {result.bic:.2f}.",
        *(f"{'Warning' if n.level == 'warning' else 'Note'}: {n.text}" for n in result.notes),
    ]
    print("\n".join(lines), file=sys.stderr)


if __name__ == "__main__":
    sys.exit(main())
