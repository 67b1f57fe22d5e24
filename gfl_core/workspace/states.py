"""From a state, which is an id and settings as plain JSON, to records and Settings.

The caches only save time: any process can rebuild everything from a state and the disk.
"""

from dataclasses import replace
from typing import Any

from gfl_core.fitting.fit import Model
from gfl_core.fitting.pipeline import fit_model
from gfl_core.fusion.fit import Progress
from gfl_core.records.model import Records
from gfl_core.records.units import in_standard_unit
from gfl_core.sampling.season import month_range
from gfl_core.settings import Settings
from gfl_core.support.caching import cached
from gfl_core.workspace.datasets import Dataset
from gfl_core.workspace.documents import State

_converted = cached(in_standard_unit)


def resolve(dataset: Dataset, state: State) -> tuple[Records, Settings]:
    """What Auto chose takes Auto's place, so that a pinned result stays what it was."""
    months, edits = month_range(*state.months), state.edits
    given: dict[Any, Any] = dict([*state.settings.items(), *state.chosen.items()])
    settings = Settings(
        **given,
        months=None if len(months) == 12 else months,
        edges=dataset.edges if state.use_edges else None,
        leave_out=tuple(edit.station for edit in edits if edit.kind == "station"),
        leave_out_values=tuple(
            (edit.station, day) for edit in edits if edit.kind == "values" for day in edit.dates
        ),
        cut_links=tuple((edit.station, edit.other) for edit in edits if edit.kind == "cut"),
        add_links=tuple((edit.station, edit.other) for edit in edits if edit.kind == "add"),
        keep_alone=tuple(edit.station for edit in edits if edit.kind == "alone"),
    )
    return records_in(dataset, state.unit), settings


def records_in(dataset: Dataset, unit: str) -> Records:
    return dataset.records if dataset.records.unit else _converted(dataset.records, unit)


def with_choices(state: State, model: Model) -> State:
    chosen = {"cutoff": model.grouping.cutoff or 0, "penalty": model.fusion.penalty}
    if model.settings.threshold_is_automatic:
        chosen["events_per_year"] = model.rule.value
    return state.model_copy(update={"chosen": chosen})


def without_choices(state: State) -> State:
    return state.model_copy(update={"chosen": {}})


def model_of(dataset: Dataset, state: State, progress: Progress | None = None) -> Model:
    """Choices already made need no new search, but the settings tell that Auto made them."""
    model = fit_model(*resolve(dataset, state), progress)
    if not state.chosen:
        return model
    return _as_given(model, resolve(dataset, without_choices(state))[1])


@cached
def _as_given(model: Model, settings: Settings) -> Model:
    return replace(model, settings=settings)
