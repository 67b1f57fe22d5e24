"""The options of a report: its cover, logo, unit and paper."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from gfl_core.exports.cover import COVER_FIELDS, Cover
from gfl_core.exports.report_order import PAPERS, ReportOrder, report_order
from gfl_core.results.depth_units import DEPTH_UNITS
from gfl_core.settings import flag_of

# The atlas has a --date of its own.
_OPTIONS = {field: "report_date" if field == "date" else field for field in COVER_FIELDS}


def add_report_options(parser: argparse.ArgumentParser, with_unit: bool = True) -> None:
    about = "for an --out that ends in .pdf or .html; a project's cover fills in the rest"
    add = parser.add_argument_group("report", about).add_argument
    for field, name in _OPTIONS.items():
        add(
            flag_of(name),
            metavar="TEXT",
            help="on the cover" + " (default: today)" * (field == "date"),
        )
    add("--logo", type=Path, metavar="FILE", help="PNG or JPEG")
    add("--paper", type=str.lower, choices=PAPERS, help="(default: a4)")
    if with_unit:
        add("--out-unit", choices=DEPTH_UNITS, help="of depths (default: mm)")


def given_report(options: argparse.Namespace, ending: str, unit: str | None) -> ReportOrder:
    return report_order(ending, _fields(options), options.logo, unit, options.paper)


def with_kept_cover(
    given: ReportOrder, options: argparse.Namespace, kept: Cover | None
) -> ReportOrder:
    """A flag takes the place of the project's field, even an empty one."""
    kept = kept or Cover()
    return replace(
        given, cover=replace(kept, **_fields(options), logo=given.cover.logo or kept.logo)
    )


def report_flags(options: argparse.Namespace) -> dict[str, Any]:
    """For the command that makes the report again. The cover's words change no number."""
    plain = {name: getattr(options, name) for name in ("show_station", "out_unit", "paper")}
    return plain | {"out": f"report{options.out.suffix.lower()}"}


def _fields(options: argparse.Namespace) -> dict[str, str]:
    given = {field: getattr(options, name) for field, name in _OPTIONS.items()}
    return {field: text for field, text in given.items() if text is not None}
