"""An atlas as the screen, the exports and the command read it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from gfl_core.atlas.durations.ladder import Ladder
from gfl_core.atlas.in_climate import in_climate
from gfl_core.atlas.members import members_of
from gfl_core.atlas.obstacles import FLOW, obstacle
from gfl_core.atlas.reach import Reach, reach_of
from gfl_core.atlas.surface import Surface, surface_of
from gfl_core.atlas.tiny_networks import tiny_surface, with_stand_ins
from gfl_core.fitting.fit import Fit
from gfl_core.inference.levels import Bounded
from gfl_core.records.durations import Duration
from gfl_core.records.globe import arc_km, in_space
from gfl_core.records.rain_or_flow import is_flow, is_rain
from gfl_core.records.raster import Raster
from gfl_core.results.kept_places import (
    PLACES_AT_ONCE,
    are_worth_keeping,
    depths_at,
    kriged_at,
    nearest_km,
)
from gfl_core.results.result import FitResult
from gfl_core.results.words.atlas_notes import (
    METHOD,
    atlas_notes,
    describe_atlas,
    lacking_notes,
    place_flags,
)
from gfl_core.results.words.duration_notes import TIES, duration_notes
from gfl_core.sampling.depths import held_minutes
from gfl_core.support.arrays import Floats, Ints
from gfl_core.support.caching import cached
from gfl_core.support.messages import InputError, Note, counted, rounded

_LEAST_WEIGHT = 0.005


@dataclass(frozen=True, eq=False)
class PlaceLevels(Bounded):
    """The levels are (places, periods); `shape` and `nearest_km` are (places,)."""

    shape: Floats
    nearest_km: Floats


@dataclass(frozen=True, eq=False)
class AtlasResult:
    """River flow gives the grouped fit at its gauges, and a tiny network its own levels there.

    Wherever a duration may be None, that is the fitted one.
    """

    result: FitResult
    _covariate: Raster | None

    name = "Atlas"

    @cached_property
    def reach(self) -> Reach:
        return reach_of(*self.places_of(self.gauges))

    @cached_property
    def gauges(self) -> Ints:
        """Those that it rests on, as rows of the records."""
        records, sample = self._fit.records, self._fit.sample
        if self.is_flow:
            return sample.fitted[records.located[sample.fitted]]
        return sample.fitted[members_of(records, sample).used]

    def places_of(self, rows: Ints) -> tuple[Floats, Floats]:
        """Where to ask for these gauges. In a tiny network that holds without coordinates too."""
        return self._fit.records.lon[rows], self._fit.records.lat[rows]

    @property
    def today(self) -> "AtlasResult":
        """Without the assumed warming."""
        return _atlas(self.result.today, self._covariate)

    @property
    def is_flow(self) -> bool:
        return is_flow(self.result.fit.source)

    @cached_property
    def no_surface(self) -> str | None:
        """Why there are levels at the gauges only."""
        return obstacle(self.result.fit)

    @property
    def is_tiny(self) -> bool:
        """Rain at too few places for a surface."""
        return bool(self.no_surface) and not self.is_flow

    # Durations.

    @property
    def durations(self) -> tuple[Duration, ...]:
        """Those that the data and the user's ratios give. Any between them can be asked for."""
        return tuple(map(Duration, self.ladder.rungs))

    @property
    def usual_durations(self) -> tuple[Duration | None, ...]:
        """For a table: all, unless one was chosen for the fit or the records are daily."""
        fit = self.result.fit
        if fit.settings.duration or not has_durations(self.result) or self.is_flow:
            return (fit.duration,)
        return self.durations

    def check(self, durations: Sequence[Duration | None]) -> None:
        for duration in durations:
            if duration and duration != self.result.duration:
                self.ladder.check(duration)

    @cached_property
    def ladder(self) -> Ladder:
        """For the further results of this folder."""
        if self.is_flow:
            raise InputError("Durations are tied together for rain, and these are river flows.")
        if self.result.duration is None:
            raise InputError("These records state no duration, so they give no other.")
        return Ladder(self._fit, self._surface, self.result.duration)

    # Words.

    @property
    def method(self) -> str:
        return f"Each gauge has its grouped fit. {FLOW}" if self.is_flow else METHOD

    def method_for(self, durations: Sequence[Duration | None]) -> str:
        return self.method + f" {TIES}" * (not self._are_fitted(durations))

    @property
    def interval_name(self) -> str:
        if self.is_flow:
            return self.result.interval_name
        return f"{100 * self._fit.settings.confidence:g} % kriging interval"

    @property
    def summary(self) -> str:
        return self.summary_for(None)

    def summary_for(self, duration: Duration | None, period: float | None = None) -> str:
        if self.is_flow:
            return self.result.summary
        period, surface = period or self._fit.settings.return_period, self._surface
        gauges = counted(len(self.gauges), "gauge")
        if self._are_fitted([duration]):
            levels = surface.at_gauges.estimates(surface.mean_time(period))
            levels = levels * self._fit.climate.shift.factor
        else:
            levels = self.levels(self.reach.lon, self.reach.lat, [period], duration).estimate
        if np.isnan(levels).all():
            return f"The atlas pools {gauges}; {period:g} years is too short for a level."
        ends = [rounded(end(levels)) for end in (np.nanmin, np.nanmax)]
        span = "run from {} to {}".format(*ends) if ends[0] != ends[1] else f"are {ends[0]}"
        unit = self.result.unit_for(duration)
        return (
            f"The atlas pools {gauges}; its {period:g}-year levels there {span} {unit}".rstrip()
            + "."
        )

    @property
    def notes(self) -> tuple[Note, ...]:
        return self.notes_for([None])

    def notes_for(self, durations: Sequence[Duration | None]) -> tuple[Note, ...]:
        if self.is_flow:
            return (Note("flow", self.method, "info"),)
        stated = [each for duration in durations if (each := duration or self.result.duration)]
        alone = [
            Note("gauges-only", f"There are levels at the gauges only. {self.no_surface}", "info")
        ]
        return (
            *alone * bool(self.no_surface),
            *atlas_notes(self._fit, self._surface),
            *duration_notes(self._fit, stated),
            *(lacking_notes(self.ladder.ties) if has_durations(self.result) and stated else ()),
        )

    @property
    def description(self) -> dict[str, str]:
        return {} if self.is_flow else describe_atlas(self._surface)

    def flags(self, lon: Floats, lat: Floats, periods: Floats) -> list[str]:
        """For each place in turn, one for each period."""
        return place_flags(self._fit, self._surface, lon, lat, periods)

    # Numbers.

    def levels(
        self, lon: Floats, lat: Floats, periods: Sequence[float], duration: Duration | None = None
    ) -> PlaceLevels:
        """NaN beyond the reach's limit."""
        return self.levels_by_duration(lon, lat, periods, [duration])[0]

    def levels_by_duration(
        self,
        lon: Floats,
        lat: Floats,
        periods: Sequence[float] | Floats,
        durations: Sequence[Duration | None],
    ) -> list[PlaceLevels]:
        self.check(durations)
        lon, lat = np.asarray(lon, dtype=float), np.asarray(lat, dtype=float)
        km = nearest_km(self._surface.fields.reach, lon, lat)
        within = np.flatnonzero(km <= self.reach.limit_km)
        times = np.array([self._surface.mean_time(period) for period in periods])
        levels = np.full((len(durations), 3, len(lon), len(periods)), np.nan)
        shapes = np.full((len(durations), len(lon)), np.nan)
        keep = are_worth_keeping(len(within), len(self.gauges))
        for first in range(0, len(within), PLACES_AT_ONCE):
            run = within[first : first + PLACES_AT_ONCE]
            found = self._found(lon[run], lat[run], times, durations, keep)
            for at, (own_levels, own_shapes) in enumerate(found):
                levels[at][:, run], shapes[at, run] = own_levels, own_shapes
        return [
            PlaceLevels(a, b, c, shape, km) for (a, b, c), shape in zip(levels, shapes, strict=True)
        ]

    def leans_on(self, lon: float, lat: float) -> pd.DataFrame:
        """With 1 % more rain at a gauge, the levels here would rise by `weight` per cent.

        The largest come first, and the slight ones are left out. Beyond the limit there are none.
        """
        if self.no_surface:
            raise InputError(self.no_surface)
        fields, records, reach = self._surface.fields, self._fit.records, self.reach
        point = in_space(np.array([lon]), np.array([lat]))
        km = arc_km(np.linalg.norm(reach.tree.data - point, axis=1))
        weights = fields.base.weights(point)[0] * (km.min() <= reach.limit_km)
        order = np.argsort(-weights, kind="stable")
        order = order[np.abs(weights[order]) >= _LEAST_WEIGHT]
        return pd.DataFrame({
            "station": [records.ids[row] for row in self.gauges[order]],
            "name": [records.names[row] for row in self.gauges[order]],
            "lon": reach.lon[order],
            "lat": reach.lat[order],
            "distance_km": km[order],
            "years": self._fit.sample.years[fields.gauges.stations[order]],
            "weight": weights[order],
        })  # fmt: skip

    def _found(
        self,
        lon: Floats,
        lat: Floats,
        times: Floats,
        durations: Sequence[Duration | None],
        keep: bool,
    ) -> list[tuple[Floats, Floats]]:
        """For each duration, (3, places, periods) levels and (places,) shapes."""
        surface, confidence = self._surface, self._fit.settings.confidence
        if self._are_fitted(durations):
            kriged = kriged_at(surface.fields, lon, lat, keep)
            curves, minutes = surface.curves(kriged).bands, self._fit.climate.minutes
            table = curves.table(times, confidence)
            levels = in_climate(self._fit, minutes, table, kriged.near, self.gauges)
            return [(levels, curves.shapes)] * len(durations)
        depths = depths_at(self.ladder, lon, lat, times, confidence, keep)
        stated = [each or self.ladder.fitted for each in durations]
        return [(depths.of(each), depths.shapes(each)) for each in stated]

    def _are_fitted(self, durations: Sequence[Duration | None]) -> bool:
        return all(each in (None, self.result.duration) for each in durations)

    @cached_property
    def _surface(self) -> Surface:
        if self.is_flow:
            raise InputError(FLOW)
        return (
            tiny_surface(self._fit) if self.no_surface else surface_of(self._fit, self._covariate)
        )

    @cached_property
    def _fit(self) -> Fit:
        return with_stand_ins(self.result.fit) if self.is_tiny else self.result.fit


def atlas_obstacle(result: FitResult) -> str | None:
    """Why there is no surface."""
    return obstacle(result.fit)


def has_durations(result: FitResult) -> bool:
    """Whether the records, or the user's ratios, go beyond one duration and the gauge's day."""
    source = result.fit.source
    return bool(source.windows or source.by_duration or result.settings.ratios)


def gives_durations(result: FitResult) -> bool:
    """Whether there is a choice of them."""
    source = result.fit.source
    several = len(held_minutes(source)) + bool(result.settings.ratios) > 1
    return several and is_rain(source)


def atlas_of(
    result: FitResult, covariate: Raster | None = None, for_durations: bool = False
) -> AtlasResult:
    """A network too small for a surface is refused, unless its durations are wanted."""
    reason, fit = atlas_obstacle(result), result.fit
    has_rivers = reason == FLOW and fit.records.located[fit.sample.fitted].any()
    has_gauges = (for_durations or has_durations(result)) and is_rain(fit.source)
    if reason and not (has_rivers or has_gauges):
        raise InputError(reason)
    if reason and covariate is not None:
        raise InputError(f"A covariate is of no use here. {reason}")
    return _atlas(result, covariate)


_atlas = cached(AtlasResult)
