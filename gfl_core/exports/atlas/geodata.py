"""The atlas's table as a GeoPackage of points."""

from gfl_core.exports.atlas.handout import AtlasHandout
from gfl_core.exports.geodata import geopackage_of, station_points


def geopackage(handout: AtlasHandout) -> bytes:
    return geopackage_of({"atlas": (station_points(handout.table), "Point")}, handout.metadata)
