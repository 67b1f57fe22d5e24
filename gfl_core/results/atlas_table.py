"""The atlas's table: a row for each place, duration and period."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gfl_core.atlas.reach import reach_of
from gfl_core.records.durations import Duration
from gfl_core.records.places import Places
from gfl_core.results.atlas import AtlasResult, PlaceLevels
from gfl_core.results.climate_columns import stated_climate
from gfl_core.results.tables.stations import with_all_flags
from gfl_core.results.words.atlas_notes import OWN_RECORD_UNUSED
from gfl_core.results.words.climate_notes import EXTRAPOLATED, is_extrapolated
from gfl_core.results.words.duration_notes import FROM_RATIO
from gfl_core.support.arrays import Floats, Ints
from gfl_core.support.messages import InputError, quoted

# Where there is no surface, a point so near a gauge stands for it. A river may have a tributary.
_AT_THE_GAUGE_KM, _AT_THE_RIVER_GAUGE_KM = 2, 0.1


class Spots(NamedTuple):
    """Attributes:
    places: As the user knows them.
    lon, lat: Where the atlas is asked for them.
    nearest, km: The row of each one's nearest gauge in the atlas, and how far that is.
    rows: If the places are gauges, theirs.
    """

    places: Places
    lon: Floats
    lat: Floats
    nearest: Ints
    km: Floats
    rows: Ints | None = None


def spots_of(atlas: AtlasResult, places: Places | None) -> Spots:
    """Without places, the gauges that have one."""
    if places is None:
        everyone = np.arange(len(atlas.result.records.ids))
        return gauge_spots(
            atlas, atlas.gauges if atlas.is_tiny else everyone[atlas.result.records.located]
        )
    if not atlas.no_surface:
        km, nearest = atlas.reach.nearest(places.lon, places.lat)
        return Spots(places, places.lon, places.lat, atlas.gauges[nearest], km)
    records = atlas.result.records
    located = atlas.gauges[records.located[atlas.gauges]]
    if not len(located):
        raise InputError(atlas.no_surface)
    km, nearest = reach_of(records.lon[located], records.lat[located]).nearest(
        places.lon, places.lat
    )
    if (away := km > (_AT_THE_RIVER_GAUGE_KM if atlas.is_flow else _AT_THE_GAUGE_KM)).any():
        ungauged = quoted(places.ids[int(away.argmax())])
        raise InputError(f"The point {ungauged} is not at a fitted gauge. {atlas.no_surface}")
    return Spots(places, *atlas.places_of(located[nearest]), located[nearest], km)


def single_spot(atlas: AtlasResult, place: Places | None, gauge: str | None) -> Spots:
    """A place or a gauge. A network's only gauge needs no naming."""
    records = atlas.result.records
    if place is not None and gauge is None and len(place.ids) == 1:
        return spots_of(atlas, place)
    if place is not None or (gauge is None and len(records.ids) > 1):
        raise InputError("Name one place or one gauge (--at LON,LAT or --gauge ID).")
    if gauge not in (None, *records.ids):
        raise InputError(f"There is no gauge {quoted(str(gauge))}.")
    row = records.ids.index(gauge) if gauge else 0
    if atlas.no_surface and row not in atlas.gauges:
        raise InputError(f"The gauge {quoted(records.ids[row])} is not fitted. {atlas.no_surface}")
    if not atlas.no_surface and not records.located[row]:
        raise InputError(f"The gauge {quoted(records.ids[row])} has no coordinates. Add them.")
    return gauge_spots(atlas, np.array([row]))


def gauge_spots(atlas: AtlasResult, rows: Ints) -> Spots:
    records, (lon, lat) = atlas.result.records, atlas.places_of(rows)
    places = Places(tuple(records.ids[row] for row in rows), records.lon[rows], records.lat[rows])
    km, nearest = atlas.reach.nearest(lon, lat)
    nearest = np.where(np.isin(rows, atlas.gauges), rows, atlas.gauges[nearest])
    return Spots(places, lon, lat, nearest, km, rows)


