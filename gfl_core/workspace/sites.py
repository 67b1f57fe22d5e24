"""A project's sites: their levels, and further ones from a file."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gfl_core.reading.options import Question, ReadOptions
from gfl_core.reading.points import read_point_list
from gfl_core.reading.readers.sources import File
from gfl_core.records.places import Places
from gfl_core.results.tables.design import DESIGN_PERIODS
from gfl_core.support.messages import InputError, counted, quoted
from gfl_core.workspace.datasets import Dataset
from gfl_core.workspace.documents import LONGEST_NAME, MOST_SITES, Site, State
from gfl_core.workspace.states import asked_duration, atlas_for, boundary_for

# About a metre: a spreadsheet may have rounded the coordinates.
_SAME_DEGREES = 1e-5


def site_levels(
    dataset: Dataset, state: State, sites: Sequence[Site], periods: Sequence[float] = ()
) -> pd.DataFrame:
    """The atlas's table at the state's duration; by default for its and the design periods."""
    from gfl_core.results.atlas_points import point_table  # Slow to import, and a fit needs none.

    atlas = atlas_for(dataset, state)
    lon, lat = np.reshape([(site.lon, site.lat) for site in sites], (-1, 2)).T
    places = Places(tuple(site.name for site in sites), lon, lat)
    periods = periods or sorted({*DESIGN_PERIODS, atlas.result.settings.return_period})
    return point_table(
        atlas, places, periods, boundary_for(dataset, state), [asked_duration(atlas.result, state)]
    )


def with_listed_sites(kept: Sequence[Site], file: File) -> list[Site]:
    """`kept`, then those of the file that are new. A kept site is never moved."""
    sites = {site.name: site for site in kept}
    listed = _listed(file)
    for name, lon, lat in listed.itertuples(index=False):
        if len(name) > LONGEST_NAME:
            raise InputError(
                f"{file.name}: the name {quoted(name)} has over {LONGEST_NAME} letters. Shorten it."
            )
        site = sites.setdefault(name, Site(name=name, lon=lon, lat=lat))
        if max(abs(site.lon - lon), abs(site.lat - lat)) > _SAME_DEGREES:
            raise InputError(
                f"{file.name}: the project has a site {quoted(name)} at another place. Rename one "
                "of the two."
            )
        if len(sites) > MOST_SITES:
            raise InputError(
                f"{file.name}: it lists {counted(len(listed), 'site')}, and a project holds "
                f"{MOST_SITES:,} in all. For more, use tailfuse atlas --points."
            )
    return list(sites.values())


def _listed(file: File) -> pd.DataFrame:
    """A list that has both ids and names goes by the names, if those tell its rows apart."""
    try:
        points = read_point_list(file, ReadOptions())
    except Question as question:
        problem = question.problem.rpartition(". ")[0] or question.problem
        raise InputError(
            f"{problem}. Save the list in UTF-8 with lon and lat in degrees, or as a GeoPackage."
        ) from None
    names = points["name"]
    by_name = names.is_unique and (names != "").all()
    return points[["name" if by_name else "station", "lon", "lat"]]
