"""From a request, which is ids and settings as plain JSON, to records and Settings.

The caches only save time: any process can rebuild everything from a request and the disk.
"""

from functools import lru_cache
from typing import Any

from gfl_core.records.model import Records
from gfl_core.records.season import month_range
from gfl_core.records.units import in_standard_unit
from gfl_core.settings import Settings
from gfl_core.simulation.demo import demo_network
from gfl_core.workspace.datasets import Dataset
from gfl_core.workspace.store import load_dataset

DEMO = "demo"
# dataset, unit, use_edges, months (first and last) and settings (arguments of Settings).
Request = dict[str, Any]


def resolve(request: Request) -> tuple[Records, Settings]:
    months = month_range(*request["months"])
    settings = Settings(
        **request["settings"],
        months=None if len(months) == 12 else months,
        edges=dataset_of(request["dataset"]).edges if request["use_edges"] else None,
    )
    return records_of(request["dataset"], request["unit"]), settings


@lru_cache(maxsize=4)
def dataset_of(dataset_id: str) -> Dataset:
    return Dataset(demo_network().records) if dataset_id == DEMO else load_dataset(dataset_id)


@lru_cache(maxsize=4)
def records_of(dataset_id: str, unit: str) -> Records:
    records = dataset_of(dataset_id).records
    return records if records.unit else in_standard_unit(records, unit)
