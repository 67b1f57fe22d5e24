"""The atlas as a picture, which assets/surface.mjs lays under the gauges."""

import base64
import io

import numpy as np
from PIL import Image

from gfl_core.results.maps.layers import ColourTicks
from gfl_core.results.maps.surface_cells import SurfaceCells
from gfl_core.support.arrays import Floats
from layouts.figures.colour_scales import colours_of


def surface_picture(cells: SurfaceCells, values: Floats, ticks: ColourTicks) -> str:
    """A PNG as a data address. `values` is (cells,); where one is NaN, nothing is drawn."""
    colours = colours_of(np.nan_to_num(values), ticks)[cells.shown]
    opacity = 255 * cells.strength * np.isfinite(values)[cells.shown]
    stream = io.BytesIO()
    pixels = np.dstack([colours, opacity]).round().astype(np.uint8)
    Image.fromarray(pixels).save(stream, "png", compress_level=1)
    return f"data:image/png;base64,{base64.b64encode(stream.getvalue()).decode()}"
