"""Above every view: the result in a sentence, warnings, failures and progress."""

from collections.abc import Sequence
from typing import Any

from dash import html

from gfl_core.support.messages import Note, counted
from layouts.controls import action
from layouts.questions import question_card

_NOTES_IN_VIEW = 3


def status_area() -> html.Div:
    """Scripts in assets/ fill in the elements for notices, saving and progress."""
    progress = html.Div(
        [
            html.Span(id="progress-text"),
            html.Progress(id="progress-bar", max="1"),
            html.Button("Cancel", id="cancel", className="link"),
        ],
        id="progress",
        hidden=True,
    )
    buttons = [
        html.Button("Undo", id="notice-undo", className="link"),
        html.Button("Dismiss", id="dismiss", className="link"),
    ]
    notice = html.Div(
        [html.Span(id="notice-text", className="grow"), *buttons],
        id="notice",
        className="banner",
        role="alert",
        hidden=True,
    )
    unsaved = html.Div(
        html.Span(id="unsaved-text"),
        id="unsaved",
        className="banner error",
        role="alert",
        hidden=True,
    )
    failure = html.Div(
        [html.Span(id="failure-text"), html.Button("Try again", id="retry", className="link")],
        id="failure",
        className="banner error",
        role="alert",
        hidden=True,
    )
    return html.Div(
        [
            unsaved,
            notice,
            question_card(),
            failure,
            html.P("Fitting…", id="headline", role="status"),
            html.Div(id="notes"),
            progress,
        ],
        className="status",
    )


def headline(summary: str, synthetic: bool) -> list[Any]:
    tags = [html.Span("Last good result", className="tag stale")]
    if synthetic:
        tags.append(html.Span("Synthetic demo", className="tag"))
    return [*tags, summary.replace("m3/s", "m³/s")]


def flag_list(flags: str) -> html.Ul:
    """From a table's cell, in which semicolons part them."""
    return note_list([Note("flag", f"{flag.capitalize()}.") for flag in flags.split("; ") if flag])


def note_list(notes: Sequence[Note], declustering_window: int = 0) -> html.Ul:
    """Warnings come first, and are never folded away."""
    days: Any = {"data-days": declustering_window}
    remedies = {
        "clustered-peaks": html.Button("Do so", id="apply-window", className="link", **days)
    }
    in_view = max(_NOTES_IN_VIEW, sum(note.level == "warning" for note in notes))
    items = []
    for position, note in enumerate(notes, 1):
        parts = [note.text, " ", remedies.get(note.code)]
        if position == in_view < len(notes):
            parts.append(action(counted(len(notes) - in_view, "more note"), fold="notes"))
        items.append(html.Li(parts, className=note.level + " folded" * (position > in_view)))
    return html.Ul(items, className="notes")
