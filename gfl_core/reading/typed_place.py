"""A pair of coordinates as a person types it into a search box."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from gfl_core.reading.readers.coordinates import angle

# The surest first, since a comma may be a decimal one and a space may stand before minutes.
_SEPARATORS = (
    r"[;/]",
    r",\s",
    r"(?<=[NSEW]),?\s*(?=[\d+−-])",
    r",?\s*(?=[NSEW])",
    r"\s+",
    r",",
)


class TypedPlace(NamedTuple):
    lon: float
    lat: float
    latitude_first: bool


def typed_places(text: str) -> list[TypedPlace] | None:
    """Each order of the two that letters and ranges allow. None if it is not a pair of angles."""
    for first, second in _halves(text.upper().strip("()[] ")):
        one, other = angle(first), angle(second)
        if one is None or other is None or math.isnan(one + other):
            continue
        orders = ((other, one, second, first, True), (one, other, first, second, False))
        return [
            TypedPlace(lon - 360 * (lon > 180), lat, latitude_first)
            for lon, lat, lon_text, lat_text, latitude_first in orders
            if -180 <= lon <= 360
            and abs(lat) <= 90
            and not (set(lon_text) & set("NS") or set(lat_text) & set("EW"))
        ]
    return None


def _halves(text: str) -> Iterator[tuple[str, str]]:
    for separator in _SEPARATORS:
        cuts = [cut.span() for cut in re.finditer(separator, text)]
        for start, end in sorted(cuts, key=lambda cut: abs(sum(cut) - len(text))):
            yield text[:start], text[end:]
