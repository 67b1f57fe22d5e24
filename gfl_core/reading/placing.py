"""Give the observed stations their names and coordinates."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from importlib.resources import files

import numpy as np
import pandas as pd

from gfl_core.reading.options import Question, ReadOptions
from gfl_core.records.model import Records
from gfl_core.support.arrays import Bools, Floats
from gfl_core.support.messages import InputError, Note, counted, listed, quoted

# With its file's name: a table with the columns station, name, lon, lat and perhaps record_years.
SiteList = tuple[str, pd.DataFrame]


def place(
    records: Records, embedded: list[SiteList], lists: list[SiteList], options: ReadOptions
) -> Records:
    """`embedded` came inside the observations. `lists` are station files, and a later one wins."""
    tables = [table for _, table in embedded + lists]
    if not tables:
        return records
    everything = pd.concat(tables, ignore_index=True)
    sites = everything.mask(everything == "").groupby("station", sort=False).last()
    sites["name"] = sites["name"].fillna("")
    keys = _keys(records.ids, sites, options)
    placed = set(sites.dropna(subset=["lon", "lat"]).index)
    notes = list(_match_notes(records.ids, keys, lists, placed)) if lists else []
    matched = sites.reindex(keys)
    lon, lat = (matched[name].to_numpy(dtype=float) for name in ("lon", "lat"))
    # Users' tables are checked as they are read; agencies' lists only where they are used.
    impossible = (np.abs(lat) > 90) | (np.abs(lon) > 360)
    if impossible.any():
        lon, lat = (np.where(impossible, np.nan, degrees) for degrees in (lon, lat))
        named = _some([records.ids[at] for at in np.flatnonzero(impossible)])
        text = f"The coordinates listed for {named} are impossible, and are not used."
        notes.append(Note("impossible-place", f"{text} Add a station table with the right ones."))
    notes += _swap_notes(records.ids, lon, lat)
    if records.record_years is not None and "record_years" in matched:
        years = matched["record_years"].to_numpy(dtype=float)
        records = replace(
            records, record_years=np.where(np.isnan(years), records.record_years, years)
        )
    names = tuple(matched["name"].fillna(""))
    return replace(records, names=names, lon=lon, lat=lat, notes=(*records.notes, *notes))


def _keys(ids: tuple[str, ...], sites: pd.DataFrame, options: ReadOptions) -> list[str]:
    """Each station's id in `sites`: its own, or else found by letter case or by name."""
    chosen = dict(pair.rsplit("=", 1) for pair in options.match)
    for name, site in chosen.items():
        if site not in sites.index:
            raise InputError(
                f"The match of {quoted(name)} names {quoted(site)}, which no station list has."
            )
    keys = [chosen.get(station, station) for station in ids]
    known = set(sites.index)
    if not known.issuperset(keys):
        by_text: dict[str, list[str]] = {}
        for site, name in zip(sites.index, sites["name"], strict=True):
            for text in {site.casefold(), name.casefold()} if site not in ids else ():
                by_text.setdefault(text, []).append(site)
        for at, station in enumerate(keys):
            candidates = [] if station in known else by_text.get(station.casefold(), [])
            if len(candidates) > 1:
                places = {f"{station}={site}": _where(sites.loc[site]) for site in candidates}
                raise Question(
                    f"{len(candidates)} stations are named {quoted(station)}. Which?",
                    "match",
                    places,
                )
            keys[at] = candidates[0] if candidates else station
    return keys


def _where(site: "pd.Series[str] | pd.DataFrame") -> str:
    region = site.get("region")
    position = f"lon {site['lon']:.2f}, lat {site['lat']:.2f}"
    return f"{region}, {position}" if isinstance(region, str) else position


def _match_notes(
    ids: tuple[str, ...], keys: list[str], lists: list[SiteList], placed: set[str]
) -> Iterator[Note]:
    source = listed([name for name, _ in lists])
    in_lists = dict.fromkeys(station for _, table in lists for station in table["station"])
    unlisted = [station for station, key in zip(ids, keys, strict=True) if key not in in_lists]
    if len(unlisted) == len(ids):
        raise InputError(
            f"{source}: none of its ids ({_some(list(in_lists))}) matches the observations "
            f"({_some(unlisted)}). Spell the ids alike in both files. Places at which you want "
            "levels go under Stations → Sites, or with tailfuse atlas --points."
        )
    # Those that came with their own coordinates are on the map all the same.
    if unlisted := [station for station in unlisted if station not in placed]:
        yield Note(
            "not-in-table",
            f"{source} lacks {counted(len(unlisted), 'observed station')}: {_some(unlisted)}. "
            "Add the ids to see them on the map; they are fitted all the same.",
        )
    used = set(keys)
    unobserved = [station for station in in_lists if station not in used]
    # An agency's whole catalogue is meant to list far more.
    if 0 < len(unobserved) <= 10 * len(ids):
        yield Note(
            "no-observations",
            f"{source} lists {counted(len(unobserved), 'station')} without observations: "
            f"{_some(unobserved)}. If you expected data for them, check the spelling of the ids.",
            "info",
        )


def _swap_notes(ids: tuple[str, ...], lon: Floats, lat: Floats) -> Iterator[Note]:
    located = np.flatnonzero(np.isfinite(lon + lat))
    lon, lat = lon[located], lat[located]
    if not len(located):
        return
    if _near_land(lon, lat).mean() < 0.3 and _near_land(lat, lon).mean() > 0.8:
        yield Note(
            "swapped",
            "The stations lie at sea or in Antarctica, but on land if lon and lat are swapped. If "
            "they are, say so on the Data tab (--swap-coordinates).",
        )
    elif len(located) >= 5:
        middle = np.median(lon), np.median(lat)
        away, if_swapped = (
            np.hypot(lon - middle[0], lat - middle[1]),
            np.hypot(lat - middle[0], lon - middle[1]),
        )
        usual = max(np.median(away), 0.1)
        if odd := [ids[at] for at in located[(away > 8 * usual) & (if_swapped < 3 * usual)]]:
            text = f"Lon and lat seem swapped for {_some(odd)}: that would put them among the rest."
            yield Note("swapped", f"{text} Correct the station table.")


def _near_land(lon: Floats, lat: Floats) -> Bools:
    cells = _land()[(lat + 90).astype(int).clip(0, 179), (lon + 180).astype(int) % 360]
    near: Bools = cells & (np.abs(lat) <= 90)
    return near


@cache
def _land() -> Bools:
    """(180, 360) whole degrees that touch land, from the south-west; Antarctica is not land."""
    packed = bytes.fromhex(files(__package__).joinpath("land.txt").read_text("ascii"))
    return np.unpackbits(np.frombuffer(packed, np.uint8)).reshape(180, 360).astype(bool)


def _some(ids: list[str]) -> str:
    return listed([quoted(station) for station in ids])
