"""The parts from which the sidebar is built."""

from typing import Any

import dash_mantine_components as dmc
from dash import html


def tuner(name: str, title: str, **scale: Any) -> list[Any]:
    auto = dmc.Switch(
        id=f"{name}-auto", label="Auto", checked=True, size="xs", labelPosition="left"
    )
    setattr(auto, "aria-label", f"{title}: Auto")
    return [
        row(
            html.Label(title, htmlFor=name, className="grow"),
            auto,
            number_box(name, title, "", 0.01),
        ),
        dmc.Slider(id=f"{name}-slider", thumbLabel=title, size="sm", className="slider", **scale),
    ]


def section(title: str, effect_id: str | None, *children: Any) -> html.Section:
    effect = html.Span(id=effect_id, className="effect") if effect_id else None
    return html.Section([html.Div([html.H2(title), effect], className="heading"), *children])


def options(labels: dict[str, str]) -> Any:
    return [{"value": value, "label": label} for value, label in labels.items()]


def row(*children: Any) -> html.Div:
    return html.Div(list(children), className="row")


def help_text(text: str) -> html.P:
    return html.P(text, className="help")


def folded(title: Any, *children: Any) -> html.Details:
    return html.Details([html.Summary(title), *children])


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


def select(name: str, label: str, options: Any, value: str, width: int) -> Any:
    return dmc.Select(
        id=name,
        data=options,
        value=value,
        allowDeselect=False,
        withCheckIcon=False,
        size="xs",
        w=width,
        **{"aria-label": label},
    )


def only_for(name: str, *children: Any) -> html.Div:
    """Shown by assets/controls.js while the choice that it belongs to is made."""
    return html.Div(list(children), id=f"{name}-box", hidden=True)
