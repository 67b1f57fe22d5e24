"""Depths are analysed in mm and flows in m3/s, whatever the file holds."""

from dataclasses import replace

from gfl_core.messages import InputError
from gfl_core.records.model import Records

UNITS = {
    "mm": ("mm", 1.0),
    "in": ("mm", 25.4),
    "0.1mm": ("mm", 0.1),
    "m3/s": ("m3/s", 1.0),
    "ft3/s": ("m3/s", 0.028316846592),
}


def in_standard_unit(records: Records, file_unit: str) -> Records:
    """Convert records whose values are still as the file gave them, in `file_unit`."""
    if file_unit not in UNITS:
        raise InputError(f"The unit must be one of {', '.join(UNITS)}, not {file_unit!r}.")
    unit, factor = UNITS[file_unit]
    if factor == 1:
        return replace(records, unit=unit)
    # 303 × 0.1 is 30.300000000000004, which would count as above a threshold of 30.3.
    return replace(records, values=(records.values * factor).round(10), unit=unit)
