"""One HTML file that needs nothing else, and prints on A4. report.html holds its words."""

import base64
import datetime
from importlib.resources import files
from typing import Any

import numpy as np
from jinja2 import Environment, StrictUndefined

from gfl_core.exports.drawing import draw_curve, draw_map, map_proportions
from gfl_core.exports.handout import Handout
from gfl_core.exports.pictures import paper, saved
from gfl_core.records.units import unit_label
from gfl_core.results.maps.layers import LAYERS, fill_in, map_caption
from gfl_core.results.tables.design import design_table, probability_text
from gfl_core.results.words.doubts import find_doubts
from gfl_core.results.words.notes import interval_name
from gfl_core.support.messages import counted, level_with_interval, listed, rounded, station_title
from gfl_core.validation.holdout import PERIODS

_MAPS = ("level", "width", "shape", "groups")
_HELPERS = (counted, level_with_interval, listed, probability_text, rounded, station_title)


def report(handout: Handout) -> bytes:
    model, table = handout.model, handout.stations
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.globals.update({helper.__name__: helper for helper in _HELPERS})
    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    names = table["name"].where(table["name"] != "", table["station"])
    largest = np.nanargmax(model.season.descending[:, 0])
    page = environment.from_string(template).render(
        handout=handout,
        meta=handout.metadata,
        model=model,
        today=datetime.date.today().isoformat(),
        unit=unit_label(model.records.unit),
        interval=interval_name(model),
        fitted=table.dropna(subset="group"),
        unfitted=table[table["group"].isna()].to_dict("records"),
        largest={
            **table.iloc[largest],
            "value": model.season.descending[largest, 0],
            "date": model.season.dates[np.nanargmax(model.season.values[largest])],
        },
        doubts=find_doubts(model.records, model.season),
        maps=[_map(handout, name) for name in _MAPS if model.records.located.any()],
        groups=handout.table("groups").to_dict("records"),
        members=names.groupby(table["group"]).agg(list),
        designs=[_design(handout, position) for position in handout.shown_positions.tolist()],
        validation_periods=PERIODS,
    )
    return page.encode()


def _map(handout: Handout, name: str) -> dict[str, str]:
    model, table, layer = handout.model, handout.stations, LAYERS[name]
    with paper(6.6, min(5.6 * map_proportions(table) + 0.3, 4.3)) as figure:
        draw_map(figure.add_subplot(), model, table, layer)
        picture = saved(figure, "png")
    return {
        "title": fill_in(layer.legend, model) or layer.label,
        "caption": map_caption(model, table, layer),
        "image": _address(picture),
    }


def _design(handout: Handout, station: int) -> dict[str, Any]:
    model = handout.model
    with paper(3.5, 2.3) as figure:
        draw_curve(figure.add_subplot(), model, station)
        picture = saved(figure, "png")
    return {
        **handout.stations.iloc[model.peaks.fitted[station]],
        "levels": design_table(model, stations=np.array([station])).to_dict("records"),
        "image": _address(picture),
    }


def _address(png: bytes) -> str:
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"
