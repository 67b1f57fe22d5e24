"""The last good result, as the views need it."""

from typing import Any

import pandas as pd
from dash.exceptions import PreventUpdate

from callbacks.visitors import home
from gfl_core import InputError
from gfl_core.results.result import FitResult
from gfl_core.workspace.datasets import Dataset
from gfl_core.workspace.documents import State
from gfl_core.workspace.states import result_for
from gfl_core.workspace.store import dataset_of

# A State, as the browser holds it.
Json = dict[str, Any]


def stored_state(fit: Json) -> tuple[Dataset, State]:
    state = State.model_validate(fit)
    return dataset_of(home(), state.dataset), state


def stored_result(fit: Json) -> FitResult:
    return result_for(*stored_state(fit))


def shown_result(fit: Json | None) -> tuple[FitResult, pd.DataFrame]:
    """A view stays as it is without a fit: it is closed, or there is no result."""
    if not fit:
        raise PreventUpdate
    try:
        result = stored_result(fit)
    except InputError:
        raise PreventUpdate from None  # The data are gone, which the next fit reports.
    return result, result.stations
