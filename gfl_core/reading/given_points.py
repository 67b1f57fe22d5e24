"""Points that come without a file: typed as text, or held in Python values."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.coordinates import angle
from gfl_core.records.places import Places
from gfl_core.support.checks import checked_number
from gfl_core.support.messages import InputError, listed, quoted

_ID_TITLES = ("point", "site", "station", "id", "name")


def typed_point(text: str) -> tuple[float, float]:
    """From 'LON,LAT', such as '-81.4,28.5' or '81.4W,28.5N'."""
    parts = text.split(",")
    angles = [each for each in map(angle, parts) if each is not None and np.isfinite(each)]
    if len(parts) != 2 or len(angles) != 2:
        raise InputError(
            f"{quoted(text)} is not a point. Give LON,LAT in degrees, such as -81.4,28.5."
        )
    if re.search(r"[NS].*,|,\s*[EW]|[EW]\s*$", text.upper()):
        raise InputError(f"{quoted(text)}: lon and lat are swapped. Give the longitude first.")
    return angles[0], angles[1]


def given_points(points: Any) -> Places:
    """From one (lon, lat) pair, a list of them, a mapping of names to them, or a table."""
    if isinstance(points, pd.DataFrame):
        named = _rows(points)
    elif isinstance(points, Mapping):
        named = list(points.items())
    elif isinstance(points, Iterable):
        pairs = list(points)
        pairs = [pairs] if pairs and isinstance(pairs[0], Real) else pairs
        named = [(f"Point {number}", pair) for number, pair in enumerate(pairs, 1)]
    else:
        raise InputError(f"The points must be (lon, lat) pairs, a table or a file, not {points!r}.")
    if not named:
        raise InputError("The list of points is empty. Give at least one.")
    lon, lat = np.array([_checked(str(name), pair) for name, pair in named]).T
    return joined([Places(tuple(str(name) for name, _ in named), lon, lat)])


def joined(lists: Sequence[Places]) -> Places:
    ids = tuple(name for places in lists for name in places.ids)
    if repeated := [quoted(name) for name, count in Counter(ids).items() if count > 1]:
        raise InputError(f"Two points are named {listed(repeated)}. Give each a name of its own.")
    lon, lat = np.hstack([(places.lon, places.lat) for places in lists])
    return Places(ids, lon, lat)


def _rows(table: pd.DataFrame) -> list[tuple[Any, Any]]:
    titles = {str(title).casefold(): title for title in table.columns}

    def column(names: Sequence[str]) -> Any:
        return next((table[titles[name]] for name in names if name in titles), None)

    ids, lon, lat = column(_ID_TITLES), column(vocabulary.LON), column(vocabulary.LAT)
    if getattr(table, "active_geometry_name", None):
        shapes: Any = table.geometry
        if not (shapes.geom_type == "Point").all():
            raise InputError("Each row of the table must have one point as its geometry.")
        shapes = shapes.to_crs(4326) if shapes.crs else shapes
        lon, lat = shapes.x, shapes.y
    if lon is None or lat is None:
        has = listed([quoted(str(title)) for title in table.columns], 6) or "none"
        raise InputError(f"A table of points needs the columns lon and lat; this has {has}.")
    return list(zip(table.index if ids is None else ids, zip(lon, lat, strict=True), strict=True))


def _checked(name: str, pair: Any) -> tuple[float, float]:
    try:
        lon, lat = pair
    except (TypeError, ValueError):
        raise InputError(f"{quoted(name)} must be a pair (lon, lat), not {pair!r}.") from None
    lon = checked_number(f"The longitude of {quoted(name)}", lon)
    lat = checked_number(f"The latitude of {quoted(name)}", lat)
    if not _is_possible(lon, lat):
        remedy = (
            "They look swapped: give the longitude first."
            if _is_possible(lat, lon)
            else "Give degrees: lon from -180 to 360, and lat from -90 to 90."
        )
        raise InputError(
            f"{quoted(name)} has impossible coordinates: lon {lon:.10g}, lat {lat:.10g}. {remedy}"
        )
    return lon - 360 * (lon > 180), lat


def _is_possible(lon: float, lat: float) -> bool:
    return -180 <= lon <= 360 and abs(lat) <= 90
