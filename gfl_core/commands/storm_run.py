"""What `tailfuse storm` does with its options."""

import argparse
from dataclasses import replace

from gfl_core.commands.inputs import load
from gfl_core.commands.output import check_destination, say, say_notes, write_table
from gfl_core.exports.storm_files import export_storm, swmm_advice
from gfl_core.reading.given_points import given_points, typed_point
from gfl_core.reading.rasters import read_raster
from gfl_core.records.durations import parse_duration
from gfl_core.records.places import Places
from gfl_core.results.atlas import atlas_of
from gfl_core.results.atlas_table import single_spot
from gfl_core.results.design_storm import DesignStorm, StormChoice
from gfl_core.results.words.duration_notes import joined_notes
from gfl_core.settings import Settings
from gfl_core.support.messages import InputError, listed, quoted
from gfl_core.workspace.files import write_atomically


def write_storm(options: argparse.Namespace, endings: tuple[str, ...]) -> None:
    check_destination(options.out, [options.covariate], endings)
    if options.show_station or options.interval:
        raise InputError("--show-station and --interval are for tailfuse fit. Leave them out.")
    choice, place = _choice(options), options.at and given_points([typed_point(options.at)])
    inputs = load(
        argparse.Namespace(**vars(options) | {"duration": options.fitted_duration}), endings
    )
    if options.site:
        place = _site(options.site, inputs.about.get("sites"))
    covariate = options.covariate and read_raster(options.covariate, inputs.records)
    handout = inputs.handout(options)
    atlas = atlas_of(handout.result, covariate or handout.covariate, for_durations=True)
    choice = replace(choice, period=handout.result.settings.return_period)
    storm = DesignStorm(atlas, single_spot(atlas, place, options.gauge), choice)
    ending = options.out.suffix.lower() if options.out else ".csv"
    if ending == ".csv":
        write_table(options.out, storm.table)
    else:
        write_atomically(options.out, export_storm(storm, ending))
    say(storm.summary, *([swmm_advice(storm, options.out.name)] if ending == ".dat" else []))
    say_notes(joined_notes(storm.notes, [*atlas.notes, *handout.notes]))


def _choice(options: argparse.Namespace) -> StormChoice:
    """So that it is checked before the fit. A project may yet bring its own period."""
    return StormChoice(
        parse_duration(options.duration or "24h"),
        Settings.return_period,
        options.step and parse_duration(options.step),
        options.pattern or "blocks",
        options.peak,
        options.out_unit or "mm",
    )


def _site(name: str, sites: Places | None) -> Places:
    if sites is None or name not in sites.ids:
        known = listed([quoted(each) for each in sites.ids], 10) if sites else "none"
        raise InputError(f"The project keeps no site {quoted(name)}. It has: {known}.")
    at = [sites.ids.index(name)]
    return Places((name,), sites.lon[at], sites.lat[at])
