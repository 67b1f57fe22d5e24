"""The Map tab."""

from typing import Any

import dash_mantine_components as dmc
import pandas as pd
from dash import html

from gfl_core.results.maps.layers import GROUPED, LAYERS, fill_in, layer_names, map_caption
from gfl_core.results.maps.storm_layer import STORM
from gfl_core.results.result import FitResult
from layouts.controls import options
from layouts.figures.basemap import BASEMAPS
from layouts.figures.network_map import MapChoices

DEFAULT_LAYER = "level"


def map_view() -> list[Any]:
    layers = dmc.SegmentedControl(
        id="layer",
        data=layer_options("peaks", truth_is_known=False),
        value=DEFAULT_LAYER,
        size="xs",
        color="water",
        **{"aria-label": "Map layer"},
    )
    switches = html.Div(
        [
            dmc.Switch(id="show-atlas", label="Atlas", checked=True, size="xs"),
            dmc.Switch(id="show-links", label="Links", checked=False, size="xs"),
            dmc.Switch(id="side-by-side", label="Side by side", checked=False, size="xs"),
        ],
        id="map-switches",
    )
    basemap = dmc.Select(
        id="basemap",
        data=[{"value": value, "label": label} for value, label in BASEMAPS.items()],
        value="outline",
        allowDeselect=False,
        withCheckIcon=False,
        size="xs",
        w=140,
        **{"aria-label": "Basemap"},
    )
    buttons = html.Div(
        [
            html.Button(sign, id=name, title=title, **{"aria-label": title})  # type: ignore[arg-type]
            for sign, name, title in (
                ("+", "zoom-in", "Zoom in"),
                ("−", "zoom-out", "Zoom out"),
                ("Fit", "fit-view", "Fit all stations into view"),
            )
        ],
        className="map-buttons",
    )
    # From the lowest. The scripts in assets/ draw in them.
    sheets = [html.Div(id=f"map-{name}") for name in ("ground", "panes", "legend", "tip")]
    due = html.P("Drawing the atlas…", id="surface-due", hidden=True)
    graph = html.Div([*sheets, due], id="map")
    words: Any = [html.Span(id="surface-problem"), " ", html.Span(id="map-caption")]
    return [
        html.Div([layers, switches], className="toolbar"),
        html.Div([graph, buttons, _no_coordinates()], className="map-frame"),
        html.Div(
            [html.P(words, className="grow"), _atlas_notes(), basemap], className="toolbar caption"
        ),
    ]


def layer_options(model: str, truth_is_known: bool, shown: str = "") -> Any:
    """A storm's layer stays among them while it is shown."""
    labels = {name: LAYERS[name].label for name in layer_names(model, truth_is_known)}
    return options(labels | ({shown: "Storm"} if shown.startswith(STORM) else {}))


def caption(result: FitResult, table: pd.DataFrame, choices: MapChoices) -> str:
    parts = [map_caption(result, table, choices.layer)]
    if result.method_name != GROUPED and choices.layer.column != "storm":
        parts.append(f"All levels are the atlas's, tied to the fit at {result.duration}.")
    elif choices.surface:
        meaning = fill_in(choices.layer.caption, result)
        parts[0] = parts[0].replace(meaning, f"{meaning} {_what_is_what(choices)}")
    if choices.links:
        parts.append("Grey links lie within a group, violet ones between groups.")
    if result.settings.cut_links or result.settings.add_links:
        parts.append("Orange links are cut by hand, blue ones added.")
    return " ".join(parts)


def _what_is_what(choices: MapChoices) -> str:
    if choices.layer.column == "true_level":
        beside = "Beside it: the atlas, with each gauge's grouped fit as a dot."
        return beside if choices.side_by_side else "Side by side compares it with the atlas."
    if choices.layer.column == "return_level":
        return "Surface: the atlas. Dots: each gauge's grouped fit."
    return "Surface: the atlas, with its own interval. Dots: each gauge's grouped fit."


def _atlas_notes() -> html.Details:
    """assets/surface.mjs fills them in."""
    notes = html.Ul(id="atlas-notes-list", className="notes")
    return html.Details(
        [html.Summary(id="atlas-notes-count"), notes], id="atlas-notes", hidden=True
    )


def _no_coordinates() -> html.Div:
    text = (
        "The results are on the Stations tab. For a map, drop a station table here: a CSV file "
        "with the columns station, lon and lat."
    )
    message = [html.H3("These stations have no coordinates"), html.P(text)]
    return html.Div(message, id="no-map", hidden=True)
