"""The fit and its map, in one answer. A slider waits for this, so it does not go through Dash."""

import logging
import math
from typing import Annotated, Any

from flask import Blueprint, Response, request
from pydantic import Field

from callbacks.map_layers import shown_on_map
from callbacks.routes.answers import json_answer
from callbacks.visitors import home
from gfl_core.records.durations import Duration
from gfl_core.records.model import year_span
from gfl_core.records.rain_or_flow import is_rain
from gfl_core.records.units import UNITS
from gfl_core.results.atlas import atlas_obstacle
from gfl_core.results.maps.group_colours import NO_COLOUR, PALETTE, station_colours
from gfl_core.results.maps.layers import SURFACE_COLUMNS
from gfl_core.results.maps.storm_layer import STORM
from gfl_core.results.result import FitResult
from gfl_core.results.words.duration_notes import duration_notes, joined_notes
from gfl_core.support.messages import InputError, counted, station_title
from gfl_core.workspace.datasets import Dataset
from gfl_core.workspace.documents import Document, State
from gfl_core.workspace.jobs.progress import Cancelled, Job, tracked
from gfl_core.workspace.states import (
    asked_duration,
    records_in,
    result_for,
    shown_result_for,
    with_choices,
)
from gfl_core.workspace.store import DEMO, dataset_of
from layouts.duration_controls import duration_effects, duration_offers
from layouts.figures.basemap import main_map_style
from layouts.figures.network_map import MapChoices, empty_map, network_map
from layouts.figures.parts import in_parts
from layouts.map_view import DEFAULT_LAYER, caption, layer_options
from layouts.notes import folded_notes, for_the_screen
from layouts.sidebar import effects
from layouts.status import headline

routes = Blueprint("fitting", __name__)
_log = logging.getLogger(__name__)


class _MapWanted(Document):
    """`colours` are the groups' last. `have` names parts of a scene that need no sending."""

    layer: str = DEFAULT_LAYER
    basemap: str = "outline"
    links: bool = False
    side_by_side: bool = False
    atlas: bool = False
    station: str | None = None
    colours: list[Annotated[int, Field(ge=NO_COLOUR, lt=len(PALETTE))]] | None = None
    have: frozenset[str] = frozenset()


class _Wanted(Document):
    """`shown` is the data set whose stations the page lists already."""

    state: State
    job: str = ""
    shown: str | None = None
    map: _MapWanted | None = None


@routes.post("/fit")
def fit() -> Response:
    wanted = _Wanted.model_validate(request.json)
    try:
        return json_answer(_fit(wanted))
    except InputError as error:
        problem = for_the_screen(str(error))
        return json_answer({"error": problem, "final": True, **_controls(wanted.state)})
    except Cancelled:
        return json_answer({"error": "The fit was cancelled."})
    except MemoryError:
        return json_answer(
            {"error": "The server ran out of memory. Try again, or use fewer stations."}
        )
    except Exception:
        _log.exception("A fit failed")
        problem = "The fit failed through a fault in TailFuse; the server's log has the details."
        return json_answer({"error": problem})


@routes.post("/map")
def map_alone() -> Response:
    """For a state that has been fitted."""
    wanted = _Wanted.model_validate(request.json)
    return json_answer({"map": _map(dataset_of(home(), wanted.state.dataset), wanted)})


@routes.post("/ground")
def ground() -> Response:
    """The first map's ground, which needs no fit."""
    wanted = _Wanted.model_validate(request.json)
    records = dataset_of(home(), wanted.state.dataset).records
    if wanted.map is None or not records.located.any():
        return json_answer({})
    return json_answer({"scene": empty_map(records, main_map_style(wanted.map.basemap))})


