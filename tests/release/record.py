"""Keep what a release answers and stores: `python -m tests.release.record ARCHIVE`.

Run it in a checkout of that release, into which this folder has been copied. An archive is never
written anew: it stands for the programs and the data that users have.
"""

import contextlib
import io
import json
import secrets
import shutil
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from tests.networks import network, save
from tests.release import cases
from tests.servers import GUNICORN, LOCAL, serving, wait_until
from tests.visitor import Visitor

_SMALL_FILES = {
    "edges.csv": "from,to\nG0,G1\nG1,G2\nG2,G3\nG5,G6\nG6,G7\n",
    "dates.csv": "date,A\n01/02/2003,1\n02/02/2003,7\n03/02/2003,2\n",
    "commas.csv": "date;A\n2003-01-01;1,234\n2003-01-02;2,345\n",
    "dashes.csv": "date,A\n2003-01-01,-\n2003-01-02,4\n",
    "twice.csv": "station,date,value\nA,2003-01-01,1\nA,2003-01-01,5\nA,2003-01-02,2\n",
    "columns.csv": "station,date,rain,flow\nA,2003-01-01,1,30\nA,2003-01-02,2,40\n",
    "cyrillic.csv": "date,Сочи\n2003-01-01,1\n2003-01-02,2\n",
    "named.csv": "date,Berg\n2003-01-01,1\n2003-01-02,2\n",
    "namesakes.csv": "station,name,lon,lat\nB1,Berg,8,48\nB2,Berg,11,50\n",
}
_HELPED = ("tailfuse", "tailfuse-app")
_HELPED += tuple(f"tailfuse {name}" for name in ("fit", "inspect", "validate", "study"))


def write_inputs(folder):
    records = network(7, stations=10)
    values = records.values.copy()
    values[9, 150:] = np.nan
    observations, stations = save(replace(records, values=values), folder)
    observations.rename(folder / "rain.csv")
    sites = pd.read_csv(stations)
    sites.rename(columns={"lon": "lat", "lat": "lon"}).to_csv(folder / "swapped.csv", index=False)
    projected = {"station": sites["station"], "x": 5e5 + 1e4 * sites.index, "y": 5.3e6}
    pd.DataFrame(projected).to_csv(folder / "projected.csv", index=False)
    for name, text in _SMALL_FILES.items():
        (folder / name).write_bytes(text.encode("cp1251"))


def store_project(visitor, inputs):
    """With edits of every kind, a scenario and a validation. Returns what the server then says."""
    dataset = visitor.load(*(inputs / name for name in ("rain.csv", "stations.csv", "edges.csv")))
    edits = [
        {"kind": "station", "station": "G8"},
        {"kind": "values", "station": "*", "dates": ["2001-01-05"], "why": "storm"},
        {"kind": "cut", "station": "G0", "other": "G1"},
        {"kind": "add", "station": "G0", "other": "G3"},
        {"kind": "alone", "station": "G6"},
    ]
    settings = {"decluster": 1, "confidence": 0.9, "return_period": 20, "years": [2000, 2009]}
    states = (
        {"dataset": dataset, "months": [11, 8], "settings": settings, "edits": edits},
        {"dataset": dataset, "use_edges": True, "settings": {"quantile": 0.97}},
    )
    current, rivers = (visitor.fit(state)["fit"] for state in states)
    job = visitor.start_validation(current)
    wait_until(lambda: visitor.validation(job)[0] == "done", "it is validated")
    project = {
        "name": "Süd",
        "current": current,
        "scenarios": [{"name": "Rivers", "summary": "Along the rivers", "state": rivers}],
        "report_stations": ["G1"],
        "validation": job,
    }
    sent = {"project": project, "revision": secrets.token_hex(16), "known": []}
    visitor.ask("PUT", f"projects/{secrets.token_hex(16)}", json=sent).raise_for_status()
    wanted = {"project": project, "fit": current, "ending": ".tailfuse"}
    (inputs / "saved.tailfuse").write_bytes(visitor.ask("POST", "export", json=wanted).content)
    return stored_answers(visitor)


def stored_answers(visitor):
    saved = visitor.open()["saved"]
    project = saved["project"]
    states = project["current"], project["scenarios"][0]["state"]
    report = {"project": project, "fit": project["current"], "ending": ".html"}
    shown = visitor.call("validated.data", {"validation-job.data": project["validation"]})
    verdict = shown["validation-result"]["children"][0]["props"]["children"]
    read_again = visitor.call(
        "reading.data",
        {"read-again.n_clicks": 1, "dataset.data": states[0]["dataset"], "read-unit.value": "in"},
    )["reading"]["data"]
    in_inches = visitor.export({"dataset": read_again["dataset"]}, ".csv").content
    return {
        "saved": saved,
        "tables": [cases.table(visitor.table(state)) for state in states],
        "verdict": verdict,
        "verdict in report": verdict in visitor.ask("POST", "export", json=report).text,
        "uploads read again": cases.table(pd.read_csv(io.BytesIO(in_inches))),
    }


def main(archive):
    with tempfile.TemporaryDirectory() as name:
        root, answers = Path(name) / "kept", {}
        inputs, folder = root / "inputs", root / "folder"
        inputs.mkdir(parents=True)
        write_inputs(inputs)
        with serving(LOCAL, folder) as url:
            answers["local"] = store_project(Visitor(url), inputs)
        with serving(GUNICORN, folder) as url:
            visitor = Visitor(url)
            answers["hosted"] = store_project(visitor, inputs)
            answers["cookies"] = visitor.http.cookies.get_dict()
            answers["health"] = dict.fromkeys(visitor.ask("GET", "health").json())
        with contextlib.chdir(shutil.copytree(inputs, Path(name) / "scratch")):
            answers["commands"] = {command: cases.run(command) for command in cases.COMMANDS}
            answers["python"] = cases.python_answers()
        answers["flags"] = {command: cases.flags(command) for command in _HELPED}
        answers["signatures"] = cases.signatures()
        (root / "answers.json").write_text(json.dumps(answers))
        shutil.make_archive(str(archive.with_suffix("")), "zip", root)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
