"""The validation of a stored state, as a long job."""

from typing import Any

from gfl_core.support.progress import Progress, part_of_work
from gfl_core.validation.atlas_report import validate_atlas
from gfl_core.validation.report import validate
from gfl_core.workspace.documents import State
from gfl_core.workspace.home import Home
from gfl_core.workspace.states import covariate_for, resolve, without_choices
from gfl_core.workspace.store import dataset_of

_ATLAS_SHARE = 0.85


def validate_state(home: Home, request: str, progress: Progress) -> dict[str, Any]:
    state = State.model_validate_json(request)
    # Each half of the years makes its own choices.
    inputs = resolve(dataset_of(home, state.dataset), without_choices(state))
    return validate(*inputs, progress=progress).to_dict()


def validate_state_and_atlas(home: Home, request: str, progress: Progress) -> dict[str, Any]:
    state = State.model_validate_json(request)
    dataset = dataset_of(home, state.dataset)
    # First, since it may be refused.
    atlas = validate_atlas(
        *resolve(dataset, without_choices(state)),
        covariate=covariate_for(dataset, state),
        progress=part_of_work(progress, 0, _ATLAS_SHARE),
    )
    rest = validate_state(home, request, part_of_work(progress, _ATLAS_SHARE, 1))
    return rest | {"atlas": atlas.to_dict()}
