"""One id at places far apart is more likely two gauges than one that has moved."""

import math

import numpy as np
import pandas as pd

from gfl_core.reading.options import Question, ReadOptions
from gfl_core.support.messages import quoted

_SAME_PLACE_KM = 10
_KM_A_DEGREE = 111.2


def told_apart(sites: pd.DataFrame, source: str, options: ReadOptions) -> list[str]:
    """Each row's id, with its place added if the user says that namesakes are different gauges."""
    ids: list[str] = sites["station"].tolist()
    if options.namesakes == "join" or len(set(ids)) == len(ids):
        return ids
    places: dict[str, list[tuple[float, float]]] = {}
    own: list[tuple[float, float] | None] = []
    for station, lon, lat in zip(ids, sites["lon"], sites["lat"], strict=True):
        known = places.setdefault(station, [])
        near = next((place for place in known if _km(place, (lon, lat)) <= _SAME_PLACE_KM), None)
        if near is None and np.isfinite(lon + lat):
            known.append(near := (lon, lat))
        own.append(near)
    for station, known in places.items():
        if len(known) > 1 and options.namesakes is None:
            raise Question(
                f"{source}: station {quoted(station)} has coordinates {_km(*known[:2]):,.0f} km "
                f"apart, ({_label(known[0])}) and ({_label(known[1])}). "
                "Are these different gauges?",
                "namesakes",
            )
    return [
        f"{station} ({_label(place)})" if place and len(places[station]) > 1 else station
        for station, place in zip(ids, own, strict=True)
    ]


def _km(one: tuple[float, float], other: tuple[float, float]) -> float:
    east = ((one[0] - other[0] + 180) % 360 - 180) * math.cos(math.radians((one[1] + other[1]) / 2))
    return _KM_A_DEGREE * math.hypot(east, one[1] - other[1])


def _label(place: tuple[float, float]) -> str:
    lon, lat = place
    return f"{abs(lat):.2f}{'NS'[lat < 0]} {abs(lon):.2f}{'EW'[lon < 0]}"
