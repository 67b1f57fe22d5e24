"""The atlas's table in Excel, with a sheet of settings."""

from gfl_core.exports.atlas.handout import AtlasHandout
from gfl_core.exports.workbook import settings_sheet, workbook_of
from gfl_core.support.messages import InputError

_MOST_ROWS = 1_048_575  # And one for the titles.


def workbook(handout: AtlasHandout) -> bytes:
    is_grid = handout.order.is_grid
    rows = handout.grid.covered.sum() * handout.order.rows_a_cell if is_grid else len(handout.table)
    if rows > _MOST_ROWS:
        raise InputError(
            f"This table has {rows:,} rows, and Excel holds {_MOST_ROWS:,}. Write .csv or .gpkg, "
            f"or take fewer return periods, durations or {'larger cells' if is_grid else 'points'}."
        )
    return workbook_of({"atlas": handout.table, "settings": settings_sheet(handout.metadata)})
