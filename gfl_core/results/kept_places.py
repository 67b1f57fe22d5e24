"""The atlas's work at some places, kept where a map will ask for them again after each slider."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Self, TypeVar

import numpy as np

from gfl_core.atlas.durations.ladder import Depths, Ladder
from gfl_core.atlas.durations.tied_curves import TiedCurves, TiedLevels
from gfl_core.atlas.durations.ties import TiedPlaces, Ties
from gfl_core.atlas.fields import Fields, Kriged
from gfl_core.atlas.reach import Reach
from gfl_core.support.arrays import Floats
from gfl_core.support.caching import cached

Made = TypeVar("Made")

PLACES_AT_ONCE = 50_000
_WORTH_KEEPING = 1_000
_MOST_LEVELS_KEPT = 100_000
# Each λ has curves and depths of its own. Old ones would crowd out the kriging, which outlasts it.
_LATEST_KEPT = 18


@dataclass(frozen=True)
class _Places:
    """Equal for equal places, as arrays are not."""

    east: bytes
    north: bytes

    @classmethod
    def of(cls, lon: Floats, lat: Floats) -> Self:
        return cls(lon.tobytes(), lat.tobytes())

    @property
    def arrays(self) -> tuple[Floats, Floats]:
        return np.frombuffer(self.east), np.frombuffer(self.north)


def nearest_km(reach: Reach, lon: Floats, lat: Floats) -> Floats:
    made = _kept if _WORTH_KEEPING <= len(lon) <= PLACES_AT_ONCE else _made
    return made(_nearest_km, reach, _Places.of(lon, lat)).copy()


def are_worth_keeping(places: int, gauges: int) -> bool:
    """A map's gauges and cells are. A click and an exported grid are not."""
    return min(_WORTH_KEEPING, gauges) <= places <= PLACES_AT_ONCE


def kriged_at(fields: Fields, lon: Floats, lat: Floats, keep: bool) -> Kriged:
    return (_kept if keep else _made)(_kriged, fields, _Places.of(lon, lat))


def depths_at(
    ladder: Ladder, lon: Floats, lat: Floats, mean_times: Floats, confidence: float, keep: bool
) -> Depths:
    places = (_kept if keep else _made)(_tied, ladder.ties, _Places.of(lon, lat), keep)
    curves = (_latest if keep else _made)(TiedCurves, ladder.surface, places)
    made = _latest if keep and len(lon) * len(mean_times) <= _MOST_LEVELS_KEPT else _made
    return made(Depths, ladder, made(TiedLevels, curves, tuple(mean_times.tolist()), confidence))


def _nearest_km(reach: Reach, places: _Places) -> Floats:
    return reach.distance_km(*places.arrays)


def _kriged(fields: Fields, places: _Places) -> Kriged:
    return fields.at(*places.arrays)


def _tied(ties: Ties, places: _Places, keep: bool) -> TiedPlaces:
    return TiedPlaces(ties, *places.arrays, kriged_at(ties.fields, *places.arrays, keep))


def _made(make: Callable[..., Made], *arguments: Hashable) -> Made:
    return make(*arguments)


_kept = cached(_made)
_latest = cached(_made, most=_LATEST_KEPT)
