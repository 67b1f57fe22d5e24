"""The grid on which the user points at a table's header and columns."""

from typing import Any, cast

import dash_mantine_components as dmc
from dash import html

from gfl_core.exports.command import reading_flags
from gfl_core.reading.options import CHOICES, ROLES, Question
from gfl_core.reading.preview import Preview, glance
from gfl_core.reading.readers.outcome import Reading
from gfl_core.records.model import KINDS, time_label
from gfl_core.records.units import OWN_UNITS, RATES, UNITS, unit_label
from gfl_core.setting_kinds import plain_text
from gfl_core.support.messages import InputError, counted, listed, rounded
from layouts.controls import help_text, options, row, select
from layouts.questions import choices

FILTER = "only "
_WIDTHS = {"header_row": 100, "unit": 140}
_MOST_COLUMNS, _LONGEST_CELL = 80, 28


def pointer() -> html.Div:
    """It is filled when it opens, and lies over the open tab."""
    buttons = row(
        dmc.Button("Read the files so", id="read-pointed", size="xs"),
        dmc.Button("Cancel", id="drop-pointer", size="xs", variant="default"),
        help_text("Your answer holds for all files of this upload that have these columns."),
    )
    return html.Div(
        [html.Div(id="pointer-body", className="contents"), buttons], id="pointer", hidden=True
    )


def pointer_body(name: str, shown: Preview, given: dict[str, Any]) -> list[Any]:
    """`given` are the reading options so far."""
    return [
        html.H3(f"How is {name} laid out?"),
        _form(shown, given),
        html.Div(_grid(shown), id="pointer-grid"),
        _outcome(shown),
        _options_in_use(given),
    ]


def shown_answers(shown: Preview, given: dict[str, Any]) -> dict[str, str]:
    """What each control of `pointer_body` holds, by the "point" in its id."""
    answers = {
        "header_row": str(shown.header_row),
        "layout": shown.layout.kind,
        **{name: given.get(name) or "" for name in ("holds", "unit")},
        **{name: "; ".join(map(plain_text, given.get(name, []))) for name in ("missing", "trace")},
    }
    for at, title in enumerate(shown.titles[:_MOST_COLUMNS]):
        role = shown.layout.roles.get(at, "ignore")
        answers[f"column {title}"] = FILTER + shown.filters[at] if at in shown.filters else role
    if isinstance(shown.outcome, Question) and shown.outcome.choices:
        answers[f"answer {shown.outcome.option}"] = ""
    return answers


def _select(point: str, label: str, labels: dict[str, str], value: str, width: int = 130) -> Any:
    return select({"point": point}, label, options(labels), value, width)


def _form(shown: Preview, given: dict[str, Any]) -> html.Div:
    answers = shown_answers(shown, given)
    rows = {
        "0": "None",
        **{
            str(number): f"Row {number}" for number in sorted({*shown.rows, shown.header_row} - {0})
        },
    }
    known = (*UNITS, *RATES, *OWN_UNITS, *filter(None, [answers["unit"]]))
    units = {"": "As the file says", **{unit: unit_label(unit) for unit in known}}
    selects = (
        ("header_row", "Header", rows),
        ("holds", "Holds", {"": "As it looks", **CHOICES["holds"]}),
        ("layout", "Layout", CHOICES["layout"]),
        ("unit", "Unit", units),
    )
    boxes = (
        ("missing", "Codes for missing", "such as -1; n.v."),
        ("trace", "Codes for a trace", "read as 0"),
    )
    fields = [
        _select(name, title, labels, answers[name], _WIDTHS.get(name, 190))
        for name, title, labels in selects
    ]
    fields += [
        dmc.TextInput(
            id={"point": name},
            value=answers[name],
            placeholder=hint,
            debounce=True,
            size="xs",
            w=130,
            **cast(Any, {"aria-label": title}),
        )
        for name, title, hint in boxes
    ]
    titles = [title for _, title, _ in (*selects, *boxes)]
    return html.Div(
        [html.Div([help_text(title), field]) for title, field in zip(titles, fields, strict=True)],
        className="row",
    )


