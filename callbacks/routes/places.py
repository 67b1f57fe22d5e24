"""Finding a place, and the atlas there. A key or a click waits for these, so they bypass Dash."""

from typing import Annotated, Any

import numpy as np
import pandas as pd
from flask import Blueprint, Response, request
from pydantic import Field

from callbacks.routes.answers import json_answer
from callbacks.visitors import home
from gfl_core.records.places import Places
from gfl_core.records.towns import towns_within
from gfl_core.results.atlas import atlas_obstacle
from gfl_core.results.maps.search import search
from gfl_core.workspace.documents import Document, Id, State
from gfl_core.workspace.states import (
    asked_duration,
    atlas_for,
    boundary_for,
    result_for,
    shown_result_for,
)
from gfl_core.workspace.store import dataset_of
from layouts.place_panel import (
    atlas_details,
    further_estimate,
    levels_at,
    most_leaned_on,
    no_level,
    place_level,
    place_title,
)

routes = Blueprint("places", __name__)
# Enough to fill a large screen with names, after those that would overlap are dropped.
_MOST_TOWNS = 400


class _Place(Document):
    lon: Annotated[float, Field(ge=-360, le=360)]
    lat: Annotated[float, Field(ge=-90, le=90)]
    name: str | None = None


class _Search(Document):
    dataset: Id
    text: Annotated[str, Field(max_length=200)]
    sites: tuple[_Place, ...] = ()


class _View(Document):
    box: tuple[float, float, float, float]


class _AtPlace(Document):
    state: State
    place: _Place


class _AtGauge(Document):
    state: State
    station: str


@routes.post("/search")
def find() -> Response:
    wanted = _Search.model_validate(request.json)
    lon, lat = np.array([(site.lon, site.lat) for site in wanted.sites]).reshape(-1, 2).T
    sites = Places(tuple(site.name or "" for site in wanted.sites), lon, lat)
    records = dataset_of(home(), wanted.dataset).records
    return json_answer({"matches": search(wanted.text, records, sites)})


@routes.post("/towns")
def towns() -> Response:
    found = towns_within(*_View.model_validate(request.json).box).head(_MOST_TOWNS)
    return json_answer({"towns": found[["name", "lon", "lat"]].to_dict("records")})


@routes.post("/place")
def place() -> Response:
    """The panel's parts, and the gauges to mark on the map."""
    wanted = _AtPlace.model_validate(request.json)
    state, dataset = wanted.state, dataset_of(home(), wanted.state.dataset)
    lon, lat = wanted.place.lon, wanted.place.lat
    title = place_title(lon, lat, wanted.place.name or "")
    if obstacle := atlas_obstacle(result_for(dataset, state)):
        return json_answer({"head": [*title, no_level(obstacle)], "body": [], "leanedOn": []})
    atlas = atlas_for(dataset, state)
    levels = levels_at(
        atlas, lon, lat, boundary_for(dataset, state), asked_duration(atlas.result, state)
    )
    leaned_on = most_leaned_on(atlas, lon, lat)
    return json_answer({
        "head": [*title, *place_level(atlas, levels, shown_result_for(dataset, state))],
        "body": atlas_details(atlas, levels, leaned_on, "place-curve"),
        "leanedOn": _marks(leaned_on),
    })  # fmt: skip


@routes.post("/gauge-atlas")
def gauge_atlas() -> Response:
    """The line that follows a gauge's own headline. Empty where there is no atlas."""
    wanted = _AtGauge.model_validate(request.json)
    state, dataset = wanted.state, dataset_of(home(), wanted.state.dataset)
    result = result_for(dataset, state)
    records = result.records
    row = records.ids.index(wanted.station) if wanted.station in records.ids else None
    if row is None or not records.located[row] or atlas_obstacle(result):
        return json_answer({"line": "", "leanedOn": []})
    atlas, lon, lat = atlas_for(dataset, state), records.lon[row], records.lat[row]
    # For another duration, the headline is the atlas's already.
    line = (
        ""
        if asked_duration(result, state)
        else further_estimate(atlas, levels_at(atlas, lon, lat, None, None))
    )
    return json_answer({
        "line": line,
        "at": {"lon": lon, "lat": lat},
        "leanedOn": _marks(most_leaned_on(atlas, lon, lat)),
    })  # fmt: skip


def _marks(leaned_on: pd.DataFrame) -> Any:
    return leaned_on[["lon", "lat", "weight"]].to_dict("records")
