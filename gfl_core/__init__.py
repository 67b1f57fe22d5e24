"""Spatial extreme-value analysis: GPD shapes grouped by a graph fused lasso.

The names below are the public interface. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gfl_core.support.version import __version__ as __version__

if TYPE_CHECKING:
    from gfl_core.api import Result, analyse
    from gfl_core.atlas_api import Atlas, Storm, read_atlas_inputs
    from gfl_core.fetch_api import fetch_records, list_gauges
    from gfl_core.reading.batches import read_edges, read_records
    from gfl_core.reading.options import Question
    from gfl_core.records.model import Records
    from gfl_core.settings import Settings
    from gfl_core.support.messages import InputError, Note
    from gfl_core.validation.atlas_report import AtlasValidation, validate_atlas
    from gfl_core.validation.report import Validation, validate
    from gfl_core.workspace.project_file import read_project

__all__ = [
    "Atlas",
    "AtlasValidation",
    "InputError",
    "Note",
    "Question",
    "Records",
    "Result",
    "Settings",
    "Storm",
    "Validation",
    "analyse",
    "fetch_records",
    "list_gauges",
    "read_atlas_inputs",
    "read_edges",
    "read_project",
    "read_records",
    "validate",
    "validate_atlas",
]

_NAMES_BY_MODULE = {
    "api": ("Result", "analyse"),
    "atlas_api": ("Atlas", "Storm", "read_atlas_inputs"),
    "fetch_api": ("fetch_records", "list_gauges"),
    "reading.batches": ("read_edges", "read_records"),
    "reading.options": ("Question",),
    "records.model": ("Records",),
    "settings": ("Settings",),
    "support.messages": ("InputError", "Note"),
    "validation.atlas_report": ("AtlasValidation", "validate_atlas"),
    "validation.report": ("Validation", "validate"),
    "workspace.project_file": ("read_project",),
}


def __getattr__(name: str) -> Any:
    """Each is imported at its first use, so that nobody waits for parts that they do without."""
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
