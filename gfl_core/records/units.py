"""Depths are analysed in mm and flows in m3/s, whatever the file holds."""

import re
from dataclasses import replace

from gfl_core.records.model import Records
from gfl_core.support.messages import InputError

UNITS = {
    "mm": ("mm", 1.0),
    "in": ("mm", 25.4),
    "0.1mm": ("mm", 0.1),
    "m3/s": ("m3/s", 1.0),
    "ft3/s": ("m3/s", 0.028316846592),
}
_SPELLINGS = {
    **dict.fromkeys(
        (
            "mm",
            "mm/d",
            "mm/day",
            "mm/dia",
            "mm/día",
            "mm/j",
            "mm/tag",
            "l/m2",
            "l/m²",
            "millimetres",
            "millimeters",
        ),
        "mm",
    ),
    **dict.fromkeys(("in", "inch", "inches", "in/day"), "in"),
    **dict.fromkeys(("0.1mm", "0,1mm", "1/10mm"), "0.1mm"),
    **dict.fromkeys(
        ("m3/s", "m³/s", "m^3/s", "m3s", "m3s-1", "m3/sec", "m³/sec", "m3/seg", "cms", "cumecs"),
        "m3/s",
    ),
    **dict.fromkeys(("ft3/s", "ft³/s", "ft^3/s", "ft3s-1", "cfs"), "ft3/s"),
}


def unit_named(text: str) -> str | None:
    return _SPELLINGS.get(re.sub(r"[\s()\[\]]", "", text.lower()))


def unit_label(unit: str | None) -> str:
    return (unit or "").replace("m3/s", "m³/s")


def split_unit(title: str) -> tuple[str, str]:
    """'Rain (in)' and 'rain_in' as ('Rain', 'in'). Whatever stands in the last brackets counts."""
    match = re.fullmatch(r"(.+?)\s*[(\[（]([^()\[\]（）]+)[)\]）]", title)
    if match or (
        (match := re.fullmatch(r"(.+?)(?: in |[_ ])([^_ ]+)", title)) and unit_named(match[2])
    ):
        return match[1], match[2]
    return title, ""


def in_standard_unit(records: Records, file_unit: str) -> Records:
    """Convert records whose values are still as the file gave them, in `file_unit`."""
    if file_unit not in UNITS:
        raise InputError(f"The unit must be one of {', '.join(UNITS)}, not {file_unit!r}.")
    unit, factor = UNITS[file_unit]
    if factor == 1:
        return replace(records, unit=unit)
    dropped = tuple(d._replace(largest=d.largest and d.largest * factor) for d in records.dropped)
    # 303 × 0.1 is 30.300000000000004, which would count as above a threshold of 30.3.
    return replace(records, values=(records.values * factor).round(10), unit=unit, dropped=dropped)
