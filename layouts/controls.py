"""The small parts from which the sidebar and the views are built."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from gfl_core.workspace.documents import LONGEST_NAME
from layouts.figures.style import GRAPH_CONFIG, Figure


def tuner(name: str, title: str, **scale: float) -> list[Any]:
    """assets/sliders.mjs puts in the slider, with this `min`, `max` and `step`."""
    auto = dmc.Switch(
        id=f"{name}-auto", label="Auto", checked=True, size="xs", labelPosition="left"
    )
    setattr(auto, "aria-label", f"{title}: Auto")
    facts: Any = {f"data-{key}": value for key, value in {"label": title, **scale}.items()}
    slider = html.Div(id=f"{name}-slider", className="track", **facts)
    return [
        row(
            html.Label(title, htmlFor=name, className="grow"),
            auto,
            number_box(name, title, "", 0.01),
        ),
        html.Div([slider, html.Div(id=f"{name}-changes", className="changes")], className="slider"),
    ]


def section(title: str, effect_id: str | None, *children: Any) -> html.Section:
    effect = html.Span(id=effect_id, className="effect") if effect_id else None
    return html.Section([html.Div([html.H2(title), effect], className="heading"), *children])


def options(labels: dict[str, str]) -> Any:
    return [{"value": value, "label": label} for value, label in labels.items()]


def row(*children: Any) -> html.Div:
    return html.Div(list(children), className="row")


def help_text(text: str, only: str = "") -> html.P:
    """`only` is a class such as "for-peaks", which the stylesheet shows where it applies."""
    return html.P(text, className=f"help {only}".strip())


def folded(title: Any, *children: Any, **more: Any) -> html.Details:
    return html.Details([html.Summary(title), *children], **more)


def labelled(name: str, label: str, value: float | str, step: float = 1) -> html.Div:
    return row(
        html.Label(label, htmlFor=name, className="grow"), number_box(name, label, value, step)
    )


def number_box(name: str, label: str, value: float | str, step: float) -> Any:
    # Sent on Enter or on leaving the box: half-typed numbers must not start a fit.
    return dmc.NumberInput(
        id=name,
        value=value,
        step=step,
        debounce=True,
        hideControls=True,
        size="xs",
        w=68,
        **{"aria-label": label},
    )


def text_box(name: str, label: str, placeholder: str, width: int = 150) -> html.Div:
    # Sent on Enter or on leaving the box, as a number is.
    box = dmc.TextInput(
        id=name, value="", placeholder=placeholder, debounce=True, size="xs", w=width
    )
    return row(html.Label(label, htmlFor=name, className="grow"), box)


def name_box(name: str, label: str, placeholder: str) -> Any:
    """For something that is kept in the project."""
    return dmc.TextInput(
        id=name,
        value="",
        placeholder=placeholder,
        inputProps={"maxLength": LONGEST_NAME},
        size="xs",
        flex=1,
        **{"aria-label": label},
    )


def select(name: str | dict[str, str], label: str, options: Any, value: str, width: int) -> Any:
    return dmc.Select(
        id=name,
        data=options,
        value=value,
        allowDeselect=False,
        withCheckIcon=False,
        comboboxProps={"keepMounted": False},
        size="xs",
        w=width,
        **{"aria-label": label},
    )


def only_for(name: str, *children: Any) -> html.Div:
    """Shown by assets/controls.js while the choice that it belongs to is made."""
    return html.Div(list(children), id=f"{name}-box", hidden=True)


def segments(name: str, label: str, choices: Sequence[str], **more: Any) -> Any:
    """The first choice is made."""
    more = {"size": "xs", "color": "water", "aria-label": label, **more}
    return dmc.SegmentedControl(id=name, data=list(choices), value=choices[0], **more)


def action(text: str, **data: object) -> html.Button:
    """A button that looks like a link. A script in assets/ acts on its data attributes."""
    attributes: Any = {f"data-{name.replace('_', '-')}": value for name, value in data.items()}
    return html.Button(text, className="link", **attributes)


def facts_table(pairs: Sequence[tuple[str, Any]]) -> html.Table:
    rows = [html.Tr([html.Th(name, scope="row"), html.Td(value)]) for name, value in pairs]
    return html.Table(html.Tbody(rows), className="facts")


def numbers_table(head: Sequence[Any], rows: Sequence[Sequence[Any]], **more: Any) -> html.Table:
    """The first cell of each row names it."""
    body = [html.Tr([html.Th(name, scope="row"), *map(html.Td, cells)]) for name, *cells in rows]
    titles = html.Tr([html.Th(title) if title else html.Td() for title in head])
    return html.Table([html.Thead(titles), html.Tbody(body)], className="numbers", **more)


def still_graph(name: str, figure: Figure, **more: Any) -> html.Div:
    """A chart that neither pans nor zooms by the wheel, with buttons to save it as a picture."""
    config: Any = {**GRAPH_CONFIG, "displayModeBar": False, "scrollZoom": False}
    graph = dcc.Graph(**{"id": name, **more}, figure=figure, config=config, responsive=True)
    # A map's WebGL canvas would be a bitmap inside an SVG.
    kinds = ("png",) if "map" in figure["layout"] else ("png", "svg")
    buttons = [action(kind.upper(), picture=kind, name=name) for kind in kinds]
    return html.Div([graph, html.Div(buttons, className="row save")], className="picture")
