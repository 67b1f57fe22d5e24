"""The world's towns of about 5,000 people or more, from GeoNames."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from gfl_core.records.globe import arc_km, in_space
from gfl_core.support.arrays import Floats
from gfl_core.support.spelling import plain, spellings

TOWNS_FILE = Path(__file__).with_name("towns.parquet")
TOWNS_CREDIT = "GeoNames (CC BY 4.0)"
BETWEEN_NAMES = "|"
_COMPASS = (
    "north",
    "north-east",
    "east",
    "south-east",
    "south",
    "south-west",
    "west",
    "north-west",
)


class NearestTown(NamedTuple):
    """`direction` is that of the place, seen from the town."""

    name: str
    region: str
    km: float
    direction: str

    def __str__(self) -> str:
        way = f"{self.km:,.0f} km {self.direction} of" if self.km >= 1 else "In"
        return f"{way} {self.name}, {self.region}"


def nearest_town(lon: float, lat: float) -> NearestTown:
    point = in_space(np.array([lon]), np.array([lat]))[0]
    row = int((_in_space() @ point).argmax())
    town = _towns().iloc[row]
    east = ((lon - town["lon"] + 180) % 360 - 180) * np.cos(np.radians(lat))
    eighths = round(np.degrees(np.arctan2(east, lat - town["lat"])) / 45)
    km = float(arc_km(np.linalg.norm(_in_space()[[row]] - point, axis=1))[0])
    return NearestTown(town["name"], town["region"], km, _COMPASS[eighths % 8])


def towns_within(west: float, south: float, east: float, north: float) -> pd.DataFrame:
    """The largest first. The box may pass ±180°, and the towns' longitudes then do too."""
    towns = _towns()
    eastward = west + (towns["lon"] - west) % 360
    return towns.assign(lon=eastward)[(eastward <= east) & towns["lat"].between(south, north)]


def km_to_towns(lon: Floats, lat: Floats) -> Floats:
    """To each place's nearest."""
    return arc_km(np.asarray(_tree().query(in_space(lon, lat))[0])) if len(lon) else lon


def towns_named(text: str) -> pd.DataFrame:
    """Those with a name, in any language, that has a word starting so; the largest first.

    `whole` and `begun` mark those of which it is a whole name, or a name's start. After a comma,
    or last, may stand the start of a country or a US state.
    """
    name, _, region = text.partition(",")
    names = _searched_names()
    inside, begun, whole = np.zeros((3, len(names)), dtype=bool)
    for spelling in spellings(name):
        rows = np.flatnonzero(names.str.contains(spelling, regex=False))
        likely = names.iloc[rows]
        inside[rows] |= likely.str.contains(f" {spelling}", regex=False)
        begun[rows] |= likely.str.contains(BETWEEN_NAMES + spelling, regex=False)
        whole[rows] |= likely.str.contains(BETWEEN_NAMES + spelling + BETWEEN_NAMES, regex=False)
    found = _towns().assign(whole=whole, begun=begun)[begun | inside]
    regions = [
        each for each in found["region"].unique() if f" {plain(region)}" in f" {plain(each)}"
    ]
    found = found[found["region"].isin(regions)]
    name, _, region = text.strip().rpartition(" ")
    if found.empty and name and "," not in text:
        return towns_named(f"{name},{region}").query("whole")
    return found


@cache
def _towns() -> pd.DataFrame:
    return pd.read_parquet(TOWNS_FILE, columns=["name", "region", "lon", "lat", "population"])


@cache
def _searched_names() -> "pd.Series[str]":
    return pd.read_parquet(TOWNS_FILE, columns=["names"])["names"]


@cache
def _tree() -> "KDTree[None, None]":
    return KDTree(_in_space())


@cache
def _in_space() -> Floats:
    return in_space(_towns()["lon"].to_numpy(), _towns()["lat"].to_numpy())
