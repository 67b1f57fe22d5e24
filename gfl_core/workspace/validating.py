"""The validation of a stored state, as a long job."""

from typing import Any

from gfl_core.support.progress import Progress
from gfl_core.validation.report import validate
from gfl_core.workspace.documents import State
from gfl_core.workspace.home import Home
from gfl_core.workspace.states import resolve, without_choices
from gfl_core.workspace.store import dataset_of


def validate_state(home: Home, request: str, progress: Progress) -> dict[str, Any]:
    state = State.model_validate_json(request)
    # Each half of the years makes its own choices.
    inputs = resolve(dataset_of(home, state.dataset), without_choices(state))
    return validate(*inputs, progress=progress).to_dict()
