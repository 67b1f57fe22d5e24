"""What a view shows of its long job, in the parts of layouts/job_status.py."""

from typing import Any

from dash import Output

from gfl_core.workspace.jobs.progress import WAITING


def job_outputs(name: str, *start_buttons: str) -> list[Output]:
    return [
        Output(f"{name}-error", "children"),
        Output(f"{name}-error", "hidden"),
        Output(f"{name}-waiting", "children"),
        Output(f"{name}-bar", "value"),
        Output(f"{name}-progress", "hidden"),
        Output(f"{name}-poll", "disabled"),
        *(Output(button, "disabled") for button in start_buttons),
    ]


def job_status(outcome: dict[str, Any], start_buttons: int = 1) -> tuple[Any, ...]:
    """The values of `job_outputs`."""
    busy, done = "done" in outcome, outcome.get("done", 0)
    progress = "Waiting for a worker" * (done == WAITING), str(done) if done > 0 else None
    problem = outcome.get("error"), "error" not in outcome
    return *problem, *progress, not busy, not busy, *[busy] * start_buttons
