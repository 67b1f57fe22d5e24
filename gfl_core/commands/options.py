"""The options that say what to read and how to analyse it."""

import argparse
import csv
from dataclasses import fields
from pathlib import Path
from typing import Any

from gfl_core.commands.output import add_output_option
from gfl_core.reading.options import CHOICES, ReadOptions
from gfl_core.settings import GRAPHS, INTERVALS, SOLVERS, WEIGHTS
from gfl_core.workspace.project_file import check_alone, is_project_file


def add_file_options(parser: argparse.ArgumentParser, endings: tuple[str, ...] = (".csv",)) -> None:
    add_output_option(parser, endings)
    about = "daily values: tables or agency downloads, also zipped; or a project file"
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=about)
    add_reading_options(parser)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "reading", "needed only where a file leaves it open"
    ).add_argument
    add("--stations", type=Path, metavar="FILE", help="names and coordinates")
    add("--unit", choices=CHOICES["unit"], help="of the values; results are then in mm or m3/s")
    add("--date-order", choices=CHOICES["date_order"], help="for dates such as 01/02/2003")
    add("--decimal", choices=CHOICES["decimal"], help="for numbers such as 1,234")
    add("--dash", choices=CHOICES["dash"], help="what a dash in a cell means")
    add("--missing", type=float, action="append", metavar="CODE", help="a further code for missing")
    add("--conflicts", choices=CHOICES["conflicts"], help="where a day has two values")
    add("--column", metavar="NAME", help="that holds the values, or * if each is a station")
    add("--encoding", metavar="NAME", help="of text that is not UTF-8")
    add("--epsg", type=int, metavar="CODE", help="of projected coordinates")
    add("--swap-coordinates", action="store_true", help="lon and lat are swapped")
    add("--match", action="append", metavar="NAME=ID", help="which listed station a name means")


def read_options(options: argparse.Namespace) -> dict[str, Any]:
    given = {field.name: getattr(options, field.name) for field in fields(ReadOptions)}
    return {name: value for name, value in given.items() if value is not None}


def names_a_project(options: argparse.Namespace) -> bool:
    if not any(is_project_file(path, path.name) for path in options.files):
        return False
    check_alone(
        len(options.files) > 1 or bool(options.stations) or any(read_options(options).values())
    )
    return True


def add_analysis_options(parser: argparse.ArgumentParser, endings: tuple[str, ...]) -> None:
    add_file_options(parser, endings)
    add = parser.add_argument
    add("--scenario", metavar="NAME", help="if FILE is a project (default: its current settings)")
    add("--show-station", action="append", metavar="ID", help="in a report or curve; repeatable")
    add = parser.add_argument_group("what to use").add_argument
    add("--months", help="the season, such as 5-10 or 11-3 (default: all months with data)")
    add("--years", type=_years, metavar="FIRST-LAST", help="calendar years (default: all)")
    add("--leave-out", action="append", metavar="ID", help="a station; may be repeated")
    add(
        "--leave-out-value",
        dest="leave_out_values",
        type=_value,
        action="append",
        metavar="ID@DATE",
        help="one value, or with *@DATE that day everywhere; may be repeated",
    )

    threshold = parser.add_argument_group("threshold")
    add = threshold.add_mutually_exclusive_group().add_argument
    add("--events-per-year", type=_number_or_auto, metavar="R|auto", help="(default: auto)")
    add("--quantile", type=float, metavar="Q", help="of each station's days")
    add("--exceedances", type=int, metavar="K", help="each station's (K+1)-th largest value")
    add("--threshold", type=_number_or_auto, metavar="W|auto", help="in the results' unit")
    add = threshold.add_argument
    add("--decluster", type=int, metavar="DAYS", help="quiet days that end an event (default: 0)")
    add("--min-exceedances", type=int, metavar="N", help="leave out those with fewer (default: 20)")

    add = parser.add_argument_group("graph").add_argument
    add("--graph", choices=GRAPHS, help="(default: partners, which is chi plus two partners each)")
    add("--cutoff", type=_number_or_auto, metavar="C|auto", help="of chi (default: auto, by BIC)")
    add("--chi-level", type=float, metavar="U", help="the quantile of chi (default: 0.98)")
    add("--neighbours", type=int, metavar="K", help="for nearest (default: 4)")
    add("--distance", type=float, metavar="KM", help="for distance (default: 4 links a station)")
    add("--delta", type=float, metavar="D", help="for homogeneity: link shapes closer than this")
    add("--links", type=int, metavar="N", help="for homogeneity: at most so many (3 a station)")
    add("--edges", dest="edge_file", type=Path, metavar="FILE", help="CSV of id pairs: the graph")
    link: Any = {"type": _link, "action": "append", "metavar": "ID,ID"}
    add("--cut-link", dest="cut_links", **link, help="take it out; may be repeated")
    add("--add-link", dest="add_links", **link, help="put it in; may be repeated")
    add("--keep-alone", action="append", metavar="ID", help="out of all groups; may be repeated")

    add = parser.add_argument_group("grouping").add_argument
    add("--lambda", dest="penalty", type=_number_or_auto, metavar="L|auto", help="(default: auto)")
    add("--weights", choices=WEIGHTS, help="loosen links between unlike stations (default: scad)")
    add("--a", type=float, metavar="A", help="of scad (default: 3.7) or mcp (default: 3)")
    add(
        "--reweight",
        action="store_true",
        default=None,
        help="renew the weights until stable",
    )
    add("--solver", choices=SOLVERS, help="(default: cuts, which is exact)")

    add = parser.add_argument_group("return level").add_argument
    add("--return-period", type=float, metavar="YEARS", help="(default: 50)")
    add("--interval", choices=INTERVALS, help="(default: adjusted; the paper's is too narrow)")
    add("--confidence", type=float, metavar="P", help="of the interval (default: 0.95)")


def _link(text: str) -> tuple[str, ...]:
    ids = tuple(next(csv.reader([text]), ()))
    if len(ids) != 2:
        raise argparse.ArgumentTypeError(f"{text!r} is not two ids with a comma between them")
    return ids


def _years(text: str) -> tuple[int, int]:
    first, _, last = text.partition("-")
    if not (first.isdecimal() and last.isdecimal()):
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form 1990-2019")
    return int(first), int(last)


def _value(text: str) -> tuple[str, str]:
    station, _, date = text.rpartition("@")
    return station, date


def _number_or_auto(text: str) -> float | str:
    try:
        return "auto" if text.lower() == "auto" else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is neither a number nor auto") from None
