"""Opening a GeoTIFF.

GDAL looks for files beside a raster, and follows names that its metadata hold. So it gets neither
the choice of format nor a view of the folder, and a file that names another is refused.
"""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gfl_core.reading.readers.sources import File, Source
from gfl_core.support.messages import InputError

_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_THIS_FILE_ALONE = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_GEOREF_SOURCES": "INTERNAL",
}
_LINKING_METADATA = ("OVERVIEWS", "GEOLOCATION")
_CACHE_BYTES = 2**28


@dataclass(frozen=True, eq=False)
class GeoTiff:
    """Not yet read, since only the part near the gauges will be. Bytes came out of an archive."""

    name: str
    content: Path | bytes


def geotiff_at(file: File) -> GeoTiff | None:
    """By its first bytes. A pipe is left alone, since they would be lost."""
    with suppress(OSError):
        if file.path.is_file():
            with file.path.open("rb") as stream:
                if stream.read(4) in _SIGNATURES:
                    return GeoTiff(file.name, file.path.resolve())
    return None


def geotiff_in(source: Source) -> GeoTiff | None:
    return GeoTiff(source.name, source.content) if source.content[:4] in _SIGNATURES else None


@contextmanager
def opened(geotiff: GeoTiff) -> Iterator[Any]:
    """Rasterio's data set. Damage that shows while it is read is an InputError too."""
    import rasterio  # Slow to import.

    try:
        with ExitStack() as stack:
            stack.enter_context(rasterio.Env(**_THIS_FILE_ALONE, GDAL_CACHEMAX=_CACHE_BYTES))
            path = geotiff.content
            if isinstance(path, bytes):
                path = stack.enter_context(rasterio.MemoryFile(path)).name
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
                source = stack.enter_context(rasterio.open(path, driver="GTiff"))
            if any(source.tags(ns=domain) for domain in _LINKING_METADATA):
                raise InputError(
                    f"{geotiff.name}: it links to other files. Export it as a plain GeoTIFF."
                )
            yield source
    except InputError:
        raise
    except Exception:  # GDAL, PROJ and Rasterio each have errors of their own.
        raise InputError(
            f"{geotiff.name}: this GeoTIFF is damaged or cut off. Export or fetch it again."
        ) from None