def atlas_table(
    atlas: AtlasResult,
    places: Places | Spots | None,
    periods: Sequence[float],
    durations: Sequence[Duration | None] = (None,),
) -> pd.DataFrame:
    result, each = atlas.result, np.array(periods, dtype=float)
    spots = places if isinstance(places, Spots) else spots_of(atlas, places)
    atlas.check(durations)
    if atlas.is_flow:
        found, flags = _at_river_gauges(atlas, spots, each)
    else:
        found = atlas.levels_by_duration(spots.lon, spots.lat, periods, durations)
        flags = _flags(atlas, spots, each, durations)
    stated = [duration or result.duration for duration in durations]
    place, duration, period = np.indices((len(spots.km), len(stated), len(each))).reshape(3, -1)

    def column(name: str) -> Floats:
        return np.stack([getattr(levels, name) for levels in found], axis=1).ravel()

    shifts = [result.fit.climate.shift_at(own.minutes if own else None) for own in stated]
    by_ratio = np.array([is_by_ratio(atlas, each) for each in durations])
    return pd.DataFrame({
        "point": np.array(spots.places.ids, dtype=object)[place].tolist(),
        "lon": spots.places.lon[place],
        "lat": spots.places.lat[place],
        "duration_min": np.array([own.minutes if own else np.nan for own in stated])[duration],
        "return_period": each[period],
        "annual_probability": result.fit.family.annual_probability(each)[period],
        "return_level": column("estimate"),
        "lower": column("lower"),
        "upper": column("upper"),
        "unit": result.records.unit or "",
        "factor": np.array([_factors(atlas, spots, own) for own in stated])[duration, place],
        "shape": column("shape").repeat(len(each)),
        "nearest_gauge": np.array(result.records.ids, dtype=object)[spots.nearest[place]].tolist(),
        "nearest_km": spots.km[place],
        "method": "grouped" if atlas.is_flow else np.where(by_ratio, "ratio", "atlas")[duration],
        "confidence": result.settings.confidence,
        "flags": flags,
        "duration": np.array([str(own or "") for own in stated], dtype=object)[duration].tolist(),
        **stated_climate(result.fit, np.array([shift.by_warming for shift in shifts])[duration]),
    })  # fmt: skip


def own_maxima(atlas: AtlasResult, spot: Spots) -> pd.DataFrame:
    """Of a single gauge, with their factors: a row a duration and year. A place has none."""
    maxima, rows = atlas.ladder.ties.maxima, [] if spot.rows is None else spot.rows.tolist()
    climate = atlas.result.fit.climate
    by_trend = {minutes: climate.shift_at(minutes).by_trend for minutes in maxima.minutes if rows}
    found = [
        (minutes, year, depth * by_trend[minutes])
        for row in rows
        for minutes in maxima.minutes
        for year, depth in zip(maxima.years.tolist(), maxima.of(minutes)[row], strict=True)
        if depth > 0
    ]
    return pd.DataFrame(found, columns=["duration_min", "year", "depth"])


def with_flag(flags: "pd.Series[str]", flag: str, applies: Any) -> "pd.Series[str]":
    return flags.mask(applies, (flags + f"; {flag}").str.removeprefix("; "))


def distinct_flags(table: pd.DataFrame) -> list[str]:
    """Of all its rows, each once."""
    return [flag for flag in dict.fromkeys("; ".join(table["flags"]).split("; ")) if flag]


def is_by_ratio(atlas: AtlasResult, duration: Duration | None) -> bool:
    is_other = duration not in (None, atlas.result.duration)
    return bool(duration and is_other and duration.minutes < atlas.ladder.ties.minutes[0])


def _factors(atlas: AtlasResult, spots: Spots, duration: Duration | None) -> Floats:
    if atlas.is_flow or duration is None or duration.in_days:
        return np.ones(len(spots.km))
    return atlas.ladder.factors(spots.lon, spots.lat, duration)


def _flags(
    atlas: AtlasResult, spots: Spots, periods: Floats, durations: Sequence[Duration | None]
) -> list[str]:
    plain = np.reshape(
        np.array(atlas.flags(spots.lon, spots.lat, periods), object), (-1, len(periods))
    )
    if spots.rows is not None:
        unused = spots.nearest != spots.rows
        plain[unused] = f"{OWN_RECORD_UNUSED}; " + plain[unused]
    plain += f"; {EXTRAPOLATED}" * is_extrapolated(atlas.result.fit)
    flags = plain[:, None].repeat(len(durations), axis=1)
    for at, duration in enumerate(durations):
        if duration is None or duration == atlas.result.duration:
            continue
        own = atlas.ladder.reach(duration)
        limit = max(own.flagged_km, atlas.reach.flagged_km)
        is_far = (own.distance_km(spots.lon, spots.lat) > limit) & (
            spots.km <= atlas.reach.flagged_km
        )
        flags[is_far, at] += f"; far from any gauge that gives this duration (over {limit:g} km)"
        flags[:, at] += f"; {FROM_RATIO}" * is_by_ratio(atlas, duration)
    texts = flags.ravel().tolist()
    tidy = {text: text.replace("; ; ", "; ").strip("; ") for text in set(texts)}
    return [tidy[text] for text in texts]


def _at_river_gauges(
    atlas: AtlasResult, spots: Spots, periods: Floats
) -> tuple[list[PlaceLevels], list[str]]:
    rows = spots.nearest if spots.rows is None else spots.rows
    tables = [with_all_flags(atlas.result.stations_for(period)).iloc[rows] for period in periods]
    estimate, lower, upper = (
        np.column_stack([table[name] for table in tables])
        for name in ("return_level", "lower", "upper")
    )
    flags = [table["flags"].where(table["group"].notna(), table["status"]) for table in tables]
    found = PlaceLevels(estimate, lower, upper, tables[0]["shape"].to_numpy(), spots.km)
    return [found], np.column_stack(flags).ravel().tolist()
