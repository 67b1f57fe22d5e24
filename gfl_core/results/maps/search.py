"""What a typed text may mean: coordinates, a kept site, a gauge or a town."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.spatial import KDTree

from gfl_core.reading.typed_place import TypedPlace, typed_places
from gfl_core.records.globe import arc_km, in_space
from gfl_core.records.model import Records
from gfl_core.records.places import Places
from gfl_core.records.towns import towns_named
from gfl_core.results.words.coordinates import coordinates_text
from gfl_core.support.arrays import Floats
from gfl_core.support.caching import cached
from gfl_core.support.messages import InputError, station_title
from gfl_core.support.spelling import spellings

_MOST_OF_A_KIND = 6
_MOST_GAUGES = 30
# A place this close to a gauge counts as near the network.
_NEAR_KM = 75
_WHOLE, _BEGUN, _INSIDE, _FAR = range(4)


@dataclass(frozen=True)
class Match:
    """A gauge has its id in `station`, and may lack coordinates."""

    kind: Literal["coordinates", "site", "gauge", "town"]
    name: str
    detail: str
    lon: float
    lat: float
    station: str | None = None


_Ranked = list[tuple[int, Match]]


def search(text: str, records: Records, sites: Places) -> list[Match]:
    """The likeliest first: whole names before begun ones, and what is far from the gauges last."""
    typed = typed_places(text)
    ranked = [*_sites(text, sites), *_gauges(text, records), *_towns(text, records)]
    if typed == [] and not ranked:
        raise InputError(
            "These are no coordinates. Give a latitude up to 90° N or S, and a longitude up to "
            "180° E or W."
        )
    named = [match for _, match in sorted(ranked, key=lambda each: each[0])]
    # A gauge's whole id may look like coordinates.
    whole = sum(rank == _WHOLE for rank, _ in ranked)
    return [*named[:whole], *_coordinates(typed or [], records), *named[whole:]]


def _coordinates(typed: list[TypedPlace], records: Records) -> list[Match]:
    lon, lat = np.array([place[:2] for place in typed]).reshape(-1, 2).T
    matches = {}
    for row in np.argsort(_km_to_gauges(records, lon, lat) > _NEAR_KM, kind="stable"):
        east, north, latitude_first = typed[row]
        order = "Latitude first" if latitude_first else "Longitude first"
        name = coordinates_text(east, north)
        matches[name] = Match("coordinates", name, order, east, north)
    return list(matches.values())


def _sites(text: str, sites: Places) -> _Ranked:
    return [
        (rank, Match("site", sites.ids[row], "Kept site", sites.lon[row], sites.lat[row]))
        for rank, row in _ranked_rows(text, list(map(_lines, sites.ids)))[:_MOST_OF_A_KIND]
    ]


def _gauges(text: str, records: Records) -> _Ranked:
    def match(row: int) -> Match:
        station, lon, lat = records.ids[row], records.lon[row], records.lat[row]
        return Match(
            "gauge", station_title(station, records.names[row]), "Gauge", lon, lat, station
        )

    rows = _ranked_rows(text, _spelled_gauges(records))
    return [(rank, match(row)) for rank, row in rows[:_MOST_GAUGES]]


def _towns(text: str, records: Records) -> _Ranked:
    towns = towns_named(text)
    far = _km_to_gauges(records, towns["lon"].to_numpy(), towns["lat"].to_numpy()) > _NEAR_KM
    ranks = np.select([towns["whole"], towns["begun"]], [_WHOLE, _BEGUN], _INSIDE)
    towns = towns.assign(rank=ranks + _FAR * far)
    best = towns.sort_values("rank", kind="stable").head(_MOST_OF_A_KIND)
    return [
        (town["rank"], Match("town", town["name"], town["region"], town["lon"], town["lat"]))
        for town in best.to_dict("records")
    ]


def _ranked_rows(text: str, spelled: list[str]) -> list[tuple[int, int]]:
    """Each of `spelled` is a thing's spellings, with a line break before and after each."""
    ranks: dict[int, int] = {}
    for wanted in spellings(text):
        for row, names in enumerate(spelled):
            if wanted in names:
                begun = f"\n{wanted}" in names or f" {wanted}" in names
                rank = _WHOLE if f"\n{wanted}\n" in names else _BEGUN if begun else _INSIDE
                ranks[row] = min(rank, ranks.get(row, rank))
    return sorted((rank, row) for row, rank in ranks.items())


def _lines(*names: str) -> str:
    return "\n".join(["", *(each for name in names for each in spellings(name)), ""])


@cached
def _spelled_gauges(records: Records) -> list[str]:
    return [
        _lines(station, name, station_title(station, name))
        for station, name in zip(records.ids, records.names, strict=True)
    ]


def _km_to_gauges(records: Records, lon: Floats, lat: Floats) -> Floats:
    """Half way round the globe if no gauge has coordinates."""
    gauges = KDTree(in_space(records.lon, records.lat)[records.located])
    return arc_km(np.asarray(gauges.query(in_space(lon, lat))[0]))
