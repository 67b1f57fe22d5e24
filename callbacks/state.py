"""From what the browser holds (ids and settings) to data and models.

The caches only save time: any worker can rebuild everything from a request and the disk.
"""

from functools import lru_cache
from typing import Any

import pandas as pd
from dash.exceptions import PreventUpdate

from gfl_core import InputError, Records, Settings
from gfl_core.analysis import fit_model
from gfl_core.fusion.selection import Progress
from gfl_core.model import Model
from gfl_core.records.season import month_range
from gfl_core.records.units import in_standard_unit
from gfl_core.simulation.demo import demo_network
from gfl_core.table import station_table
from gfl_core.workspace.datasets import Dataset
from gfl_core.workspace.store import load_dataset

DEMO = "demo"
# dataset, unit, use_edges, months (first and last) and settings (arguments of Settings).
Request = dict[str, Any]


@lru_cache(maxsize=4)
def dataset_of(dataset_id: str) -> Dataset:
    return Dataset(demo_network().records, ()) if dataset_id == DEMO else load_dataset(dataset_id)


def model_of(request: Request, progress: Progress | None = None) -> Model:
    months = month_range(*request["months"])
    settings = Settings(
        **request["settings"],
        months=None if len(months) == 12 else months,
        edges=dataset_of(request["dataset"]).edges if request["use_edges"] else None,
    )
    return fit_model(records_of(request["dataset"], request["unit"]), settings, progress)


def settled(request: Request, model: Model) -> Request:
    """The request with Auto replaced by its choices, so that no view has to search again."""
    chosen = {"cutoff": model.grouping.cutoff or 0, "penalty": model.fusion.penalty}
    return {**request, "settings": request["settings"] | chosen}


def shown_result(fit: Request | None, wanted: bool = True) -> tuple[Model, pd.DataFrame]:
    """The last good result, for a view. The view stays as it is if closed or if there is none."""
    if not fit or not wanted:
        raise PreventUpdate
    try:
        model = model_of(fit)
    except InputError:
        raise PreventUpdate from None  # The data are gone, which the next fit reports.
    return model, table_of(model)


@lru_cache(maxsize=4)
def table_of(model: Model) -> pd.DataFrame:
    return station_table(model, model.settings.return_period)


@lru_cache(maxsize=4)
def records_of(dataset_id: str, unit: str) -> Records:
    records = dataset_of(dataset_id).records
    return records if dataset_id == DEMO else in_standard_unit(records, unit)
