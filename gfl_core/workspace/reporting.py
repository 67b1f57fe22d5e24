"""The report that the Export tab asks for, as a long job."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np

from gfl_core.exports.command import file_stem
from gfl_core.exports.formats import export
from gfl_core.exports.handout import Handout
from gfl_core.exports.report_order import ReportOrder
from gfl_core.records.durations import Duration, in_order
from gfl_core.records.places import Places
from gfl_core.results.atlas import atlas_obstacle, atlas_of
from gfl_core.support.messages import InputError
from gfl_core.support.progress import Progress, part_of_work
from gfl_core.workspace.documents import Document, Project, Site, State
from gfl_core.workspace.download_names import download_stem
from gfl_core.workspace.home import Home
from gfl_core.workspace.jobs.made_files import keep_file
from gfl_core.workspace.provenance import arguments_of, handout_of, project_arguments
from gfl_core.workspace.states import asked_duration


class ReportRequest(Document):
    """`covers` "open" is the `place` if there is one, and else the `station`."""

    project: Project
    fit: State
    ending: Literal[".pdf", ".html"]
    covers: Literal["open", "sites", "gauges", "network"]
    place: Site | None = None
    station: str | None = None
    unit: str | None = None
    paper: str = "a4"


def make_report(home: Home, request: str, progress: Progress) -> dict[str, Any]:
    """With a held-out test that had to be run, the outcome is also that of a validation."""
    # Slow to import, and the server needs none of them.
    from gfl_core.exports.report.contents import TESTED
    from gfl_core.exports.report.held_out import held_out_test
    from gfl_core.exports.report.subject import subject_of

    wanted = ReportRequest.model_validate_json(request)
    handout = report_handout(home, wanted)
    subject = subject_of(handout)
    test = (
        {}
        if handout.validation
        else held_out_test(handout.result, part_of_work(progress, 0, TESTED))
    )
    handout = replace(handout, validation=handout.validation or test, progress=progress)
    stem = download_stem(handout)
    stem += f"_{file_stem(subject.sites[0].name)}" if subject.is_single else ""
    return test | keep_file(home, f"{stem}_report{wanted.ending}", export(handout, wanted.ending))


def report_handout(home: Home, wanted: ReportRequest) -> Handout:
    handout = handout_of(home, wanted.project, wanted.fit)
    places, gauges = _covered(handout, wanted)
    if places and (obstacle := atlas_obstacle(handout.result)):
        raise InputError(f"{obstacle} Let the report cover a gauge, or the network.")
    asked = asked_duration(handout.result, wanted.fit)
    order = replace(
        handout.report,
        unit=wanted.unit,
        paper=wanted.paper,
        places=places,
        by_atlas=bool(places or asked),
        durations=asked and _durations(handout, asked, is_network=not (places or gauges)),
        leading=asked,
    )
    handout = replace(handout, report=order, shown_stations=gauges)
    return replace(handout, command=_command(home, wanted, handout))


def _covered(handout: Handout, wanted: ReportRequest) -> tuple[Places | None, tuple[str, ...]]:
    if wanted.covers == "network":
        return None, ()
    if wanted.covers == "sites":
        if handout.sites is None:
            raise InputError(
                "No site is kept yet. Click a place on the map, and keep it as a site."
            )
        return handout.sites, ()
    if wanted.covers == "gauges":
        if not wanted.project.report_stations:
            raise InputError("Choose the gauges that the report is to cover.")
        return None, wanted.project.report_stations
    if place := wanted.place:
        return Places((place.name,), np.array([place.lon]), np.array([place.lat])), ()
    if wanted.station is None:
        raise InputError("No place or gauge is open. Click one on the map, or search for it.")
    return None, (wanted.station,)


def _durations(handout: Handout, asked: Duration, is_network: bool) -> tuple[Duration, ...]:
    """A site has the one on the screen among the usual ones, if those are several."""
    usual = atlas_of(handout.result, handout.covariate, for_durations=True).usual_durations
    return (asked,) if is_network or len(usual) == 1 else in_order(filter(None, (*usual, asked)))


def _command(home: Home, wanted: ReportRequest, handout: Handout) -> str | None:
    order: ReportOrder = handout.report
    options: dict[str, Any] = {"show_station": list(handout.shown_stations)}
    needs_project = False
    if order.by_atlas:
        place = wanted.place if wanted.covers == "open" else None
        options |= {
            "at": place and f"{place.lon:.15g},{place.lat:.15g}",
            "sites": wanted.covers == "sites",
            "durations": order.durations and ",".join(map(str, order.durations)),
            "interval": None,
        }
        needs_project = bool(options["sites"] or handout.boundary or handout.covariate)
    options |= {"out_unit": order.unit, "paper": order.paper, "out": f"report{wanted.ending}"}
    name = "atlas" if order.by_atlas else "fit"
    from_files = None if needs_project else arguments_of(home, wanted.fit, handout.result.settings)
    command = from_files.command(name, **options) if from_files else None
    return command or project_arguments(wanted.project).command(name, **options)
