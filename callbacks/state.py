"""The last good result, as the views need it."""

from functools import lru_cache

import pandas as pd
from dash.exceptions import PreventUpdate

from gfl_core import InputError
from gfl_core.analysis import fit_model
from gfl_core.model import Model
from gfl_core.table import station_table
from gfl_core.workspace.requests import Request, resolve


def with_choices(request: Request, model: Model) -> Request:
    """The request, with what Auto chose beside it so that no view has to search again."""
    chosen = {"cutoff": model.grouping.cutoff or 0, "penalty": model.fusion.penalty}
    if model.settings.threshold_is_automatic:
        chosen["events_per_year"] = model.rule.value
    return {**request, "chosen": chosen}


def shown_result(fit: Request | None, wanted: bool = True) -> tuple[Model, pd.DataFrame]:
    """A view stays as it is if it is closed, or if there is no result."""
    if not fit or not wanted:
        raise PreventUpdate
    try:
        model = fit_model(*resolve({**fit, "settings": fit["settings"] | fit["chosen"]}))
    except InputError:
        raise PreventUpdate from None  # The data are gone, which the next fit reports.
    return model, _table(model)


@lru_cache(maxsize=4)
def _table(model: Model) -> pd.DataFrame:
    return station_table(model, model.settings.return_period)
