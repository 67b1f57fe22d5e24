"""The map of one day's storm: how rare it was at each gauge."""

import numpy as np
import pandas as pd

from gfl_core.records.durations import Duration
from gfl_core.results.atlas import AtlasResult
from gfl_core.results.atlas_rarity import GAPS, storm_rarity
from gfl_core.results.maps.layers import Layer
from gfl_core.results.words.periods import sortable_periods

# A layer's name is this, and then the date.
STORM = "storm "


def storm_layer(
    atlas: AtlasResult, name: str, duration: Duration, stations: pd.DataFrame
) -> tuple[Layer, pd.DataFrame]:
    """The column `storm` is the log of the period, to base 10."""
    found = storm_rarity(atlas, name.removeprefix(STORM), [duration])
    date, found = (
        found["date"].iloc[0],
        found[~found["flags"].str.contains(GAPS)].set_index("point"),
    )
    periods = sortable_periods(stations["station"].map(found["return_period"]).to_numpy().clip(1))
    caption = (
        f"How rare the wettest {duration.words} around {date} was at each gauge, by the atlas, "
        "which has seen this storm too. Grey gauges have a gap."
    )
    layer = Layer("Storm", f"Return period of the {duration} depth (years)", caption, "storm")
    depths = stations["station"].map(found["measured"])
    return layer, stations.assign(storm=np.log10(periods), storm_period=periods, storm_depth=depths)
