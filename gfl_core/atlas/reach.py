"""How far from its gauges an atlas speaks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from gfl_core.records.globe import EARTH_KM, arc_km, in_space
from gfl_core.support.arrays import Floats, Ints

_FLAGGED_SPACINGS = 2
_FLAGGED_KM = (25, 100)
_LIMIT_OVER_FLAGGED = 3


@dataclass(frozen=True, eq=False)
class Reach:
    """`lon` and `lat` are those of the gauges."""

    lon: Floats
    lat: Floats

    @cached_property
    def tree(self) -> "KDTree[None, None]":
        return KDTree(in_space(self.lon, self.lat))

    @cached_property
    def flagged_km(self) -> float:
        """A place farther from every gauge is flagged."""
        spots = np.unique(self.tree.data.round(1), axis=0)
        spacing = np.median(KDTree(spots).query(spots, [2])[0])
        return float(5 * np.ceil(np.clip(_FLAGGED_SPACINGS * spacing, *_FLAGGED_KM) / 5))

    @property
    def limit_km(self) -> float:
        """A place farther from every gauge gets no number."""
        return _LIMIT_OVER_FLAGGED * self.flagged_km

    def nearest(self, lon: Floats, lat: Floats) -> tuple[Floats, Ints]:
        """Of each place's nearest gauge: the km to it, and its position."""
        chords, gauges = self.tree.query(in_space(lon, lat))
        return arc_km(np.asarray(chords)), np.asarray(gauges, dtype=np.int64)

    def distance_km(self, lon: Floats, lat: Floats) -> Floats:
        return self.nearest(lon, lat)[0]

    @property
    def box(self) -> tuple[float, float, float, float]:
        """West, south, east and north of all within the limit. East may pass 180."""
        margin = np.degrees(self.limit_km / EARTH_KM)
        lon = (self.lon + 180) % 360 - 180
        rising = np.sort(lon)
        after_widest_gap = rising[np.diff(rising, prepend=rising[-1] - 360).argmax()]
        lon = np.where(lon < after_widest_gap, lon + 360, lon)
        sideways = margin / np.cos(np.radians((np.abs(self.lat) + margin).clip(max=89)))
        west, east = float((lon - sideways).min()), float((lon + sideways).max())
        if east - west >= 360:
            west, east = -180.0, 180.0
        elif west < -180:
            west, east = west + 360, east + 360
        return west, max(self.lat.min() - margin, -90.0), east, min(self.lat.max() + margin, 90.0)


def reach_of(lon: Floats, lat: Floats) -> Reach:
    """Of those gauges that have coordinates."""
    located = np.isfinite(lon + lat)
    return Reach(lon[located], lat[located])
