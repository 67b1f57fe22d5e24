"""The public face of an atlas."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import pandas as pd

from gfl_core.exports.atlas.formats import export_atlas
from gfl_core.exports.atlas.handout import AtlasHandout
from gfl_core.exports.atlas.order import Order, checked_periods
from gfl_core.exports.handout import Handout
from gfl_core.reading.boundaries import check_near_gauges, read_boundary
from gfl_core.reading.given_points import given_points
from gfl_core.reading.points import read_points
from gfl_core.reading.rasters import read_raster
from gfl_core.records.boundary import Boundary
from gfl_core.records.places import Places
from gfl_core.records.raster import Raster
from gfl_core.results.atlas import atlas_of
from gfl_core.results.result import FitResult
from gfl_core.results.tables.design import DESIGN_PERIODS
from gfl_core.support.messages import InputError, Note
from gfl_core.workspace.atlas_inputs import for_atlas
from gfl_core.workspace.files import write_atomically
from gfl_core.workspace.project_file import read_project_file

if TYPE_CHECKING:
    import xarray

File: TypeAlias = str | os.PathLike[str]
Periods: TypeAlias = Iterable[float] | float


class Atlas:
    """What `Result.atlas` returns: design levels at any place.

    `points` are one (lon, lat) pair or several, a mapping of names to pairs, a table with lon and
    lat or with point geometries, or a file. A `boundary` is a file of polygons, or a project's.
    """

    def __init__(self, result: FitResult, covariate: File | Raster | None = None) -> None:
        if covariate is not None and not isinstance(covariate, Raster):
            covariate = read_raster(_file(covariate, "covariate"), result.records)
        self._covariate = covariate
        self._atlas = atlas_of(result, covariate)

    def __repr__(self) -> str:
        return f"<Atlas: {self.summary}>"

    @property
    def summary(self) -> str:
        """The atlas in one sentence."""
        return self._atlas.summary

    @property
    def notes(self) -> tuple[Note, ...]:
        """What to know before using its numbers, beside the notes of the fit."""
        return self._atlas.notes

    def at(
        self,
        points: Any = None,
        return_periods: Periods = DESIGN_PERIODS,
        *,
        boundary: File | Boundary | None = None,
    ) -> pd.DataFrame:
        """One row a point and period, as `tailfuse atlas` writes. By default at the gauges."""
        order = Order(".csv", checked_periods(return_periods), _places(points))
        return self._handout(order, boundary).table

    def grid(
        self,
        cell: float | None = None,
        boundary: File | Boundary | None = None,
        return_periods: Periods = DESIGN_PERIODS,
    ) -> "xarray.Dataset":
        """What the netCDF file holds. `cell` is in km."""
        from gfl_core.exports.atlas.netcdf import dataset  # Slow to import.

        order = Order(".nc", checked_periods(return_periods), cell_km=cell)
        return dataset(self._handout(order, boundary))

    def leans_on(self, lon: float, lat: float) -> pd.DataFrame:
        """One row a gauge that counts at this point, the largest weight first."""
        point = given_points({"The point": (lon, lat)})
        return self._atlas.leans_on(point.lon[0], point.lat[0])

    def export(
        self,
        path: File,
        *,
        points: Any = None,
        return_periods: Periods | None = None,
        cell: float | None = None,
        boundary: File | Boundary | None = None,
        figure: str | None = None,
    ) -> None:
        """Write the file that its ending names, as `tailfuse atlas --out` does."""
        periods = None if return_periods is None else checked_periods(return_periods)
        order = Order(Path(path).suffix.lower(), periods, _places(points), cell, figure)
        write_atomically(Path(path), export_atlas(self._handout(order, boundary)))

    def _handout(self, order: Order, boundary: File | Boundary | None) -> AtlasHandout:
        result = self._atlas.result
        if boundary is not None and not isinstance(boundary, Boundary):
            boundary = read_boundary(_file(boundary, "boundary"))
            check_near_gauges(boundary, result.records)
        return AtlasHandout(Handout(result, boundary=boundary, covariate=self._covariate), order)


class AtlasInputs(NamedTuple):
    """`sites` maps each name to (lon, lat)."""

    sites: dict[str, tuple[float, float]]
    boundary: Boundary | None
    covariate: Raster | None


def read_atlas_inputs(file: File, scenario: str | None = None) -> AtlasInputs:
    """The sites of a project file, with the boundary and covariate that it or a scenario uses."""
    opened = read_project_file(Path(file), Path(file).name)
    state = opened.project.states[opened.position_of(scenario)]
    given = for_atlas(opened.project, opened.datasets[state.dataset], state)
    sites = {site.name: (site.lon, site.lat) for site in opened.project.sites}
    return AtlasInputs(sites, given["boundary"], given["covariate"])


def _places(points: Any) -> Places | None:
    if points is None:
        return None
    return read_points(points) if isinstance(points, str | os.PathLike) else given_points(points)


def _file(given: object, what: str) -> File:
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"The {what} must be a file or a project's, not a {type(given).__name__}.")
    return given
