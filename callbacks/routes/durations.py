"""The panel's durations at a place or gauge: curves and table, rarity, and a design storm."""

from typing import Annotated, Any, Literal

from flask import Blueprint, Response, request
from pydantic import Field

from callbacks.routes.answers import json_answer
from callbacks.visitors import home
from gfl_core.records.durations import parse_duration
from gfl_core.results.depth_units import checked_unit
from gfl_core.support.messages import InputError
from gfl_core.workspace.documents import Document, State
from gfl_core.workspace.states import asked_duration, boundary_for
from gfl_core.workspace.store import dataset_of
from gfl_core.workspace.storm_orders import Spot, StormOrder, atlas_and_spot, storm_for
from layouts.duration_panel import depths_part, duration_choices, rarity_part
from layouts.storm_panel import storm_part, storm_steps_offered

routes = Blueprint("durations", __name__)
_Typed = Annotated[str, Field(max_length=40)]


class _Wanted(Document):
    """`duration` is None for the one that the map shows. `asked` is a depth or a date, as typed."""

    state: State
    spot: Spot
    part: Literal["depths", "rarity", "storm"]
    unit: _Typed = "mm"
    bound: Literal["return_level", "lower", "upper"] = "return_level"
    asked: _Typed = ""
    duration: _Typed | None = None
    step: _Typed | None = None
    pattern: _Typed = "blocks"
    peak: float | None = None


@routes.post("/durations")
def durations() -> Response:
    """The choices come with a refusal too, so that another can be made."""
    wanted = _Wanted.model_validate(request.json)
    state, dataset = wanted.state, dataset_of(home(), wanted.state.dataset)
    atlas, spot = atlas_and_spot(dataset, state, wanted.spot)
    unit = checked_unit(wanted.unit) or "mm"
    shown = asked_duration(atlas.result, state) or atlas.ladder.fitted
    offered = duration_choices(atlas, for_storm=wanted.part == "storm")
    # The choices made for one network or part may not suit the next.
    duration = parse_duration(wanted.duration) if wanted.duration in offered else shown
    if str(duration) not in offered:
        duration = duration._replace(in_days=False)
    answer: dict[str, Any] = {"durations": offered, "duration": str(duration)}
    try:
        if wanted.part == "depths":
            answer |= depths_part(atlas, spot, boundary_for(dataset, state), unit, wanted.bound)
        elif wanted.part == "rarity":
            answer |= rarity_part(atlas, spot, wanted.asked, duration, unit.removesuffix("/h"))
        else:
            steps = storm_steps_offered(atlas, duration)
            step = wanted.step if wanted.step in steps else next(iter(steps))
            answer |= {"steps": steps, "step": step}
            order = StormOrder(
                spot=wanted.spot,
                duration=str(duration),
                step=str(step),
                pattern=wanted.pattern,
                peak=wanted.peak,
                unit=unit.removesuffix("/h"),
            )
            answer |= storm_part(
                storm_for(dataset, state, order), order.model_dump(), dataset.synthetic
            )
    except InputError as error:
        answer["error"] = str(error)
    return json_answer(answer)
