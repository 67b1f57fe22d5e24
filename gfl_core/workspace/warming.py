"""Filling the caches while the browser loads the page."""

from contextlib import suppress

from gfl_core.support.messages import InputError
from gfl_core.workspace.documents import State
from gfl_core.workspace.home import Home
from gfl_core.workspace.projects import load_project, project_ids
from gfl_core.workspace.states import result_for, without_choices
from gfl_core.workspace.store import DEMO, dataset_of


def fit_first_project(home: Home) -> None:
    """The one that the page will open: the last changed, or the demo."""
    # The page's own request will meet the same refusal, and show it.
    with suppress(InputError):
        last = project_ids(home)[:1]
        state = load_project(home, last[0]).project.current if last else State(dataset=DEMO)
        result = result_for(dataset_of(home, state.dataset), without_choices(state))
        _ = result.summary, result.notes
