"""What is asked of every release. This file uses only what docs/interface.md promises."""

import contextlib
import dataclasses
import inspect
import io
import json
import pkgutil
import re
import shlex
import sys
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pyogrio
from PIL import Image

import gfl_core
from tests.servers import ROOT

_NETWORK = "rain.csv --stations stations.csv --unit mm"
_FIT = f"fit {_NETWORK}"
_FIXED = f"{_FIT} --quantile 0.97 --cutoff 0.5 --lambda 0.1"
_VALIDATE = f"validate {_NETWORK} --quantile 0.96 --halvings 3 --seed 4"
_LAYERS = ("level", "lower", "upper", "width", "shape", "groups", "change", "threshold")

COMMANDS = [
    "fit rain.csv",
    _FIT,
    *(
        f"{_FIT} {options}"
        for options in (
            "--years 2001-2008 --months 11-8",
            "--months 6,7,9 --events-per-year 6",
            "--leave-out G1 --leave-out G2 --leave-out-value G3@2001-05-03",
            "--leave-out-value *@2003-01-01 --events-per-year auto --decluster 2",
            "--exceedances 60 --min-exceedances 10",
            "--threshold 25",
            "--threshold auto --cutoff auto --lambda auto",
            "--graph chi --chi-level 0.95",
            "--graph partners --cutoff 0.9",
            "--graph nearest --neighbours 2",
            "--graph distance --distance 40",
            "--graph homogeneity --delta 0.05",
            "--graph homogeneity --links 5",
            "--edges edges.csv",
            "--cut-link G0,G1 --add-link G0,G8 --keep-alone G4",
            "--weights mcp --a 4",
            "--weights scad --reweight --lambda 0.05",
            "--weights adaptive",
            "--weights none --solver cuts",
        )
    ),
    *(
        f"{_FIXED} {options}"
        for options in (
            "--solver admm",
            "--interval paper",
            "--interval adjusted --confidence 0.8 --return-period 200",
            "--return-period 0.05",
            *(f"--table {name}" for name in ("stations", "design", "groups", "links")),
            "--how-rare 70",
            "--how-rare 70 --interval paper",
            *(f"--out levels.{ending}" for ending in ("csv", "xlsx", "gpkg", "geojson", "png")),
            *(f"--figure {name} --out map.svg" for name in _LAYERS),
            "--figure curve --show-station G3 --out curve.png",
            "--show-station G3 --show-station G5 --out report.html",
        )
    ),
    "fit saved.tailfuse",
    "fit saved.tailfuse --scenario Rivers",
    "fit saved.tailfuse --return-period 10",
    "fit saved.tailfuse --exceedances 50 --lambda auto --leave-out G0",
    f"inspect {_NETWORK}",
    "inspect saved.tailfuse --out overview.csv",
    "inspect rain.csv --unit in --missing 0.1",
    "inspect rain.csv --stations swapped.csv --swap-coordinates",
    "inspect rain.csv --stations projected.csv --epsg 25832",
    "inspect dates.csv --date-order dmy",
    "inspect commas.csv --decimal comma",
    "inspect dashes.csv --dash zero",
    "inspect twice.csv --conflicts last",
    "inspect columns.csv --column flow",
    "inspect cyrillic.csv --encoding cp1251",
    "inspect named.csv --stations namesakes.csv --match Berg=B2",
    _VALIDATE,
    f"{_VALIDATE} --table groups",
    f"{_VALIDATE} --table stations --out checks.csv",
    "validate saved.tailfuse --halvings 2 --table methods --out report.html",
    "study --design main --design homogeneity --replications 2 --seed 3 --workers 1",
    "study --design large --design mixed --replications 2 --workers 1 --out study.csv",
    # Refusals.
    f"{_FIT} --threshold 1e6",
    f"{_FIT} --months 13",
    f"{_FIT} --neighbours 2",
    f"{_FIT} --out levels.txt",
    "fit absent.csv",
    "inspect dates.csv",
]
_MOST_ROWS = 70


def run(command):
    """In the folder of the inputs. Notes and refusals may be reworded, so they are not kept."""
    arguments = shlex.split(command)
    status, output, messages = _tailfuse(arguments)
    if status:
        return {"status": status, "output": output, "lines": len(messages)}
    answer = {"status": status}
    if arguments[0] == "fit":
        answer["said"] = [line for line in messages if not re.match("Warning: |Note: ", line)]
    if "--out" in arguments:
        return answer | {"output": output, "file": read_export(Path(arguments[-1]))}
    return answer | {"table": table(pd.read_csv(io.StringIO(output)))}


def flags(command):
    return sorted(set(re.findall(r"--[a-z][a-z-]*[a-z]\b|--a\b", _help(command))))


def _help(command):
    if command != "tailfuse-app":
        return _tailfuse([*command.split()[1:], "--help"])[1]
    return _call(command, ["--help"])[1]


def _tailfuse(arguments):
    return _call("tailfuse", arguments)


def _call(script, arguments):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    main = pkgutil.resolve_name(project["scripts"][script])
    output, messages = io.TextIOWrapper(io.BytesIO(), "utf-8"), io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(messages):
        try:
            status = main(arguments)
        except SystemExit as stop:
            status = stop.code
        sys.stdout.flush()
    return status, output.buffer.getvalue().decode(), messages.getvalue().splitlines()


