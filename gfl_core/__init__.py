"""Spatial extreme-value analysis: GPD shapes grouped by a graph fused lasso.

The names below are the public interface. Every submodule is internal.
"""

from gfl_core.api import Result, analyse
from gfl_core.reading.batches import read_edges, read_records
from gfl_core.reading.options import Question
from gfl_core.records.model import Records
from gfl_core.settings import Settings
from gfl_core.support.messages import InputError, Note
from gfl_core.support.version import __version__ as __version__
from gfl_core.validation.report import Validation, validate
from gfl_core.workspace.project_file import read_project

__all__ = [
    "InputError",
    "Note",
    "Question",
    "Records",
    "Result",
    "Settings",
    "Validation",
    "analyse",
    "read_edges",
    "read_project",
    "read_records",
    "validate",
]