def _grid(shown: Preview) -> html.Table:
    answers = shown_answers(shown, {})
    width = min(max([len(shown.titles), *map(len, shown.rows.values())]), _MOST_COLUMNS)
    roles = [answers[f"column {title}"] for title in shown.titles[:_MOST_COLUMNS]]

    def role_select(at: int, title: str) -> html.Th:
        cells = dict.fromkeys(
            [*shown.choices.get(at, []), *([shown.filters[at]] if at in shown.filters else [])]
        )
        labels = ROLES | {FILTER + cell: f"Only {cell}" for cell in cells}
        choice = _select(f"column {title}", f"Role of {title}", labels, roles[at])
        return html.Th(choice, className="used" * (roles[at] != "ignore"))

    def line(number: int, cells: list[str]) -> html.Tr:
        is_data = number >= shown.first_row or not shown.titles
        texts = [c if len(c) <= _LONGEST_CELL else c[:_LONGEST_CELL] + "…" for c in cells[:width]]
        own = [
            html.Td(
                text, className="used" * (is_data and at < len(roles) and roles[at] != "ignore")
            )
            for at, text in enumerate(texts + [""] * (width - len(texts)))
        ]
        kind = (
            "header" if number == shown.header_row and shown.titles else "" if is_data else "above"
        )
        return html.Tr([html.Th(number, scope="row"), *own], className=kind)

    head = html.Tr([html.Td(), *(role_select(*each) for each in enumerate(shown.titles[:width]))])
    return html.Table([html.Thead(head), html.Tbody([line(*each) for each in shown.rows.items()])])


def _outcome(shown: Preview) -> html.Div:
    outcome = shown.outcome
    if isinstance(outcome, Question):
        answers = {"": "Choose", **{each["value"]: each["label"] for each in choices(outcome)}}
        choice = _select(f"answer {outcome.option}", "Answer", answers, "", 300)
        parts = [html.Span(outcome.problem, className="grow"), choice if outcome.choices else None]
        return html.Div(parts, id="pointer-outcome", className="banner asking", role="status")
    if isinstance(outcome, InputError):
        return html.Div(str(outcome), id="pointer-outcome", className="banner error", role="status")
    start = "The start of this large file gives " if shown.is_partial else "This gives "
    notes = [help_text(f"{note.text[0].upper()}{note.text[1:]}") for note in outcome.notes]
    return html.Div(
        [html.Strong(start + _in_words(outcome)), *notes],
        id="pointer-outcome",
        className="banner good",
        role="status",
    )


def _in_words(reading: Reading) -> str:
    records = reading.records
    if records is None:
        return (
            "an edge list."
            if reading.sites is None
            else f"a list of {counted(len(reading.sites), 'station')}."
        )
    stations = f"{counted(len(records.ids), 'station')} ({listed(records.ids)})"
    if (seen := glance(records)) is None:
        return f"{stations}, but every value is missing."
    (largest, when, station), unit = seen.largest, f" {unit_label(records.unit)}".rstrip()
    usual = (
        f"Mean flow {rounded(seen.yearly / 365.25)}"
        if records.unit == "m3/s"
        else f"Yearly total {rounded(seen.yearly)}"
    )
    where = f" at {station}" * (len(records.ids) > 1)
    text = (
        f"{stations}, {time_label(records, 0)} to {time_label(records, -1)}. "
        f"{'Wettest day' if records.windows else 'Largest value'} {largest:g}{unit} {when}{where}."
    )
    if records.kind == "daily":
        return f"{text} {usual}{unit}."
    return f"{KINDS[records.kind]} at {text}"


def _options_in_use(given: dict[str, Any]) -> html.Div:
    used = {
        name: value
        for name, value in given.items()
        if value not in (None, [], "") and value is not False
    }
    if not used:
        return html.Div(
            help_text("This is TailFuse's own guess, which needs no option."), id="pointer-options"
        )
    keywords = ", ".join(f"{name}={value!r}" for name, value in used.items())
    flags = (
        reading_flags(used)
        or "A title holds signs that a shell would act on; name its column by number."
    )
    lines = [
        html.P([f"{where}: ", html.Code(text)], className="help")
        for where, text in (("Command", flags), ("Python", keywords))
    ]
    return html.Div(lines, id="pointer-options")
