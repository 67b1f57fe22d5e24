"""USGS files in RDB, where each site may have a header and columns of its own."""

import re

import numpy as np
import pandas as pd

from gfl_core.reading.options import Question, ReadOptions
from gfl_core.reading.readers.agencies.common import DAILY_MEANS, blanked, records_of
from gfl_core.reading.readers.agencies.usgs_peaks import annual_peaks
from gfl_core.reading.readers.framing import table_at
from gfl_core.reading.readers.outcome import Reading, look_alike
from gfl_core.reading.readers.stations import site_list
from gfl_core.reading.readers.text import Text
from gfl_core.support.messages import InputError, Note


def read(text: Text, options: ReadOptions) -> Reading | None:
    if not (
        text.head[0].startswith(("#", "agency_cd"))
        and re.search(rb"(?m)^agency_cd\t", text.content)
    ):
        return None
    content, blocks = text.content.decode(), list[tuple[list[str], dict[int, list[str]]]]()
    for row, line in enumerate(content.split("\n"), 1):
        cells = line.split("\t")
        if cells[0] == "agency_cd":
            blocks.append((cells, {}))
        elif blocks and line.strip() and line[0] != "#" and not re.fullmatch(r"\d+[sdn]", cells[0]):
            blocks[-1][1][row] = (cells + [""] * len(blocks[-1][0]))[: len(blocks[-1][0])]
    frames = [
        pd.DataFrame.from_dict(rows, orient="index", columns=titles)
        for titles, rows in blocks
        if rows
    ]
    if frames and "dec_lat_va" in frames[0]:
        lon, lat = (
            pd.to_numeric(frames[0][name], errors="coerce")
            for name in ("dec_long_va", "dec_lat_va")
        )
        return Reading(
            text.name,
            "USGS site list",
            sites=site_list(frames[0]["site_no"], frames[0].get("station_nm", ""), lon, lat),
        )
    if frames and all("peak_va" in frame for frame in frames):
        records, remarks = annual_peaks(pd.concat(frames), text.name, options)
        sites = _named_sites(content, records.ids)
        return Reading(text.name, "USGS annual peaks", records, "ft3/s", sites, notes=remarks)
    flows = [flow for frame in frames if (flow := _discharge(frame, text, options)) is not None]
    if not flows:
        raise InputError(
            f"{text.name}: no site has daily mean discharge (00060, statistic 00003). "
            "Download that."
        )
    rows = pd.concat(flows)
    dates = table_at(text, 0, "\t", options).dates(rows["date"])[0]
    values = blanked(pd.to_numeric(rows["value"], errors="coerce").to_numpy(dtype=float), -999999)
    records = records_of(text.name, options, rows["site"], dates, values)

    notes = [DAILY_MEANS]
    if (rows["value"].eq("Fld") | rows["code"].str.contains("Fld")).any():
        notes.append(
            Note("flood-gap", "days are missing because of a flood, so the largest may be lost.")
        )
    at_maximum = values == np.fmax.reduce(records.values, axis=1)[pd.factorize(rows["site"])[0]]
    if rows["code"][at_maximum].str.contains("[P<>]").any():
        notes.append(
            Note("provisional-maximum", "the largest value is provisional, or only a bound.")
        )
    sites = _named_sites(content, records.ids)
    return Reading(
        text.name, "USGS daily mean discharge", records, "ft3/s", sites, notes=tuple(notes)
    )


def _named_sites(content: str, ids: tuple[str, ...]) -> pd.DataFrame:
    names = dict(re.findall(r"(?m)^# +USGS (\d+) (.*?)[ \t]*$", content))
    return site_list(list(ids), [names.get(site, "") for site in ids], np.nan, np.nan)


def _discharge(frame: pd.DataFrame, text: Text, options: ReadOptions) -> pd.DataFrame | None:
    for title, product in (
        ("peak_va", "annual peaks"),
        ("tz_cd", "instantaneous values"),
        ("mean_va", "monthly or other statistics"),
    ):
        if title in frame:
            raise look_alike(text.name, f"a USGS file of {product}")
    series = [
        title for title in frame.columns if title.endswith("_00060_00003") or title == "dv_va"
    ]
    if options.column in series:
        series = [options.column]
    if len(series) > 1:
        problem = (
            f"{text.name}: site {frame['site_no'].iloc[0]} has several series of discharge. "
            "Which is meant?"
        )
        raise Question(problem, "column", {title: title for title in series})
    if not series:
        return None
    date, code = ("dv_dt", "dv_cd") if series == ["dv_va"] else ("datetime", f"{series[0]}_cd")
    return pd.DataFrame(
        {
            "site": frame["site_no"],
            "date": frame[date],
            "value": frame[series[0]],
            "code": frame.get(code, ""),
        }
    )
