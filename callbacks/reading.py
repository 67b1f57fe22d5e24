"""Read uploaded files, asking where they are ambiguous. Until that works, the loaded data stay."""

import logging
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, no_update

from callbacks.routes.projects import as_json
from callbacks.visitors import home
from gfl_core import InputError
from gfl_core.reading.batches import BatchQuestion
from gfl_core.support.messages import counted
from gfl_core.workspace.datasets import Plan
from gfl_core.workspace.importing import import_project, name_for
from gfl_core.workspace.project_file import check_alone, is_project_file, read_project_file
from gfl_core.workspace.store import save_dataset
from gfl_core.workspace.uploads import (
    answered,
    discard_upload,
    files_of,
    first_lines,
    plan_of,
    read_plan,
)
from layouts.data_view import CORRECTIONS, blank_answer
from layouts.questions import choices

_log = logging.getLogger(__name__)
_OUTPUTS = {
    "outcome": Output("reading", "data"),
    "pending": Output("pending", "data"),
    "no_question": Output("question", "hidden"),
    "problem": Output("question-text", "children"),
    "preview": Output("question-preview", "children"),
    "choices": Output("answer-choice", "data"),
    "choice": Output("answer-choice", "value"),
    "no_choices": Output("answer-choice-box", "hidden"),
    "no_text": Output("answer-text-box", "hidden"),
}


def register(app: Dash) -> None:
    buttons = ("answer-question", "drop-question", "read-again")
    app.callback(
        output=_OUTPUTS,
        inputs={
            "upload": Input("upload", "data"),
            "_clicks": [Input(name, "n_clicks") for name in buttons],
        },
        state={
            "dataset_id": State("dataset", "data"),
            "pending": State("pending", "data"),
            "answers": [State("answer-choice", "value"), State("answer-text", "value")],
            "form": {name: State(f"read-{name}", "value") for name in CORRECTIONS},
        },
        prevent_initial_call=True,
    )(read)
    app.callback(
        [Output(f"read-{name}", "value") for name in CORRECTIONS],
        Input("dataset", "data"),
        prevent_initial_call=True,
    )(fill_form)
    app.clientside_callback(
        ClientsideFunction("upload", "read"), Input("reading", "data"), prevent_initial_call=True
    )


def read(
    upload: dict[str, Any],
    _clicks: list[int],
    dataset_id: str,
    pending: dict[str, Any],
    answers: list[str | None],
    form: dict[str, str | None],
) -> dict[str, Any]:
    reply: dict[str, Any] = dict.fromkeys(_OUTPUTS, no_update) | {"no_question": True}
    loaded = plan_of(home(), dataset_id)
    plan, replacing = loaded, False
    try:
        if ctx.triggered_id == "upload":
            plan, replacing = (
                [*loaded, {"upload": upload["id"], "options": {}}],
                not upload["adding"],
            )
            if opened := _open_project(upload["id"]):
                return reply | opened
        elif ctx.triggered_id == "read-again":
            options = {"match": loaded[-1]["options"].get("match", []), **_from_form(form)}
            plan = [*loaded[:-1], {**loaded[-1], "options": options}]
        else:
            plan, replacing = pending["plan"], pending["replacing"]
            if ctx.triggered_id == "drop-question":
                raise InputError("The files were not read.")
            if answer := answers[0] if pending["has_choices"] else answers[1]:
                plan = answered(plan, pending["batch"], pending["option"], answer)
        return reply | _read(plan, replacing, loaded)
    except BatchQuestion as asked:
        return reply | _ask(asked, plan, replacing)
    except InputError as error:
        problem = str(error)
    except Exception:
        _log.exception("Reading an upload failed")
        problem = "Reading failed through a fault in TailFuse; the server's log has the details."
    if len(plan) > len(loaded):
        discard_upload(home(), plan[-1]["upload"])
    return reply | {"outcome": {"error": problem}}


def _read(plan: Plan, replacing: bool, loaded: Plan) -> dict[str, Any]:
    dataset = read_plan(home(), plan, replacing)
    records = dataset.records
    outcome = {
        "dataset": save_dataset(home(), dataset),
        "name": name_for(files_of(home(), plan[-1]["upload"]), dataset),
        "stations": counted(len(records.ids), "station"),
        "afresh": not loaded or len(dataset.plan) < len(plan),
        "corrected": len(plan) == len(loaded),
        "unit": records.unit,
        "edges": dataset.edges is not None,
        "located": bool(records.located.any()),
    }
    return {"outcome": outcome}


def _open_project(upload: str) -> dict[str, Any] | None:
    """None if the upload holds no project file."""
    files = files_of(home(), upload)
    if not any(is_project_file(file.path, file.name) for file in files):
        return None
    check_alone(len(files) > 1)
    saved, notes = import_project(home(), read_project_file(files[0].path, files[0].name))
    discard_upload(home(), upload)
    return {"outcome": {"saved": as_json(saved), "warning": " ".join(n.text for n in notes)}}


def fill_form(dataset_id: str) -> list[str | None]:
    """With the options that the last upload was read with."""
    options = (plan_of(home(), dataset_id) or [{"options": {}}])[-1]["options"]
    shown = {**options, "missing": " ".join(map(str, options.get("missing", [])))}
    return [
        "yes" if shown.get(name) is True else str(shown.get(name) or "") or blank_answer(name)
        for name in CORRECTIONS
    ]


def _ask(asked: BatchQuestion, plan: Plan, replacing: bool) -> dict[str, Any]:
    question = asked.question
    where = {"batch": asked.batch, "option": question.option, "has_choices": bool(question.choices)}
    return {
        "outcome": {"asking": True},
        "pending": {"plan": plan, "replacing": replacing, **where},
        "no_question": False,
        "problem": question.problem,
        "preview": first_lines(asked.file),
        "choices": choices(question),
        "choice": None,
        "no_choices": not question.choices,
        "no_text": bool(question.choices),
    }


def _from_form(form: dict[str, str | None]) -> dict[str, Any]:
    options: dict[str, Any] = {
        name: value.strip() for name, value in form.items() if value and value.strip()
    }
    try:
        options["missing"] = [float(code) for code in options.get("missing", "").split()]
        options["epsg"] = int(options["epsg"]) if "epsg" in options else None
    except ValueError:
        raise InputError(
            "Give the EPSG code and the missing-value codes as numbers, with blanks between."
        ) from None
    return options | {"swap_coordinates": "swap_coordinates" in options}
