"""A long job's progress, Cancel button and error. callbacks/jobs.py fills them in."""

import dash_mantine_components as dmc
from dash import dcc, html


def job_progress(name: str) -> html.Div:
    parts = [
        html.Span(id=f"{name}-waiting", className="help"),
        html.Progress(id=f"{name}-bar", max="1"),
        dmc.Button("Cancel", id=f"cancel-{name}", size="xs", variant="default"),
        dcc.Interval(id=f"{name}-poll", interval=700, disabled=True),
    ]
    return html.Div(parts, id=f"{name}-progress", className="row", hidden=True)


def file_job_stores(name: str) -> list[dcc.Store]:
    """What is asked for, the job that makes it, and that job once it is done."""
    return [dcc.Store(id=f"{name}-{part}") for part in ("request", "job", "ready")]


def job_error(name: str) -> html.Div:
    return html.Div(id=f"{name}-error", className="banner error", role="alert", hidden=True)
