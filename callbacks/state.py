"""The last good result, as the views need it."""

from typing import Any

import pandas as pd
from dash.exceptions import PreventUpdate

from callbacks.visitors import home
from gfl_core import InputError
from gfl_core.fitting.fit import Model
from gfl_core.results.tables.stations import current_table
from gfl_core.workspace.documents import State
from gfl_core.workspace.states import model_of
from gfl_core.workspace.store import dataset_of

# A State, as the browser holds it.
Json = dict[str, Any]


def model_for(fit: Json) -> Model:
    state = State.model_validate(fit)
    return model_of(dataset_of(home(), state.dataset), state)


def shown_result(fit: Json | None) -> tuple[Model, pd.DataFrame]:
    """A view stays as it is without a fit: it is closed, or there is no result."""
    if not fit:
        raise PreventUpdate
    try:
        model = model_for(fit)
    except InputError:
        raise PreventUpdate from None  # The data are gone, which the next fit reports.
    return model, current_table(model)
