"""One HTML file that needs nothing else, and prints on A4. report.html holds its words."""

import base64
import datetime
from importlib.resources import files
from typing import Any

import pandas as pd
from jinja2 import Environment, StrictUndefined

from gfl_core.exports.drawing import draw_curve, draw_map, map_proportions
from gfl_core.exports.handout import Handout
from gfl_core.exports.pictures import paper, saved
from gfl_core.records.durations import parse_duration
from gfl_core.results.atlas import AtlasResult, atlas_obstacle, atlas_of, gives_durations
from gfl_core.results.atlas_points import point_table
from gfl_core.results.maps.layers import LAYERS, fill_in, map_caption
from gfl_core.results.result import FitResult
from gfl_core.results.tables.design import DESIGN_PERIODS
from gfl_core.results.words.periods import probability_text
from gfl_core.results.words.record import parameter_text, record_text
from gfl_core.support.messages import counted, level_with_interval, listed, rounded, station_title
from gfl_core.validation.holdout import PERIODS

_MAPS = ("level", "width", "shape", "groups")
_HELPERS = (
    counted,
    level_with_interval,
    listed,
    parameter_text,
    probability_text,
    record_text,
    rounded,
    station_title,
)


def report(handout: Handout) -> bytes:
    result, table = handout.result, handout.stations
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.globals.update({helper.__name__: helper for helper in _HELPERS})
    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    names = table["name"].where(table["name"] != "", table["station"])
    largest = result.quality.largest
    page = environment.from_string(template).render(
        handout=handout,
        meta=handout.metadata,
        result=result,
        today=datetime.date.today().isoformat(),
        unit=result.unit,
        interval=result.interval_name,
        fitted=table.dropna(subset="group"),
        unfitted=table[table["group"].isna()].to_dict("records"),
        largest={**table.iloc[largest.row], **largest._asdict()},
        doubts=result.quality.doubts,
        maps=[_map(handout, name) for name in _MAPS if result.records.located.any()],
        groups=handout.table("groups").to_dict("records"),
        members=names.groupby(table["group"]).agg(list),
        designs=[_design(result, row) for _, row in handout.shown_rows.iterrows()],
        validation_periods=PERIODS,
        atlas=_atlas(handout),
    )
    return page.encode()


def _map(handout: Handout, name: str) -> dict[str, str]:
    result, table, layer = handout.result, handout.stations, LAYERS[name]
    with paper(6.6, min(5.6 * map_proportions(table) + 0.3, 4.3)) as figure:
        draw_map(figure.add_subplot(), result, table, layer)
        picture = saved(figure, "png")
    return {
        "title": fill_in(layer.legend, result) or layer.label,
        "caption": map_caption(result, table, layer),
        "image": _address(picture),
    }


def _design(result: FitResult, row: "pd.Series[Any]") -> dict[str, Any]:
    station = row["station"]
    with paper(3.5, 2.3) as figure:
        draw_curve(figure.add_subplot(), result, station)
        picture = saved(figure, "png")
    return {
        **dict(row),
        "levels": result.design_table(stations=[station]).to_dict("records"),
        "image": _address(picture),
    }


def _atlas(handout: Handout) -> dict[str, Any] | None:
    """The design tables of the kept sites, or why there are none."""
    if handout.sites is None:
        return None
    if obstacle := atlas_obstacle(handout.result):
        return {"obstacle": obstacle}
    atlas = atlas_of(handout.result, handout.covariate)
    table = point_table(atlas, handout.sites, DESIGN_PERIODS, handout.boundary)
    by_duration = _by_duration(handout, atlas)
    sites = [
        {
            **rows.iloc[0].to_dict(),
            "durations": by_duration.get(point),
            "levels": rows.dropna(subset="return_level").to_dict("records"),
            "flags": max(rows["flags"], key=len),
        }
        for point, rows in table.groupby("point", sort=False)
    ]
    durations = atlas.durations if by_duration else [None]
    notes, method = atlas.notes_for(durations), atlas.method_for(durations)
    return {"obstacle": None, "about": atlas, "notes": notes, "method": method, "sites": sites}


def _by_duration(handout: Handout, atlas: AtlasResult) -> dict[Any, list[tuple[str, list[Any]]]]:
    """For each site that has levels: each duration's words, and its rows by period."""
    if not gives_durations(handout.result):
        return {}
    table = point_table(atlas, handout.sites, DESIGN_PERIODS, handout.boundary, atlas.durations)
    return {
        point: [
            (parse_duration(text).words, own.to_dict("records"))
            for text, own in rows.groupby("duration", sort=False)
        ]
        for point, rows in table.groupby("point")
        if rows["return_level"].notna().any()
    }


def _address(png: bytes) -> str:
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"
