"""The grid in which the user points at the header, the layout and the columns of a file."""

from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html
from dash.exceptions import PreventUpdate

from callbacks.state import Json
from callbacks.visitors import home
from gfl_core import InputError, Question
from gfl_core.reading.options import ReadOptions
from gfl_core.reading.preview import Preview, preview
from gfl_core.reading.readers.numbers import typed_codes
from gfl_core.reading.readers.pointing import pointed_titles
from gfl_core.reading.readers.tables.layout import DATE_ROLES
from gfl_core.workspace.uploads import answered, files_of
from layouts.pointer import FILTER, pointer_body, shown_answers

_RESET_WITH_HEADER = ("role", "where", "column", "layout")


def register(app: Dash) -> None:
    app.callback(
        Output("pointer", "hidden"),
        Output("pointer-body", "children"),
        Output("pointed", "data"),
        Output("read-pointed", "disabled"),
        Input("pointing", "data"),
        Input({"point": ALL}, "value"),
        State("pointed", "data"),
        prevent_initial_call=True,
    )(point)


def point(opened: Json | None, _values: list[str], pointed: Json | None) -> tuple[Any, ...]:
    """`opened` names the plan, batch and table. `pointed` holds the options, and what was shown."""
    if not opened:
        return True, None, None, True
    step = opened["plan"][opened["batch"]]
    options = step["options"]
    try:
        files = files_of(home(), step["upload"])
        if "pointing.data" not in ctx.triggered_prop_ids and pointed:
            answers = {each["id"]["point"]: each.get("value") or "" for each in ctx.inputs_list[1]}
            changed = {
                name: value
                for name, value in answers.items()
                if value != pointed["shown"].get(name, value)
            }
            if not changed:
                raise PreventUpdate
            options = _changed(pointed["options"], changed, answers)
            if changed.keys() & {"header_row", "layout"}:
                options = _anchored(
                    options, preview(files, opened["table"], ReadOptions(**options))
                )
        shown = preview(files, opened["table"], ReadOptions(**options))
    except InputError as error:
        return False, html.P(str(error), className="banner error"), None, True
    state = {"options": options, "shown": shown_answers(shown, options)}
    # A question without choices, such as for an EPSG code, is asked when the files are read.
    refused = isinstance(shown.outcome, InputError) and not isinstance(shown.outcome, Question)
    return False, pointer_body(opened["table"], shown, options), state, refused


def _changed(options: Json, changed: dict[str, str], shown: dict[str, str]) -> Json:
    options = dict(options)
    for name, value in changed.items():
        kind, _, about = name.partition(" ")
        if kind == "column":
            options = _with_role(options, about, value, shown)
        elif kind == "answer":
            options = answered([{"options": options}], 0, about, value)[0]["options"]
        elif kind in ("missing", "trace"):
            options[kind] = typed_codes(value)
        elif kind == "header_row":
            kept = {name: own for name, own in options.items() if name not in _RESET_WITH_HEADER}
            options = kept | {kind: int(value)}
        else:
            options[kind] = value or None
    return options


def _with_role(options: Json, title: str, role: str, shown: dict[str, str]) -> Json:
    """A role that only one column can have is taken from the one that had it."""
    given = ReadOptions(**options)
    single = role not in ("id", "value", "ignore") or (
        role == "value" and shown["layout"] == "long"
    )
    rivals = DATE_ROLES if role == "date" else ("date", role) if role in DATE_ROLES else (role,)
    roles = {
        t: own for t, own in given.roles.items() if t != title and not (single and own in rivals)
    }
    filters = {t: own for t, own in given.filters.items() if t != title}
    if role.startswith(FILTER):
        filters[title] = role.removeprefix(FILTER)
    else:
        roles[title] = role
    if role == "value" and shown["layout"] in ("wide", "hours", "years", "durations"):
        options = options | {"layout": shown["layout"]}
    pairs = ([f"{t}={own}" for t, own in each.items()] for each in (roles, filters))
    return (
        options
        | dict(zip(("role", "where"), pairs, strict=True))
        | ({"column": None} if role == "value" else {})
    )


def _anchored(options: Json, shown: Preview) -> Json:
    """Names the date's column, so that header row and layout hold for like files alone."""
    given = ReadOptions(**options)
    titles = [
        (shown.titles[at], shown.layout.roles[at]) for at in shown.layout.when[:1] if shown.titles
    ]
    if pointed_titles(given) or not titles or not shown.header_row:
        return options
    return options | {"role": [*given.role, "=".join(titles[0])]}
