"""Files that go out: the result, a report, or the whole project. And the report's logo."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace

from flask import Blueprint, Response, request, send_file
from pydantic import field_validator

from callbacks.visitors import home
from gfl_core import InputError
from gfl_core.exports.command import file_stem
from gfl_core.exports.cover import read_logo
from gfl_core.exports.formats import export
from gfl_core.exports.handout import Handout
from gfl_core.exports.plain_text import FOR_EXCEL, csv_text
from gfl_core.exports.report_order import REPORT_ENDINGS
from gfl_core.exports.storm_files import export_storm, storm_file_name
from gfl_core.results.lattice import lattice_over
from gfl_core.results.maps.layers import CURVE, FIGURES
from gfl_core.support import limits
from gfl_core.workspace.atlas_orders import Part, atlas_file, atlas_handout_of
from gfl_core.workspace.documents import Document, Id, Project, State
from gfl_core.workspace.download_names import download_stem
from gfl_core.workspace.files import storing
from gfl_core.workspace.jobs.made_files import take_file
from gfl_core.workspace.project_file import SUFFIX, write_project
from gfl_core.workspace.provenance import handout_of
from gfl_core.workspace.states import asked_duration, shown_result_for
from gfl_core.workspace.store import dataset_of
from gfl_core.workspace.storm_orders import StormOrder, storm_for
from gfl_core.workspace.uploads import discard_upload, files_of

routes = Blueprint("exports", __name__)
_slow_export = threading.Lock()


class _Wanted(Document):
    project: Project
    fit: State | None
    ending: str
    table: str = "stations"
    figure: str = "level"
    station: str | None = None
    atlas: Part | None = None
    cell: float | None = None
    storm: StormOrder | None = None

    @field_validator("figure")
    @classmethod
    def _is_known(cls, figure: str) -> str:
        if figure not in FIGURES:
            raise ValueError("there is no such figure")
        return figure


class _Logo(Document):
    upload: Id


@routes.post("/logo")
def logo() -> dict[str, str]:
    """As the project keeps it."""
    upload = _Logo.model_validate(request.json).upload
    try:
        file = files_of(home(), upload)[0]
        return {"logo": read_logo(file.path, file.name)}
    finally:
        discard_upload(home(), upload)


@routes.post("/report/<job>")
@routes.post("/grid/<job>")
def made_file(job: str) -> Response:
    name, size, parts = take_file(home(), job)
    response = _attachment(io.BytesIO(), name)
    response.response, response.content_length = parts, size
    return response


@routes.post("/export")
def export_file() -> Response:
    wanted = _Wanted.model_validate(request.json)
    # The page asks for these as jobs. Programs may still ask here.
    is_slow = wanted.atlas in ("grid", "picture") or wanted.ending.lower() in REPORT_ENDINGS
    with _alone() if is_slow and home().visitor else nullcontext():
        return _export(wanted)


@contextmanager
def _alone() -> Iterator[None]:
    """The other threads stay free for the sliders."""
    if not _slow_export.acquire(blocking=False):
        raise InputError("The server is writing another grid or report. Try again in a moment.")
    try:
        yield
    finally:
        _slow_export.release()


def _export(wanted: _Wanted) -> Response:
    project = wanted.project
    if wanted.ending == SUFFIX:
        return _project_file(project, file_stem(project.name) + SUFFIX)
    if wanted.fit is None:
        raise InputError("There is no result to export yet.")
    if wanted.storm:
        return _storm_file(wanted.fit, wanted.storm, wanted.ending)
    if wanted.atlas:
        return _atlas_file(wanted, wanted.fit, wanted.atlas)
    handout = replace(handout_of(home(), project, wanted.fit), figure=wanted.figure)
    if wanted.ending.lower() in REPORT_ENDINGS and not handout.validation:
        raise InputError("This report needs the held-out test, so it must be made as a job.")
    stem = download_stem(handout)
    if asked := asked_duration(handout.result, wanted.fit):
        if wanted.ending == ".csv" and wanted.table == "design":
            shown = shown_result_for(dataset_of(home(), wanted.fit.dataset), wanted.fit)
            handout, stem = replace(handout, result=shown), f"{stem}_{asked}"
        else:
            stem += f"_{handout.result.duration}"
    if wanted.ending == ".csv":
        stem += f"_{file_stem(wanted.table)}"
        content = (FOR_EXCEL + csv_text(handout.table(wanted.table))).encode()
    else:
        if wanted.ending in (".png", ".svg"):
            stem += f"_{wanted.figure}"
        handout = _with_station(handout, wanted)
        with storing():
            content = export(handout, wanted.ending)
    return _attachment(io.BytesIO(content), stem + wanted.ending)


def _atlas_file(wanted: _Wanted, fit: State, part: Part) -> Response:
    ordered = atlas_handout_of(home(), wanted.project, fit, part, wanted.ending, wanted.cell)
    if part == "grid" and home().visitor:
        cells = lattice_over(ordered.atlas.reach.box, ordered.fit.boundary, wanted.cell).size
        remedy = "Use the Export tab, which makes it as a job"
        limits.REQUEST_CELLS.check(cells, f"A grid of {cells:,} cells", remedy)
    name, content = atlas_file(ordered, part)
    return _attachment(io.BytesIO(content), name)


def _with_station(handout: Handout, wanted: _Wanted) -> Handout:
    """The station chosen on the screen gives the curve."""
    if (
        wanted.figure != CURVE
        or wanted.ending not in (".png", ".svg")
        or len(handout.stations) == 1
    ):
        return handout
    if not handout.result.is_fitted(wanted.station):
        raise InputError("Choose a fitted station first, on the map or in the search box.")
    return replace(handout, shown_stations=[str(wanted.station)])


def _storm_file(fit: State, order: StormOrder, ending: str) -> Response:
    dataset = dataset_of(home(), fit.dataset)
    storm = storm_for(dataset, fit, order)
    content, name = export_storm(storm, ending), storm_file_name(storm, ending, dataset.synthetic)
    return _attachment(io.BytesIO(FOR_EXCEL.encode() * (ending == ".csv") + content), name)


def _project_file(project: Project, name: str) -> Response:
    datasets = {dataset: dataset_of(home(), dataset) for dataset in project.datasets}
    # In memory, so that a full disk is no bar to taking one's work away.
    content = io.BytesIO()
    write_project(content, project, datasets)
    content.seek(0)
    return _attachment(content, name)


def _attachment(content: io.BytesIO, name: str) -> Response:
    return send_file(content, "application/octet-stream", as_attachment=True, download_name=name)
