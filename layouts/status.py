"""Above every view: the result in a sentence, warnings, failures and progress."""

from collections.abc import Sequence
from typing import Any

from dash import html

from gfl_core.messages import Note
from layouts.questions import question_card


def status_area() -> html.Div:
    """assets/activity.js fills in the elements for uploads and progress."""
    progress = html.Div(
        [
            html.Span(id="progress-text"),
            html.Progress(id="progress-bar", max="1"),
            html.Button("Cancel", id="cancel", className="link"),
        ],
        id="progress",
        hidden=True,
    )
    upload = html.Div(
        [html.Span(id="upload-text"), html.Button("Dismiss", id="dismiss", className="link")],
        id="upload-message",
        className="banner",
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
            upload,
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


def note_list(notes: Sequence[Note], declustering_window: int = 0) -> html.Ul:
    days: Any = {"data-days": declustering_window}
    remedies = {
        "clustered-peaks": html.Button("Do so", id="apply-window", className="link", **days)
    }
    items = [
        html.Li([note.text, " ", remedies.get(note.code)], className=note.level) for note in notes
    ]
    return html.Ul(items, className="notes")
