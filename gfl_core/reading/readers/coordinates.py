"""Coordinates in decimal degrees, in degrees and minutes, or in a projection."""

import re
import unicodedata

import numpy as np

from gfl_core.reading.readers.numbers import is_missing
from gfl_core.support.arrays import Floats
from gfl_core.support.messages import InputError

_NUMBER = r"[0-9]+(?:[.,][0-9]*)?"
_ANGLE = re.compile(
    rf"([NSEW]?)\s*([+-]?)({_NUMBER}(?:E[+-]?[0-9]+)?)(?:[°ºD: ]+({_NUMBER})"
    rf")?(?:['′’M: ]+({_NUMBER}))?[°º'′’\"″”\s]*([NSEW]?)"
)


def angle(text: str) -> float | None:
    """'-0.69', '0°41′29″W' or '-000:41:29' in degrees. NaN if missing, None if not understood."""
    if is_missing(text):
        return np.nan
    match = _ANGLE.fullmatch(
        unicodedata.normalize("NFKC", text.replace("º", "°")).replace("−", "-").strip().upper()
    )
    if not match:
        return None
    before, sign, *parts, after = match.groups()
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts)
    if (
        minutes > 60
        or seconds > 60
        or (before and after)
        or (parts[1] and not degrees.is_integer())
    ):
        return None
    # The sign is taken from the text, since -0 degrees is a number without one.
    return (degrees + minutes / 60 + seconds / 3600) * (
        -1 if sign == "-" or before + after in ("S", "W") else 1
    )


def unproject(x: Floats, y: Floats, epsg: int, source: str) -> tuple[Floats, Floats]:
    import pyproj  # Slow to import, and seldom needed.

    try:
        transformer = pyproj.Transformer.from_crs(pyproj.CRS.from_epsg(epsg), 4326, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"{source}: EPSG:{epsg} is not a known coordinate system. Check the code."
        ) from None
    lon, lat = transformer.transform(list(x), list(y))
    return np.where(np.isnan(x), np.nan, lon), np.where(np.isnan(y), np.nan, lat)