def table(frame):
    """A long table is thinned out."""
    rows = frame.iloc[:: 1 if len(frame) <= _MOST_ROWS else 97]
    cells = rows.astype(object).where(rows.notna(), None).to_dict("list")
    return {"columns": list(frame.columns), "length": len(frame), "cells": cells}


def read_export(path):
    if path.suffix == ".csv":
        return table(pd.read_csv(path))
    if path.suffix == ".xlsx":
        sheets = pd.read_excel(path, sheet_name=None, engine="openpyxl")
        settings = dict(sheets.pop("settings").to_numpy())
        exact = {name: value for name, value in settings.items() if "." in name}
        return {"settings": exact, **{name: table(sheet) for name, sheet in sheets.items()}}
    if path.suffix == ".gpkg":
        metadata = pyogrio.read_info(path, "stations")["dataset_metadata"]
        layers = {name: _features(path, name) for name in ("stations", "links")}
        return layers | {name: json.loads(metadata[name]) for name in ("settings", "chosen")}
    if path.suffix == ".geojson":
        return {"stations": _features(path), **_metadata(json.loads(path.read_text())["tailfuse"])}
    if path.suffix == ".png":
        with Image.open(path) as picture:
            return _metadata(json.loads(picture.info["Description"]))
    if path.suffix == ".svg":
        return _metadata(json.loads(ElementTree.parse(path).find(".//{*}description").text))
    return {"levels": re.search(r"levels run from \S+ to \S+ mm", path.read_text("utf-8"))[0]}


def _features(path, layer=None):
    frame = pyogrio.read_dataframe(path, layer=layer)
    corners = frame.geometry.bounds.to_numpy().tolist()
    return {"crs": frame.crs.to_epsg(), "corners": corners, **table(frame.drop(columns="geometry"))}


def _metadata(metadata):
    kept = {name: metadata[name] for name in ("unit", "command", "settings", "chosen")}
    if "stations" in metadata:
        kept["parameters"] = table(pd.read_csv(io.StringIO(metadata["stations"])))
    return kept


def signatures():
    """Each public callable's parameters, in order, with their kind and default."""
    named = {name: getattr(gfl_core, name) for name in gfl_core.__all__}
    methods = ("to_frame", "to_geodataframe", "design_table", "how_rare", "export")
    named |= {f"Result.{name}": getattr(gfl_core.Result, name) for name in methods}
    return {
        name: [
            [each.name, each.kind.name, repr(each.default)]
            for each in inspect.signature(thing).parameters.values()
        ]
        for name, thing in named.items()
        if name not in ("InputError", "Result")
    }


def python_answers():
    records = gfl_core.read_records("rain.csv", stations="stations.csv", unit="in", missing=[0.1])
    edges = gfl_core.read_edges("edges.csv", records)
    steps = []
    automatic = gfl_core.analyse(records, progress=lambda *step: steps.append(step))
    listed = gfl_core.analyse(records, gfl_core.Settings(edges=edges, quantile=0.97))
    automatic.export("python.png", stations=["G2"], figure="curve")
    validation = gfl_core.validate(records, listed.settings, halvings=2, seed=1, progress=None)
    try:
        gfl_core.read_records("dates.csv")
    except gfl_core.Question as question:
        asked = [question.option, list(question.choices)]
    return {
        "records": _records(records),
        "edges": edges,
        "automatic": _result(automatic),
        "listed": _result(listed),
        "progress": bool(steps) and all(0 <= done <= total for done, total in steps),
        "other period": table(automatic.to_frame(10)),
        "points": automatic.to_geodataframe(return_period=100).geometry.x.tolist(),
        "design": table(automatic.design_table([3, 30])),
        "rarity": table(automatic.how_rare(1500)),
        "export": read_export(Path("python.png")),
        "validation": {
            **{
                name: table(getattr(validation, name)) for name in ("methods", "groups", "stations")
            },
            "verdict": validation.verdict,
            "plain": dict.fromkeys(validation.to_dict()),
        },
        "projects": [
            {"records": _records(stored), "result": _result(gfl_core.analyse(stored, settings))}
            for stored, settings in (
                gfl_core.read_project("saved.tailfuse"),
                gfl_core.read_project("saved.tailfuse", scenario="Rivers"),
            )
        ],
        "question": asked,
        "errors": [
            issubclass(gfl_core.Question, gfl_core.InputError),
            issubclass(gfl_core.InputError, ValueError),
        ],
    }


def _records(records):
    return {
        **{name: getattr(records, name) for name in ("ids", "names", "unit", "dropped")},
        "dates": records.dates[[0, -1]].astype(str).tolist(),
        "totals": pd.DataFrame(records.values).sum(axis=1).tolist(),
        "places": [records.lon.tolist(), records.lat.tolist()],
        "notes": _notes(records.notes),
    }


def _result(result):
    facts = ("summary", "events_per_year", "cutoff", "penalty", "link_count", "group_count", "bic")
    return {
        **{name: getattr(result, name) for name in facts},
        "settings": dataclasses.asdict(result.settings),
        "notes": _notes(result.notes),
        "table": table(result.to_frame()),
    }


def _notes(notes):
    return {note.code: note.level for note in notes if note.text}
