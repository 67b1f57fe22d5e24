"""What the map says of the gauge under the pointer. assets/hover.mjs puts it together."""

from typing import Any

import numpy as np
import pandas as pd

from gfl_core.results.maps.layers import STATION_WISE, fill_in
from gfl_core.results.result import FitResult

# Words, or a value for each gauge with the `format` of the browser's Intl.NumberFormat.
Piece = str | dict[str, Any]
_TWO_DECIMALS = {"minimumFractionDigits": 2, "maximumFractionDigits": 2}


def hover_text(result: FitResult, stations: pd.DataFrame, pane: str, column: str) -> list[Piece]:
    """In pieces: a sentence for each station would be most of what is sent."""

    def number(name: str, **format: Any) -> Piece:
        return {"values": stations[name].to_numpy(dtype=float).round(6), "format": format}

    def depth(name: str) -> Piece:
        """Three digits, or all that stand before the point."""
        values = stations[name].to_numpy(dtype=float)
        factor = 10 ** (2 - np.floor(np.log10(np.abs(values).clip(1e-9)))).clip(0)
        return {
            "values": np.rint(values * factor) / factor,
            "format": {"maximumFractionDigits": 11},
        }

    own, unit = "single_" if pane == STATION_WISE else "", result.unit
    pieces: list[Piece] = [
        *(f"{fill_in('{period}-year level', result)} ", depth(own + "return_level"), f" {unit} ("),
        *(depth(own + "lower"), " to ", depth(own + "upper"), f"), {result.interval_name}\n"),
        *("Shape ", number(own + "shape", **_TWO_DECIMALS), ", "),
    ]
    group = ["group ", number("group", useGrouping=False), " of size ", number("group_size")]
    pieces += ["station-wise"] if own else group
    if column == "threshold":
        pieces += ["\nThreshold ", number(column, maximumSignificantDigits=4), f" {unit}"]
    elif column == "change":
        signed = number(
            column, signDisplay="always", minimumFractionDigits=1, maximumFractionDigits=1
        )
        pieces += ["\n", signed, " % from station-wise"]
    elif column == "storm":
        period = number("storm_period", maximumSignificantDigits=2)
        pieces += ["\nThis storm: ", depth("storm_depth"), f" {unit}, ", period, " years"]
    elif column == "true_shape":
        pieces += ["\nTrue shape ", number(column, **_TWO_DECIMALS)]
    elif column == "true_level":
        pieces += ["\nTrue level ", depth(column), f" {unit}"]
    return [*pieces, {"values": [flags and f"\n⚠ {flags}" for flags in stations["flags"].tolist()]}]
