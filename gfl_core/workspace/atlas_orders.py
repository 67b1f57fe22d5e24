"""What the Export tab asks of the atlas, and the command that gives the same."""

from dataclasses import replace
from typing import Any, Literal

from gfl_core.exports.atlas.formats import export_atlas
from gfl_core.exports.atlas.handout import AtlasHandout
from gfl_core.exports.atlas.order import GRID_ENDINGS, PICTURE_ENDINGS, TABLE_ENDINGS, Order
from gfl_core.exports.handout import Handout
from gfl_core.exports.plain_text import FOR_EXCEL
from gfl_core.records.durations import Duration, in_order
from gfl_core.results.atlas import atlas_obstacle, atlas_of, gives_durations
from gfl_core.results.lattice import lattice_over
from gfl_core.results.tables.design import DESIGN_PERIODS
from gfl_core.support.messages import InputError
from gfl_core.support.progress import Progress, part_of_work
from gfl_core.workspace.documents import Document, Project, State
from gfl_core.workspace.download_names import download_stem
from gfl_core.workspace.files import storing
from gfl_core.workspace.home import Home
from gfl_core.workspace.jobs.made_files import keep_file
from gfl_core.workspace.provenance import arguments_of, handout_of, project_arguments
from gfl_core.workspace.states import asked_duration

Part = Literal["gauges", "sites", "grid", "picture"]
ENDINGS: dict[Part, tuple[str, ...]] = {
    "gauges": TABLE_ENDINGS,
    "sites": TABLE_ENDINGS,
    "grid": GRID_ENDINGS,
    "picture": PICTURE_ENDINGS,
}
# The shares of a job that are done once it has the fit, and every cell's levels.
_FITTED, _KRIGED = 0.15, 0.8


class AtlasRequest(Document):
    project: Project
    fit: State
    atlas: Part
    ending: str
    cell: float | None = None


def make_atlas_file(home: Home, request: str, progress: Progress) -> dict[str, Any]:
    """As a long job."""
    wanted = AtlasRequest.model_validate_json(request)
    ordered = atlas_handout_of(
        home, wanted.project, wanted.fit, wanted.atlas, wanted.ending, wanted.cell
    )
    of_the_cells = part_of_work(progress, _FITTED, _KRIGED)
    ordered = replace(ordered, progress=of_the_cells)
    if ordered.order.is_grid and ordered.grid.values:  # Now, so that the bar tells what is left.
        of_the_cells(1, 1)
    return keep_file(home, *atlas_file(ordered, wanted.atlas))


def atlas_file(ordered: AtlasHandout, part: Part) -> tuple[str, bytes]:
    """Its name and content."""
    ending = ordered.order.ending
    with storing():
        content = FOR_EXCEL.encode() * (ending == ".csv") + export_atlas(ordered)
    return f"{download_stem(ordered.fit)}_atlas_{part}{ending}", content


def atlas_handout_of(
    home: Home, project: Project, fit: State, part: Part, ending: str, cell_km: float | None
) -> AtlasHandout:
    """Nothing slow is done yet, but an InputError gives the reason if it could not be."""
    if ending not in ENDINGS[part]:
        raise InputError(f"This is written only as {', '.join(ENDINGS[part])}.")
    handout = handout_of(home, project, fit)
    if part != "gauges" and (obstacle := atlas_obstacle(handout.result)):
        raise InputError(obstacle)
    if part == "sites" and handout.sites is None:
        raise InputError("No site is kept yet. Click a place on the map, and keep it as a site.")
    own_period = handout.result.settings.return_period
    periods = (own_period,) if part == "picture" else tuple(sorted({*DESIGN_PERIODS, own_period}))
    sites = handout.sites if part in ("sites", "picture") else None
    durations = _durations(handout, fit, part)
    order = Order(ending, periods, sites, cell_km if part == "grid" else None, durations=durations)
    options = {
        **dict.fromkeys(("return_period", "interval")),
        "sites": sites is not None,
        "return_periods": ",".join(f"{period:.15g}" for period in periods),
        "cell": order.cell_km,
        "durations": durations and ",".join(map(str, durations)),
        "out": f"atlas{ending}",
    }
    if periods == DESIGN_PERIODS:
        del options["return_periods"]
    if atlas_obstacle(handout.result) and not gives_durations(handout.result):
        del options["interval"]  # River gauges keep that of their fit.
    from_files = arguments_of(home, fit, handout.result.settings)
    needs_project = sites or handout.boundary or handout.covariate
    command = None if needs_project or not from_files else from_files.command("atlas", **options)
    command = command or project_arguments(project).command("atlas", **options)
    ordered = AtlasHandout(replace(handout, command=command), order)
    reach = ordered.atlas.reach
    if order.is_grid:
        lattice_over(reach.box, handout.boundary, order.cell_km)
    return ordered


def _durations(handout: Handout, fit: State, part: Part) -> tuple[Duration, ...] | None:
    """A grid or picture has the one that is shown, and a table that among the usual ones."""
    if not (asked := asked_duration(handout.result, fit)):
        return None
    if part in ("grid", "picture"):
        return (asked,)
    usual = atlas_of(handout.result, handout.covariate, for_durations=True).usual_durations
    return in_order(filter(None, (*usual, asked)))
