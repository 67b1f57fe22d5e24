"""The options that say what to read and how to analyse it."""

import argparse
from dataclasses import fields
from pathlib import Path
from typing import Any, get_args

from gfl_core.commands.output import add_output_option
from gfl_core.commands.wildcards import MatchingFiles
from gfl_core.reading.options import (
    CHOICES,
    ROLES,
    STEADY_CLOCK,
    ReadOptions,
    gives_options,
    number_or_word,
)
from gfl_core.sampling.threshold_rule import THRESHOLD_RULES
from gfl_core.setting_kinds import plain_text
from gfl_core.settings import (
    DECLARED,
    Declaration,
    Section,
    Settings,
    flag_of,
)
from gfl_core.workspace.project_file import check_alone, is_project_file


def add_file_options(parser: argparse.ArgumentParser, endings: tuple[str, ...] = (".csv",)) -> None:
    add_output_option(parser, endings)
    about = "daily or finer values, annual maxima or peaks, also zipped; or a project file"
    parser.add_argument("files", nargs="+", action=MatchingFiles, metavar="FILE", help=about)
    add_reading_options(parser)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "reading", "needed only where a file leaves it open"
    ).add_argument
    add("--stations", type=Path, metavar="FILE", help="names and coordinates")
    units = f"{', '.join(CHOICES['unit'])}; for maxima or peaks also another, such as m"
    add("--unit", help=f"of the values: {units}")
    add("--holds", choices=CHOICES["holds"], help="what a table holds")
    years = "of a list of peaks: for all stations, or ID=N, which may be repeated"
    add("--record-years", action="append", metavar="N", help=years)
    add("--first-month", type=int, metavar="MONTH", help="of the years in a table of maxima")
    add("--date-order", choices=CHOICES["date_order"], help="for dates such as 01/02/2003")
    add("--decimal", choices=CHOICES["decimal"], help="for numbers such as 1,234")
    add("--dash", choices=CHOICES["dash"], help="what a dash in a cell means")
    code: Any = {"type": number_or_word, "action": "append", "metavar": "CODE"}
    add("--missing", **code, help="a further number or word for missing")
    add("--trace", **code, help="a further number or word for a trace, which is read as 0")
    add("--conflicts", choices=CHOICES["conflicts"], help="where a day or year has two values")
    add("--column", metavar="NAME", help="that holds the values, or * if each is a station")
    add("--encoding", metavar="NAME", help="of text that is not UTF-8")
    add("--epsg", type=int, metavar="CODE", help="of projected coordinates")
    add("--swap-coordinates", action="store_true", help="lon and lat are swapped")
    add("--match", action="append", metavar="NAME=ID", help="which listed station a name means")
    add("--namesakes", choices=CHOICES["namesakes"], help="where one id has places far apart")
    add("--coarse", choices=CHOICES["coarse"], help="monthly or weekly values among daily ones")
    add("--stated-year", choices=CHOICES["stated_year"], help="of a table's water years")
    add("--stamps", choices=CHOICES["stamps"], help="which end of its step a time marks")
    add("--dry-steps", choices=CHOICES["dry_steps"], help="where only wet steps have values")
    add("--cumulative", choices=CHOICES["cumulative"], help="the values are running totals")
    add("--time-zone", metavar="ZONE", help=f"of a clock with summer time, or {STEADY_CLOCK}")
    add = parser.add_argument_group(
        "pointing", "for a table that is not understood; a COLUMN is its title, or #3 for the third"
    ).add_argument
    add("--header-row", type=int, metavar="N", help="counted from 1; 0 if there is none")
    add("--layout", choices=CHOICES["layout"], help="long is a row a value, monthly a row a month")
    add("--role", action="append", metavar="COLUMN=ROLE", help=f"one of {', '.join(ROLES)}")
    add("--where", action="append", metavar="COLUMN=VALUE", help="read only these rows")


def read_options(options: argparse.Namespace) -> dict[str, Any]:
    given = {field.name: getattr(options, field.name) for field in fields(ReadOptions)}
    return {name: value for name, value in given.items() if value is not None}


def names_a_project(options: argparse.Namespace) -> bool:
    if not any(is_project_file(path, path.name) for path in options.files):
        return False
    check_alone(
        len(options.files) > 1 or bool(options.stations) or gives_options(read_options(options))
    )
    return True


def add_analysis_options(parser: argparse.ArgumentParser, endings: tuple[str, ...]) -> None:
    add_file_options(parser, endings)
    add = parser.add_argument
    add("--scenario", metavar="NAME", help="if FILE is a project (default: its current settings)")
    add("--show-station", action="append", metavar="ID", help="of a report or curve; repeatable")
    sections = {name: parser.add_argument_group(name) for name in get_args(Section)}
    rules, defaults = sections["threshold"].add_mutually_exclusive_group(), Settings()
    for name, declared in DECLARED.items():
        group = rules if name in THRESHOLD_RULES else sections[declared.section]
        group.add_argument(flag_of(name), dest=name, **_argument(declared, getattr(defaults, name)))


def _argument(declared: Declaration, default: object) -> dict[str, Any]:
    """A flag that is not given stays None, so that it overrides nothing in a project."""
    kind, about = declared.kind, declared.help
    if kind.parse is None:
        return {"action": "store_true", "default": None, "help": about}
    if kind.repeated:
        about += "; may be repeated"
    elif default is not None:
        about = f"{about} (default: {plain_text(default)})".strip()
    return {
        "action": "append" if kind.repeated else "store",
        "type": kind.parse,
        "choices": kind.choices,
        "metavar": declared.metavar,
        "help": about,
    }
