"""The kinds of long job."""

from dataclasses import dataclass


@dataclass(frozen=True)
class JobKind:
    """Attributes:
    name: As the user reads it, and as it travels to a worker.
    work: "module:function". It takes the user's home, the request and a `Progress`. It returns
        the outcome as plain JSON, without the keys "done" and "error", or raises InputError.
    """

    name: str
    work: str


VALIDATION = JobKind("validation", "gfl_core.workspace.validating:validate_state")
ATLAS_VALIDATION = JobKind(
    "validation of the atlas", "gfl_core.workspace.validating:validate_state_and_atlas"
)
FETCH = JobKind("download of gauges", "gfl_core.workspace.fetching:fetch_order")
REPORT = JobKind("report", "gfl_core.workspace.reporting:make_report")
GRID = JobKind("export of the atlas", "gfl_core.workspace.atlas_orders:make_atlas_file")
# A worker runs only these, whatever its broker sends.
KINDS = {kind.name: kind for kind in (VALIDATION, ATLAS_VALIDATION, FETCH, REPORT, GRID)}
