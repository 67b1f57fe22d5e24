"""The layer that a request names, and what it is drawn from."""

from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from gfl_core.records.durations import Duration
from gfl_core.results.maps.layers import (
    LAYERS,
    LEVEL_COLUMNS,
    Layer,
    layer_names,
    with_layer_columns,
)
from gfl_core.results.maps.storm_layer import STORM, storm_layer
from gfl_core.results.result import FitResult
from gfl_core.simulation.demo import true_levels
from gfl_core.workspace.datasets import Dataset
from gfl_core.workspace.documents import State
from gfl_core.workspace.kept_demo import kept_demo
from gfl_core.workspace.states import asked_duration, atlas_for, result_for, shown_result_for
from gfl_core.workspace.store import DEMO
from layouts.map_view import DEFAULT_LAYER


class Shown(NamedTuple):
    """`duration` is that of the levels, if it is not the fitted one."""

    result: FitResult
    layer: Layer
    table: pd.DataFrame
    duration: Duration | None


def shown_on_map(dataset: Dataset, state: State, name: str) -> Shown:
    """The default takes the place of a layer that these data lack."""
    fitted, result = result_for(dataset, state), shown_result_for(dataset, state)
    asked = asked_duration(fitted, state)
    if name.startswith(STORM) and (duration := asked or fitted.duration):
        atlas = atlas_for(dataset, state, for_durations=True)
        return Shown(result, *storm_layer(atlas, name, duration, result.mapped_stations), asked)
    known = layer_names(result.model, state.dataset == DEMO)
    layer = LAYERS[name if name in known else DEFAULT_LAYER]
    if asked and layer.column in LEVEL_COLUMNS:
        return Shown(
            result, replace(layer, pair=()), with_layer_columns(result.mapped_stations), asked
        )
    if asked:
        layer = replace(
            layer, caption=f"Of the fit, which is at {fitted.duration}. {layer.caption}"
        )
    table = with_layer_columns(fitted.stations)
    if layer.column == "true_shape":
        table["true_shape"] = kept_demo().true_shapes
    if layer.column == "true_level":
        table["true_level"] = true_levels(fitted.records.lon, fitted.records.lat, fitted.mean_time)
        table["true_level"] *= fitted.warmed_by
    return Shown(fitted, layer, table, None)
