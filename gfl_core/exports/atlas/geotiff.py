"""The grid as a GeoTIFF: levels by duration and period, their bounds, and the km to a gauge."""

import numpy as np
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from gfl_core.exports.atlas.handout import AtlasHandout
from gfl_core.exports.plain_text import flat_text


def geotiff(handout: AtlasHandout) -> bytes:
    lattice, values = handout.grid.lattice, dict(handout.grid.values)
    nearest_km, unit = values.pop("nearest_km"), handout.fit.result.records.unit or ""
    bands = [
        (
            f"{name} {period:g} years {duration or ''}".strip(),
            *(band, unit, name),
            {"return_period": f"{period:.15g}"} | ({"duration": str(duration)} if duration else {}),
        )
        for name, by_duration in values.items()
        for duration, by_period in zip(handout.durations, by_duration, strict=True)
        for period, band in zip(handout.periods, by_period, strict=True)
    ]
    bands.append(("nearest_km", nearest_km, "km", "nearest_km", {}))
    west, _, _, north = lattice.box
    with MemoryFile() as file:
        with file.open(
            driver="GTiff",
            width=lattice.columns,
            height=lattice.rows,
            count=len(bands),
            dtype="float64",
            nodata=np.nan,
            crs=handout.metadata["crs"],
            transform=Affine(lattice.width, 0, west, 0, -lattice.height, north),
            compress="deflate",
            predictor=3,
            interleave="band",
        ) as raster:
            raster.update_tags(**flat_text(handout.metadata))
            for number, (title, band, units, name, tags) in enumerate(bands, 1):
                raster.write(band[::-1], number)
                raster.set_band_description(number, title)
                raster.set_band_unit(number, units)
                raster.update_tags(number, variable=name, long_name=handout.long_name(name), **tags)
        return bytes(file.read())
