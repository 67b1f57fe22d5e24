"""The grid as an xarray Dataset, and as netCDF by the CF conventions."""

import numpy as np
import pyproj
import xarray

from gfl_core.exports.atlas.handout import AtlasHandout
from gfl_core.exports.plain_text import flat_text
from gfl_core.records.places import Places
from gfl_core.results.atlas_table import atlas_table
from gfl_core.support.held_files import scratch_folder

_DIMENSIONS = ("duration_min", "return_period", "lat", "lon")


def dataset(handout: AtlasHandout) -> xarray.Dataset:
    lattice, unit = handout.grid.lattice, handout.fit.result.records.unit
    variables = {}
    for name, values in handout.grid.values.items():
        about = {"long_name": handout.long_name(name), "grid_mapping": "crs"}
        if units := "km" if name == "nearest_km" else unit:
            about["units"] = units
        stored = {"zlib": True, "_FillValue": np.nan}
        variables[name] = xarray.Variable(_DIMENSIONS[-values.ndim :], values, about, stored)
    variables["return_level"].attrs["ancillary_variables"] = "lower upper"
    west, _, _, north = lattice.box
    crs = pyproj.CRS(handout.metadata["crs"]).to_cf()
    crs["GeoTransform"] = f"{west!r} {lattice.width!r} 0 {north!r} 0 {-lattice.height!r}"
    variables["crs"] = xarray.Variable((), np.int32(0), crs)
    whole = xarray.Dataset(
        variables,
        _coordinates(handout),
        {
            "Conventions": "CF-1.8",
            "title": f"{handout.atlas.name}: {handout.fit.title}",
            "source": f"TailFuse {handout.metadata['tailfuse_version']}",
            **flat_text(handout.metadata),
        },
    )
    return whole.squeeze("duration_min") if len(handout.durations) == 1 else whole


def netcdf(handout: AtlasHandout) -> bytes:
    with scratch_folder() as folder:
        path = folder / "atlas.nc"
        dataset(handout).to_netcdf(path, engine="h5netcdf")
        return path.read_bytes()


def _coordinates(handout: AtlasHandout) -> dict[str, xarray.Variable]:
    lattice = handout.grid.lattice
    # Any place tells what all share.
    place = Places(("",), lattice.lon[:1], lattice.lat[:1])
    rows, periods = (
        atlas_table(handout.atlas, place, handout.periods, handout.durations),
        len(handout.periods),
    )

    def coordinate(dimensions: str, values: object, **about: str) -> xarray.Variable:
        return xarray.Variable(dimensions, np.array(values, float), about, {"_FillValue": None})

    return {
        "return_period": coordinate(
            "return_period", handout.periods, long_name="return period", units="year"
        ),
        "annual_probability": coordinate(
            "return_period",
            rows["annual_probability"][:periods],
            long_name="annual exceedance probability",
            units="1",
        ),
        "duration_min": coordinate(
            "duration_min", rows["duration_min"][::periods], long_name="duration", units="min"
        ),
        "lat": coordinate(
            "lat", lattice.lat, standard_name="latitude", units="degrees_north", axis="Y"
        ),
        "lon": coordinate(
            "lon", lattice.lon, standard_name="longitude", units="degrees_east", axis="X"
        ),
    }
