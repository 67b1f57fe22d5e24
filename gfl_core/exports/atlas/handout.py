"""What an order gets from the atlas, with where it came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from gfl_core.exports.atlas.order import Order
from gfl_core.exports.handout import SYNTHETIC, Handout
from gfl_core.results.atlas import AtlasResult, atlas_of
from gfl_core.results.atlas_grid import AtlasGrid, grid_of
from gfl_core.results.atlas_points import point_notes, point_table
from gfl_core.results.tables.design import DESIGN_PERIODS
from gfl_core.support.messages import Note
from gfl_core.support.progress import Progress


@dataclass(frozen=True, eq=False)
class AtlasHandout:
    fit: Handout
    order: Order
    progress: Progress | None = None

    @cached_property
    def atlas(self) -> AtlasResult:
        return atlas_of(self.fit.result, self.fit.covariate)

    @property
    def periods(self) -> Sequence[float]:
        own = (self.fit.result.settings.return_period,)
        return self.order.periods or (own if self.order.is_picture else DESIGN_PERIODS)

    @cached_property
    def grid(self) -> AtlasGrid:
        order = self.order
        return grid_of(
            self.atlas,
            self.periods,
            order.cell_km,
            self.fit.boundary,
            order.rows_a_cell,
            self.progress,
        )

    @cached_property
    def table(self) -> pd.DataFrame:
        """Of the grid's cells, or else of the points."""
        if self.order.is_grid and not self.order.is_picture:
            return self.atlas.table(self.grid.cells, self.periods)
        return point_table(self.atlas, self.order.points, self.periods, self.fit.boundary)

    @property
    def notes(self) -> list[Note]:
        notes = [SYNTHETIC] * self.fit.synthetic + list(self.atlas.notes)
        if self.order.is_grid:
            notes += self.grid.notes
        if self.order.points or not self.order.is_grid:
            notes += point_notes(self.table)
        return list(dict.fromkeys([*notes, *self.fit.notes]))

    @cached_property
    def metadata(self) -> dict[str, Any]:
        """The fit's, with the atlas's words. No formula gives its levels by hand."""
        atlas, boundary = self.atlas, self.fit.boundary
        of_fit = {name: value for name, value in self.fit.metadata.items() if name != "formula"}
        about = {
            "summary": atlas.summary,
            "method": atlas.method,
            "interval": atlas.interval_name,
            "crs": "EPSG:4326",
            "description": of_fit["description"] | atlas.description,
            "notes": [note.text for note in self.notes],
        }
        if boundary:
            about["boundary"] = boundary.name
        if self.order.is_grid:
            ground = "outside the boundary" if boundary else "at sea"
            about["cell_km"] = self.grid.lattice.cell_km
            about["no_data"] = (
                f"Cells {ground}, or over {atlas.reach.limit_km:.0f} km from a gauge."
            )
        return of_fit | about

    def long_name(self, variable: str) -> str:
        """Of one of the grid's values."""
        interval = self.atlas.interval_name
        return {
            "return_level": "return level",
            "lower": f"lower end of the {interval}",
            "upper": f"upper end of the {interval}",
            "nearest_km": "distance to the nearest gauge",
        }[variable]
