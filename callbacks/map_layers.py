"""The layer that a request names, and the table that it is drawn from."""

import pandas as pd

from gfl_core.results.maps.layers import LAYERS, Layer, layer_names, with_layer_columns
from gfl_core.results.result import FitResult
from gfl_core.simulation.demo import true_levels
from gfl_core.workspace.documents import State
from gfl_core.workspace.kept_demo import kept_demo
from gfl_core.workspace.store import DEMO
from layouts.map_view import DEFAULT_LAYER


def layer_and_table(result: FitResult, state: State, name: str) -> tuple[Layer, pd.DataFrame]:
    """The default takes the place of a layer that these data lack."""
    if name not in layer_names(result.model, state.dataset == DEMO):
        name = DEFAULT_LAYER
    layer, table = LAYERS[name], with_layer_columns(result.stations)
    if layer.column == "true_shape":
        table["true_shape"] = kept_demo().true_shapes
    if layer.column == "true_level":
        table["true_level"] = true_levels(result.records.lon, result.records.lat, result.mean_time)
    return layer, table
