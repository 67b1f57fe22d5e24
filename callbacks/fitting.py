"""Fit what the controls ask for. A failure leaves the last good result in place."""

import logging
from typing import Any

from dash import Dash, Input, Output, State, no_update

from callbacks.state import shown_result, with_choices
from gfl_core import InputError, explanation
from gfl_core.analysis import fit_model
from gfl_core.messages import counted
from gfl_core.model import Model
from gfl_core.workspace.jobs import Cancelled, tracked
from gfl_core.workspace.requests import DEMO, Request, dataset_of, resolve
from layouts.map_view import DEFAULT_LAYER, layer_options
from layouts.sidebar import EFFECTS, cutoff_range, effects, lowest_penalty_power
from layouts.status import headline, note_list
from layouts.wording import station_title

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


def refit(request: Request, last_fit: Request | None, layer: str) -> dict[str, Any]:
    job = request.pop("job")
    unchanged: dict[str, Any] = dict.fromkeys(_OUTPUTS, no_update)
    unchanged["no_use_retrying"] = False
    try:
        with tracked(job) as progress:
            model = fit_model(*resolve(request), progress)
        changes = _result(request, model, job)
        if not last_fit or last_fit["dataset"] != request["dataset"]:
            changes |= _dataset(request["dataset"], layer)
        return unchanged | changes
    except InputError as error:
        problem = str(error)
        unchanged["no_use_retrying"] = True
    except Cancelled:
        problem = "The fit was cancelled."
    except Exception:
        _log.exception("The fit failed for %s", request)
        problem = "The fit failed through a fault in TailFuse; the server's log has the details."
    if not last_fit:
        unchanged["headline"] = "No result yet."
    return unchanged | {"answer": {"job": job}, "failure": problem, "worked": False}


def _result(request: Request, model: Model, job: str) -> dict[str, Any]:
    fit = with_choices(request, model)
    levels = shown_result(fit)[1]["return_level"].to_numpy()
    return {
        "fit": fit,
        "headline": headline(explanation.summary(model, levels), request["dataset"] == DEMO),
        "notes": note_list(explanation.notes(model), model.clustering.window),
        **effects(model),
        "answer": {
            "job": job,
            "cutoffRange": cutoff_range(model),
            "lowestPower": lowest_penalty_power(model),
            **fit["chosen"],
        },
        "failure": "",
        "worked": True,
    }


def _dataset(dataset_id: str, layer: str) -> dict[str, Any]:
    dataset, synthetic = dataset_of(dataset_id), dataset_id == DEMO
    records = dataset.records
    years = f"{records.dates[0].item().year}–{records.dates[-1].item().year}"
    size = counted(len(records.ids), "synthetic gauge" if synthetic else "station")
    stations = [
        {"value": station, "label": station_title(station, name)}
        for station, name in zip(records.ids, records.names, strict=True)
    ]
    return {
        "size": f"{size}, {years}",
        "stations": stations,
        "stations_to_pick": stations,
        "stations_to_exclude": stations,
        "layers": layer_options(synthetic),
        "layer": DEFAULT_LAYER if layer == "truth" and not synthetic else no_update,
        "fixed_unit": records.unit is not None,
        "no_edges": dataset.edges is None,
    }
