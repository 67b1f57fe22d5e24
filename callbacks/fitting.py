"""Fit what the controls ask for. A failure leaves the last good result in place."""

import logging
from typing import Any

from dash import Dash, Input, Output, State, no_update

from callbacks.state import Json
from callbacks.visitors import home
from gfl_core import InputError, explanation
from gfl_core.analysis import fit_model
from gfl_core.messages import counted, station_title
from gfl_core.model import Model
from gfl_core.table import current_table
from gfl_core.workspace import documents
from gfl_core.workspace.datasets import Dataset
from gfl_core.workspace.jobs import Cancelled, Job, tracked
from gfl_core.workspace.states import model_of, resolve, with_choices
from gfl_core.workspace.store import DEMO, dataset_of
from layouts.map_view import DEFAULT_LAYER, layer_options
from layouts.sidebar import EFFECTS, cutoff_range, effects, lowest_penalty_power
from layouts.status import headline, note_list

_log = logging.getLogger(__name__)
_RESULT = {
    "fit": Output("fit", "data"),
    "headline": Output("headline", "children"),
    "notes": Output("notes", "children"),
    **{name: Output(f"{name}-effect", "children") for name in EFFECTS},
}
_DATASET = {
    "size": Output("dataset-effect", "children"),
    "stations": Output("station", "data"),
    "stations_to_pick": Output("picked", "data"),
    "stations_to_exclude": Output("exclude-station", "data"),
    "stations_to_report": Output("report-stations", "data"),
    "layers": Output("layer", "data"),
    "layer": Output("layer", "value"),
    "fixed_unit": Output("unit", "disabled"),
    "no_edges": Output("edge-choice", "hidden"),
}
_OUTCOME = {
    "answer": Output("answer", "data"),
    "failure": Output("failure-text", "children"),
    "worked": Output("failure", "hidden"),
    "no_use_retrying": Output("retry", "hidden"),
}
_OUTPUTS = _RESULT | _DATASET | _OUTCOME


def register(app: Dash) -> None:
    app.callback(
        output=_OUTPUTS,
        inputs=[Input("request", "data")],
        state=[State("fit", "data"), State("layer", "value")],
        prevent_initial_call=True,
    )(refit)


def refit(request: Json, last_fit: Json | None, layer: str) -> dict[str, Any]:
    job = request["job"]
    unchanged: dict[str, Any] = dict.fromkeys(_OUTPUTS, no_update)
    unchanged["no_use_retrying"] = False
    try:
        state = documents.State.model_validate(request["state"])
        dataset = dataset_of(home(), state.dataset)
        with tracked(Job(home(), job)) as progress:
            fit = with_choices(state, fit_model(*resolve(dataset, state), progress))
        changes = _result(fit, model_of(dataset, fit), dataset.synthetic, job)
        if not last_fit or last_fit["dataset"] != state.dataset:
            changes |= _dataset(dataset, state.dataset == DEMO, layer)
        return unchanged | changes
    except InputError as error:
        problem = str(error)
        unchanged["no_use_retrying"] = True
    except Cancelled:
        problem = "The fit was cancelled."
    except Exception:
        _log.exception("A fit failed")
        problem = "The fit failed through a fault in TailFuse; the server's log has the details."
    if not last_fit:
        unchanged["headline"] = "No result yet."
    return unchanged | {"answer": {"job": job}, "failure": problem, "worked": False}


def _result(fit: documents.State, model: Model, synthetic: bool, job: str) -> dict[str, Any]:
    summary = explanation.summary(model, current_table(model)["return_level"].to_numpy())
    return {
        "fit": fit.model_dump(),
        "headline": headline(summary, synthetic),
        "notes": note_list(explanation.notes(model), model.clustering.window),
        **effects(model),
        "answer": {
            "job": job,
            "cutoffRange": cutoff_range(model),
            "lowestPower": lowest_penalty_power(model),
            "summary": summary,
            **fit.chosen,
        },
        "failure": "",
        "worked": True,
    }


def _dataset(dataset: Dataset, truth_is_known: bool, layer: str) -> dict[str, Any]:
    records = dataset.records
    years = f"{records.dates[0].item().year}–{records.dates[-1].item().year}"
    size = counted(len(records.ids), "synthetic gauge" if dataset.synthetic else "station")
    stations = [
        {"value": station, "label": station_title(station, name)}
        for station, name in zip(records.ids, records.names, strict=True)
    ]
    return {
        "size": f"{size}, {years}",
        "stations": stations,
        "stations_to_pick": stations,
        "stations_to_exclude": stations,
        "stations_to_report": stations,
        "layers": layer_options(truth_is_known),
        "layer": DEFAULT_LAYER if layer == "truth" and not truth_is_known else no_update,
        "fixed_unit": records.unit is not None,
        "no_edges": dataset.edges is None,
    }
