"""A file of polygons to a boundary."""

from pathlib import Path

from gfl_core.reading.batches import FilePath
from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers.geodata import open_map
from gfl_core.reading.readers.map_areas import boundary_in
from gfl_core.reading.readers.sources import Budget, File, sources_in
from gfl_core.reading.surroundings import Box, gauge_box, surroundings
from gfl_core.records.boundary import Boundary
from gfl_core.records.model import Records
from gfl_core.support.messages import InputError, listed


def read_boundary(path: FilePath, options: ReadOptions | None = None) -> Boundary:
    """Read all polygons of GeoJSON, a GeoPackage or a zipped shapefile as one area.

    Of the options only `epsg` counts, for a file that does not state its coordinate system.
    """
    file = File.at(Path(path))
    opened = (open_map(source, "polygons") for source in sources_in(file, Budget()))
    map_files = list(filter(None, opened))
    if not map_files:
        raise InputError(
            f"{file.name}: this is not GeoJSON, a GeoPackage or a zipped shapefile. Export the "
            "boundary as one of these."
        )
    if len(map_files) > 1:
        names = listed([map_file.name for map_file in map_files])
        raise InputError(f"{file.name}: it holds several maps: {names}. Keep the boundary alone.")
    return boundary_in(map_files[0], options or ReadOptions())


def check_near_gauges(boundary: Boundary, records: Records) -> None:
    """One far from all gauges would leave nothing of the atlas."""
    spanned = Box(*boundary.shape.bounds)
    if records.located.any() and surroundings(records).within(spanned) is None:
        raise InputError(
            f"{boundary.name}: this boundary is far from every gauge. It spans {spanned}, and the "
            f"gauges {gauge_box(records)}. Check its coordinate system, and that lon comes first."
        )
