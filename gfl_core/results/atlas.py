"""An atlas as the screen, the exports and the command read it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from gfl_core.atlas.fields import Fields, Kriged
from gfl_core.atlas.members import members_of
from gfl_core.atlas.obstacles import FLOW, is_flow, obstacle
from gfl_core.atlas.reach import Reach, reach_of
from gfl_core.atlas.surface import Surface, surface_of
from gfl_core.fitting.fit import Fit
from gfl_core.inference.levels import Bounded
from gfl_core.records.globe import arc_km, in_space
from gfl_core.records.places import Places
from gfl_core.records.raster import Raster
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.results.result import FitResult
from gfl_core.results.words.atlas_notes import (
    METHOD,
    OWN_RECORD_UNUSED,
    atlas_notes,
    describe_atlas,
    place_flags,
)
from gfl_core.support.arrays import Floats, Ints
from gfl_core.support.caching import cached
from gfl_core.support.messages import InputError, Note, counted, quoted, rounded

_AT_THE_GAUGE_KM = 0.1
_PLACES_AT_ONCE = 50_000
_WORTH_KEEPING = 1_000
_LEAST_WEIGHT = 0.005


@dataclass(frozen=True, eq=False)
class PlaceLevels(Bounded):
    """The levels are (places, periods); `shape` and `nearest_km` are (places,)."""

    shape: Floats
    nearest_km: Floats


@dataclass(frozen=True, eq=False)
class AtlasResult:
    """River flow has no surface, and gives the grouped fit at its gauges."""

    result: FitResult
    _covariate: Raster | None

    name = "Atlas"

    @cached_property
    def reach(self) -> Reach:
        records, rows = self._fit.records, self._gauges
        return reach_of(records.lon[rows], records.lat[rows])

    # Words.

    @property
    def method(self) -> str:
        return f"Each gauge has its grouped fit. {FLOW}" if self._is_flow else METHOD

    @property
    def interval_name(self) -> str:
        if self._is_flow:
            return self.result.interval_name
        return f"{100 * self._fit.settings.confidence:g} % kriging interval"

    @property
    def summary(self) -> str:
        if self._is_flow:
            return self.result.summary
        period, gauges = self._fit.settings.return_period, counted(len(self._gauges), "gauge")
        levels = self._surface.at_gauges.estimates(self._surface.mean_time(period))
        if np.isnan(levels).all():
            return f"The atlas pools {gauges}; {period:g} years is too short for a level."
        return (
            f"The atlas pools {gauges}; its {period:g}-year levels there run from "
            f"{rounded(levels.min())} to {rounded(levels.max())} {self.result.level_unit}".rstrip()
            + "."
        )

    @property
    def notes(self) -> tuple[Note, ...]:
        if self._is_flow:
            return (Note("flow", self.method, "info"),)
        return tuple(atlas_notes(self._fit, self._surface))

    @property
    def description(self) -> dict[str, str]:
        return {} if self._is_flow else describe_atlas(self._surface)

    # Numbers.

    def levels(self, lon: Floats, lat: Floats, periods: Sequence[float]) -> PlaceLevels:
        """NaN beyond the reach's limit."""
        surface, confidence = self._surface, self._fit.settings.confidence
        lon, lat = np.asarray(lon, dtype=float), np.asarray(lat, dtype=float)
        km = self.reach.distance_km(lon, lat)
        within = np.flatnonzero(km <= self.reach.limit_km)
        levels, shape = np.full((3, len(lon), len(periods)), np.nan), np.full(len(lon), np.nan)
        # A map asks for the same cells after each slider.
        krige = _kept if _WORTH_KEEPING <= len(within) <= _PLACES_AT_ONCE else _kriged
        for first in range(0, len(within), _PLACES_AT_ONCE):
            run = within[first : first + _PLACES_AT_ONCE]
            curves = surface.curves(krige(surface.fields, lon[run].tobytes(), lat[run].tobytes()))
            shape[run] = curves.shapes
            for column, period in enumerate(periods):
                found = curves.levels(surface.mean_time(period), confidence)
                levels[:, run, column] = found.estimate, found.lower, found.upper
        return PlaceLevels(levels[0], levels[1], levels[2], shape, km)

    def table(self, places: Places | None, periods: Sequence[float]) -> pd.DataFrame:
        """One row a place and period. Without places, the located gauges."""
        fit, records, each = self._fit, self._fit.records, np.array(periods, dtype=float)
        rows = np.flatnonzero(records.located)
        where = places or Places(
            tuple(records.ids[row] for row in rows), records.lon[rows], records.lat[rows]
        )
        km, nearest = self.reach.nearest(where.lon, where.lat)
        nearest = self._gauges[nearest]
        if places is None:
            nearest = np.where(np.isin(rows, self._gauges), rows, nearest)
        if self._is_flow:
            found, flags = self._at_river_gauges(
                places, rows if places is None else nearest, km, each
            )
        else:
            found = self.levels(where.lon, where.lat, periods)
            flags = place_flags(fit, self._surface, where.lon, where.lat, each)
            if places is None:
                unused = (nearest != rows).repeat(len(each))
                flags = [
                    f"{OWN_RECORD_UNUSED}; {text}".removesuffix("; ") if is_unused else text
                    for text, is_unused in zip(flags, unused, strict=True)
                ]
        place = np.arange(len(where.ids)).repeat(len(each))
        return pd.DataFrame({
            "point": [where.ids[at] for at in place],
            "lon": where.lon[place],
            "lat": where.lat[place],
            "duration_min": DAY_MINUTES if records.kind == "daily" else records.duration or np.nan,
            "return_period": np.tile(each, len(where.ids)),
            "annual_probability": np.tile(fit.family.annual_probability(each), len(where.ids)),
            "return_level": found.estimate.ravel(),
            "lower": found.lower.ravel(),
            "upper": found.upper.ravel(),
            "unit": records.unit or "",
            "factor": 1.0,
            "shape": found.shape[place],
            "nearest_gauge": [records.ids[row] for row in nearest[place]],
            "nearest_km": km[place],
            "method": "grouped" if self._is_flow else "atlas",
            "confidence": fit.settings.confidence,
            "flags": flags,
        })  # fmt: skip

    def leans_on(self, lon: float, lat: float) -> pd.DataFrame:
        """With 1 % more rain at a gauge, the levels here would rise by `weight` per cent.

        The largest come first, and the slight ones are left out. Beyond the limit there are none.
        """
        fields, records, reach = self._surface.fields, self._fit.records, self.reach
        point = in_space(np.array([lon]), np.array([lat]))
        km = arc_km(np.linalg.norm(reach.tree.data - point, axis=1))
        weights = fields.base.weights(point)[0] * (km.min() <= reach.limit_km)
        order = np.argsort(-weights, kind="stable")
        order = order[np.abs(weights[order]) >= _LEAST_WEIGHT]
        return pd.DataFrame({
            "station": [records.ids[row] for row in self._gauges[order]],
            "name": [records.names[row] for row in self._gauges[order]],
            "lon": reach.lon[order],
            "lat": reach.lat[order],
            "distance_km": km[order],
            "years": self._fit.sample.years[fields.gauges.stations[order]],
            "weight": weights[order],
        })  # fmt: skip

    def _at_river_gauges(
        self, places: Places | None, rows: Ints, km: Floats, periods: Floats
    ) -> tuple[PlaceLevels, list[str]]:
        if places and (km > _AT_THE_GAUGE_KM).any():
            ungauged = quoted(places.ids[int(np.argmax(km > _AT_THE_GAUGE_KM))])
            raise InputError(f"The point {ungauged} is not at a fitted gauge. {FLOW}")
        tables = [self.result.stations_for(period).iloc[rows] for period in periods]
        estimate, lower, upper = (
            np.column_stack([table[name] for table in tables])
            for name in ("return_level", "lower", "upper")
        )
        flags = [table["flags"].where(table["group"].notna(), table["status"]) for table in tables]
        found = PlaceLevels(estimate, lower, upper, tables[0]["shape"].to_numpy(), km)
        return found, np.column_stack(flags).ravel().tolist()

    @cached_property
    def _surface(self) -> Surface:
        if reason := obstacle(self._fit):
            raise InputError(reason)
        return surface_of(self._fit, self._covariate)

    @property
    def _fit(self) -> Fit:
        return self.result.fit

    @property
    def _is_flow(self) -> bool:
        return is_flow(self._fit.records)

    @cached_property
    def _gauges(self) -> Ints:
        """Rows of the records."""
        records, sample = self._fit.records, self._fit.sample
        if self._is_flow:
            return sample.fitted[records.located[sample.fitted]]
        return sample.fitted[members_of(records, sample).used]


def atlas_obstacle(result: FitResult) -> str | None:
    """Why there is no surface."""
    return obstacle(result.fit)


def atlas_of(result: FitResult, covariate: Raster | None = None) -> AtlasResult:
    reason, fit = atlas_obstacle(result), result.fit
    if reason and not (reason == FLOW and fit.records.located[fit.sample.fitted].any()):
        raise InputError(reason)
    if reason and covariate is not None:
        raise InputError(f"A covariate is of no use here. {FLOW}")
    return _atlas(result, covariate)


def _kriged(fields: Fields, lon: bytes, lat: bytes) -> Kriged:
    return fields.at(np.frombuffer(lon), np.frombuffer(lat))


_atlas = cached(AtlasResult)
_kept = cached(_kriged)