def _fit(wanted: _Wanted) -> dict[str, Any]:
    state, dataset = wanted.state, dataset_of(home(), wanted.state.dataset)
    with tracked(Job(home(), wanted.job)) as progress:
        result = result_for(dataset, state, progress)
        # A newer request may have cancelled this one, whose answer would then go unread.
        if progress:
            progress(0, 1)
    summary, asked = shown_result_for(dataset, state).summary, asked_duration(result, state)
    all_effects = effects(result) | duration_effects(result)
    layer, drawn = _layer_and_map(dataset, wanted)
    texts = {
        "headline": headline(summary, dataset.synthetic),
        **{f"{name}-effect": text for name, text in all_effects.items()},
        **_notes(result, asked),
    }
    return {
        "fit": with_choices(state, result).model_dump(),
        "summary": summary,
        "texts": texts,
        "cutoffRange": result.diagnostics.cutoff_range,
        "lowestPower": round(math.log10(result.diagnostics.lowest_penalty)),
        **_controls(state),
        "layers": layer_options(result.model, state.dataset == DEMO, layer),
        "defaultLayer": DEFAULT_LAYER,
        "dataset": None if wanted.shown == state.dataset else _about(dataset),
        "map": drawn,
    }


def _notes(result: FitResult, asked: Duration | None) -> dict[str, Any]:
    """With the factor of the duration that is shown, and not of the fitted one."""
    notes = list(result.notes)
    if asked:
        notes = joined_notes(list(duration_notes(result.fit, [asked])), notes)
        notes.sort(key=lambda note: note.level != "warning")
    names = dict(zip(result.records.ids, result.records.names, strict=True))
    return folded_notes(notes, names, result.diagnostics.declustering_window)


def _controls(state: State) -> dict[str, Any]:
    """What decides which controls apply. A refused fit needs them most."""
    try:
        dataset = dataset_of(home(), state.dataset)
        stated = records_in(dataset, state.unit)
    except InputError:
        return {}
    records = dataset.records
    own_unit = "" if records.unit in (None, *UNITS) else records.unit
    return {
        "records": {
            "kind": records.kind,
            **duration_offers(records, state),
            "ownUnit": own_unit,
            # A warming that cannot apply stays in view, so that it can be taken back.
            "takesWarming": "warming" in state.settings or is_rain(stated),
        }
    }


def _about(dataset: Dataset) -> dict[str, Any]:
    records = dataset.records
    years = "–".join(year_span(records))
    size = counted(len(records.ids), "synthetic gauge" if dataset.synthetic else "station")
    return {
        "size": f"{size}, {years}",
        "stations": [
            {"value": station, "label": station_title(station, name)}
            for station, name in zip(records.ids, records.names, strict=True)
        ],
        "hasUnit": records.unit is not None,
        "hasEdges": dataset.edges is not None,
    }


def _layer_and_map(dataset: Dataset, wanted: _Wanted) -> tuple[str, dict[str, Any] | None]:
    """Other data, years or durations may lack the storm on the map. That must not fail the fit."""
    if wanted.map is None:
        return DEFAULT_LAYER, None
    try:
        return wanted.map.layer, _map(dataset, wanted)
    except InputError:
        if not wanted.map.layer.startswith(STORM):
            raise
    usual = wanted.map.model_copy(update={"layer": DEFAULT_LAYER})
    return DEFAULT_LAYER, _map(dataset, wanted.model_copy(update={"map": usual}))


def _map(dataset: Dataset, whole: _Wanted) -> dict[str, Any] | None:
    if (wanted := whole.map) is None:
        return None
    if not dataset.records.located.any():
        return {"caption": "", "paired": False}
    result, layer, table, _ = shown_on_map(dataset, whole.state, wanted.layer)
    surface = wanted.atlas and layer.column in SURFACE_COLUMNS and not atlas_obstacle(result)
    choices = MapChoices(
        layer,
        main_map_style(wanted.basemap),
        wanted.links,
        wanted.side_by_side,
        wanted.station,
        surface,
    )
    colours = station_colours(table, wanted.colours) if layer.column == "group" else None
    scene, parts = in_parts(network_map(result, table, colours, choices), wanted.have)
    return {
        "scene": scene,
        "parts": parts,
        "colours": colours,
        "caption": caption(result, table, choices),
        "paired": bool(layer.pair),
    }
