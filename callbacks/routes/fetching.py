"""Listing and fetching an archive's gauges, for assets/fetching.mjs.

What fetches is imported when it is first used, so that the page starts no slower for it.
"""

from contextlib import suppress
from typing import Annotated, Any

from flask import Blueprint, Response, request
from pydantic import Field

from callbacks.routes.answers import json_answer
from callbacks.routes.projects import Token
from callbacks.visitors import home
from gfl_core import InputError
from gfl_core.fetching.archives import archive_named, archive_names
from gfl_core.fetching.examples import EXAMPLES
from gfl_core.fetching.region import box_around, box_around_gauges, towns_meant
from gfl_core.workspace.documents import Document, State
from gfl_core.workspace.fetch_orders import Order, records_to_join
from gfl_core.workspace.jobs.kinds import FETCH
from gfl_core.workspace.jobs.progress import Cancelled, Job, tracked
from gfl_core.workspace.jobs.queue import cancel_job, outcome, start_job
from gfl_core.workspace.store import dataset_of
from layouts.fetch_view import fetch_window, listing_parts, map_layout
from layouts.figures.basemap import main_map_style

routes = Blueprint("fetching", __name__, url_prefix="/fetching")


class _Town(Document):
    text: Annotated[str, Field(max_length=200)]


class _ToList(Document):
    order: Order
    refresh: bool
    job: Token


@routes.post("/window")
def window() -> Response:
    """It contacts nobody. The frame starts around the open project, if that is real."""
    archives = {name: archive_named(name) for name in archive_names()}
    state, box = State.model_validate(request.json), next(iter(EXAMPLES.values())).box
    try:
        dataset = dataset_of(home(), state.dataset)
        records = dataset.records
        if not dataset.synthetic and records.located.any():
            box = box_around_gauges(records)
        records_to_join(dataset, state)
        cannot_join = ""
    except InputError as error:
        cannot_join = str(error)
    layout = map_layout(main_map_style("outline"))
    examples = {name: {"name": own.title, "box": list(own.box)} for name, own in EXAMPLES.items()}
    parts = fetch_window(archives, cannot_join)
    return json_answer({"parts": parts, "layout": layout, "box": list(box), "examples": examples})


@routes.post("/towns")
def towns() -> dict[str, Any]:
    found = towns_meant(_Town.model_validate(request.json).text)
    return {"towns": [{"name": town.name, "box": box_around(town.lon, town.lat)} for town in found]}


@routes.post("/list")
def list_gauges() -> Response:
    from gfl_core.workspace.fetching import check_order, listing_of

    asked, obstacle = _ToList.model_validate(request.json), ""
    with suppress(Cancelled), tracked(Job(home(), asked.job)) as progress:
        listing = listing_of(home(), asked.order, asked.refresh, progress)
        try:
            check_order(home(), listing)
        except InputError as error:
            obstacle = str(error)
        return json_answer(listing_parts(listing, obstacle))
    raise InputError("The listing was cancelled. What has come is kept for the next try.")


@routes.post("/jobs")
def start() -> dict[str, str]:
    order = Order.model_validate(request.json)
    archive_named(order.archive)  # So that a refusal needs no job.
    return {"job": start_job(home(), FETCH, order.model_dump_json())}


@routes.get("/jobs/<job_id>")
def follow(job_id: str) -> dict[str, Any]:
    return outcome(home(), FETCH, job_id)


@routes.delete("/jobs/<job_id>")
def cancel(job_id: str) -> dict[str, Any]:
    cancel_job(home(), job_id)
    return {}
