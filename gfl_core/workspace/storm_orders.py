"""What the panel asks of the durations: where, and which design storm."""

from typing import Annotated

import numpy as np
from pydantic import Field

from gfl_core.records.durations import parse_duration
from gfl_core.records.places import Places
from gfl_core.results.atlas import AtlasResult
from gfl_core.results.atlas_table import Spots, single_spot
from gfl_core.results.design_storm import DesignStorm, StormChoice
from gfl_core.workspace.datasets import Dataset
from gfl_core.workspace.documents import Document, State
from gfl_core.workspace.states import atlas_for


class Spot(Document):
    """A gauge, or else a place."""

    station: str | None = None
    lon: Annotated[float, Field(ge=-360, le=360)] = 0
    lat: Annotated[float, Field(ge=-90, le=90)] = 0


class StormOrder(Document):
    spot: Spot
    duration: str
    step: str
    pattern: str
    peak: float | None
    unit: str


def atlas_and_spot(dataset: Dataset, state: State, spot: Spot) -> tuple[AtlasResult, Spots]:
    atlas = atlas_for(dataset, state, for_durations=True)
    place = Places(("here",), np.array([spot.lon]), np.array([spot.lat]))
    return atlas, single_spot(atlas, place if spot.station is None else None, spot.station)


def storm_for(dataset: Dataset, state: State, order: StormOrder) -> DesignStorm:
    """Of the state's return period."""
    atlas, spot = atlas_and_spot(dataset, state, order.spot)
    duration, step = parse_duration(order.duration), parse_duration(order.step)
    period = atlas.result.settings.return_period
    choice = StormChoice(duration, period, step, order.pattern, order.peak, order.unit)
    return DesignStorm(atlas, spot, choice)
