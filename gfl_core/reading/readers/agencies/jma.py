"""Japan Meteorological Agency: downloads of past weather, and the AMeDAS master list."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers.agencies.common import column, dates_of, named_rows, records_of
from gfl_core.reading.readers.agencies.steps import as_published
from gfl_core.reading.readers.blocks import cells_of
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.framing import table_at
from gfl_core.reading.readers.gatherer import Gatherer
from gfl_core.reading.readers.outcome import Reading, look_alike
from gfl_core.reading.readers.stamped_rows import Stamps
from gfl_core.reading.readers.stations import site_list
from gfl_core.reading.readers.text import Text
from gfl_core.support.arrays import Dates, Floats
from gfl_core.support.messages import InputError, Note, listed, quoted

_RAIN, _QUALITY, _HOMOGENEITY = "降水量の合計(mm)", "品質情報", "均質番号"
_HOURLY_RAIN = "降水量(mm)"
_ROLES = ("現象なし情報", _QUALITY, _HOMOGENEITY)
_OTHER_PRODUCTS = {"集計開始": "N-day", "年月": "monthly"}
# A symbol after the value, where the download has no column of codes.
_SYMBOLS = {"": "8", ")": "5", "]": "4", "#": "2"}


def read(text: Text, options: ReadOptions) -> Reading | None:
    if "観測所番号" in text.head[0] and "緯度(度)" in text.head[0]:
        return _master_list(text, options)
    return _download(text, options) if "ダウンロードした時刻" in text.head[0] else None


def _download(text: Text, options: ReadOptions) -> Reading:
    elements_at, first_data = text.line_matching('"?(年|集計開始)'), text.line_matching(r'"?\d{4}')
    if elements_at is None or first_data is None:
        raise InputError(f"{text.name}: this JMA download has no data. Download it again.")
    names, elements, *below = (
        cells_of(line, ",") for line in text.head[elements_at - 1 : first_data]
    )
    if len(elements) == 1 or len(names) < len(elements):
        raise InputError(
            f"{text.name}: this JMA download has lost its commas. Use the file as it came."
        )
    product = next((name for title, name in _OTHER_PRODUCTS.items() if title in elements), None)
    is_hourly = elements[0] == "年月日時" or elements[:4] == ["年", "月", "日", "時"]
    title, step = (_HOURLY_RAIN, "hour") if is_hourly else (_RAIN, "day")
    if product or not (elements[0] in ("年月日", "年月日時") or elements[:3] == ["年", "月", "日"]):
        raise look_alike(text.name, f"a JMA download of {product or 'monthly or yearly'} values")
    labels = [
        [row[at] for row in below if at < len(row) and row[at]] for at in range(len(elements))
    ]
    rain = [at for at, element in enumerate(elements) if element == title and not labels[at]]
    if not rain:
        lacks = f"{'hourly' if is_hourly else 'daily'} rain, {title}"
        raise InputError(f"{text.name}: this JMA download lacks {lacks}. Download it with that.")
    for at in rain:
        if [names[other] for other in rain].count(names[at]) > 1:
            raise InputError(
                f"{text.name}: two stations are named {quoted(names[at])}. Download them "
                "separately, and rename one."
            )

    table = table_at(
        text, elements_at, ",", replace(options, decimal="point"), first_data - elements_at - 1
    )
    rows = table.rows()
    if elements[0] != "年":
        dates = table.dates(rows[0])[0]
    else:
        year, month, day = table.numbers(rows[[0, 1, 2]]).T
        dates = dates_of(text.name, year, month, day, rows.index)
    values, qualities, unchecked, broken = [], [], [], []
    for at in rain:
        own = (
            c
            for c in range(at + 1, min(at + 4, len(elements)))
            if (names[c], elements[c]) == (names[at], title)
        )
        roles = {labels[c][0]: c for c in own if len(labels[c]) == 1 and labels[c][0] in _ROLES}
        parts = rows[at].replace({"--": "0", "×": ""}).str.extract(r"^(.*?)\s*([)\]#]?)$")
        values.append(table.numbers(parts[[0]].set_axis([at], axis=1))[:, 0])
        qualities.append(rows[roles[_QUALITY]] if _QUALITY in roles else parts[1].map(_SYMBOLS))
        unchecked += [names[at]] * (_QUALITY not in roles and not parts[1].any())
        broken += [names[at]] * (
            _HOMOGENEITY in roles and len(set(rows[roles[_HOMOGENEITY]]) - {""}) > 1
        )
    quality = pd.concat(qualities)
    drop = {
        f"too many gaps in the {step} (JMA code 4)": quality == "4",
        "not confirmed by JMA": ~quality.isin(["8", "5"]),
    }
    ids = pd.concat([pd.Series(names[at], index=rows.index) for at in rain])
    depths = np.concatenate(values)
    if is_hourly:
        reading = _hours(table, dates, ids, depths, drop)
    else:
        records = records_of(text.name, options, ids, np.tile(dates, len(rain)), depths, drop)
        reading = Reading(text.name, "JMA download; a day is 00 to 24 h, Japan time", records, "mm")
    notes = []
    if unchecked:
        notes.append(
            Note("no-flags", f"it has no quality codes, so incomplete {step}s cannot be told.")
        )
    if broken:
        notes.append(Note("site-changed", f"the site or method changed at {listed(broken)}."))
    return replace(reading, notes=tuple(notes))


def _hours(
    table: CsvTable, dates: Dates, ids: "pd.Series[str]", depths: Floats, drop: Mapping[str, Any]
) -> Reading:
    """`dates` has one for each row; the others have one for each row and station."""
    stamps, columns = (Stamps(None, 3), [0, 3]) if table.header[0] == "年" else (Stamps(0), [0])
    minutes = stamps.minutes(table, table.read(columns), dates)
    (codes, names), gatherer = pd.factorize(ids), Gatherer(table.name)
    marks = {reason: np.asarray(marked) for reason, marked in drop.items()}
    gatherer.add(list(names), codes, np.tile(minutes, len(names)), depths, 60, marks)
    return gatherer.reading("JMA hourly download, in Japan time", as_published(table.options), "mm")


def _master_list(text: Text, options: ReadOptions) -> Reading:
    table, rows = named_rows(text, 0, ",", options)
    lat, lon = (
        column(table, rows, f"{axis}(度)") + column(table, rows, f"{axis}(分)") / 60
        for axis in ("緯度", "経度")
    )
    sites = site_list(rows["観測所番号"], rows["観測所名"], lon, lat).assign(region=rows.iloc[:, 0])
    # Some stations have their instruments in two places.
    measures_rain = [
        bool(re.search("雨|降水", remark)) for remark in rows.get("備考2", [""] * len(rows))
    ]
    sites = sites.iloc[np.argsort(measures_rain, kind="stable")].drop_duplicates(
        "station", keep="last"
    )
    return Reading(text.name, "AMeDAS master list", sites=sites)
