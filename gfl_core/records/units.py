"""Depths are analysed in mm and flows in m3/s, whatever the file holds.

Maxima and peaks of another variable keep their own unit.
"""

import re
from dataclasses import replace

from gfl_core.records.model import Records, with_layers
from gfl_core.support.messages import InputError

UNITS = {
    "mm": ("mm", 1.0),
    "in": ("mm", 25.4),
    "0.1mm": ("mm", 0.1),
    "m3/s": ("m3/s", 1.0),
    "ft3/s": ("m3/s", 0.028316846592),
}
# Intensities of rain, with the mm that one of each brings in a minute.
RATES = {"mm/h": 1 / 60, "mm/min": 1.0, "mm/d": 1 / 1440, "in/h": 25.4 / 60, "l/s/ha": 0.006}
MM_A_SECOND = "mm/s"
_STEP_RATES = RATES | {MM_A_SECOND: 60.0, "in/d": 25.4 / 1440}
_PER_SPAN = re.compile(r"(mm|in)/([1-9]\d*)(min|h)")
# What rain finer than a day may be given in.
RAIN_UNITS = (*(name for name, (unit, _) in UNITS.items() if unit == "mm"), *RATES)
# Those that a title is known to name, with their other spellings.
OWN_UNITS = {
    "m": "metres meters meter metros maod masl",
    "cm": "",
    "ft": "feet",
    "m/s": "ms ms-1 mps m/sec",
    "km/h": "kmh kph",
    "kn": "kt kts knots",
    "mph": "",
    "°C": "degc ºc",
    "°F": "degf",
    "hPa": "mbar",
    "kPa": "",
    "kN/m2": "kn/m²",
    "l/s": "",
    "ML/d": "ml/day",
}
_RATE_SPELLINGS = {
    "mm/h": "mm/hr mm/hour mmh mmhr mmh-1 mm/std mm/hora",
    "mm/min": "",
    "in/h": "in/hr in/hour inch/h inch/hr inches/hour inhr",
    "l/s/ha": "l/sha l/s·ha l/s*ha l/s.ha",
}
_OTHER_SPELLINGS = {
    spelling: unit
    for unit, others in (OWN_UNITS | _RATE_SPELLINGS).items()
    for spelling in (unit.lower(), *others.split())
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


def any_unit_named(text: str) -> str | None:
    """Also an intensity, or the unit of another variable."""
    bare = re.sub(r"[\s()\[\]]", "", re.sub(r"[_ ]per[_ ]|_", "/", text.lower()))
    return unit_named(bare) or _OTHER_SPELLINGS.get(bare)


def step_unit_named(text: str) -> str | None:
    """Over less than a day, mm/d is an intensity too."""
    bare = re.sub(r"[\s()\[\]^*.]", "", text.lower())
    if bare in ("kgm-2s-1", "kg/m2/s", "kg/m²/s", "mm/s", "mms-1"):
        return MM_A_SECOND
    if per_step := re.fullmatch(r"(mm|in)(/|per)(step|interval)", bare):
        return per_step[1]
    if _PER_SPAN.fullmatch(bare):
        return bare
    unit = "mm" if bare in ("kgm-2", "kg/m2", "kg/m²") else any_unit_named(text)
    if unit in ("mm", "in") and re.fullmatch(r"(mm|in)(/|_?per_?)\D+", bare):
        return f"{unit}/d"
    return unit if unit in (*UNITS, *_STEP_RATES) else None


def step_factor(unit: str, source: str) -> tuple[float, bool]:
    """To mm; and whether that is for each minute of the step."""
    if unit in _STEP_RATES:
        return _STEP_RATES[unit], True
    if span := _PER_SPAN.fullmatch(unit):
        return UNITS[span[1]][1] / (int(span[2]) * (60 if span[3] == "h" else 1)), True
    if unit in UNITS and UNITS[unit][0] != "mm":
        raise flow_is_not_summed(source)
    if unit not in UNITS:
        raise InputError(
            f"{source}: values finer than a day must be rain, in one of {', '.join(RAIN_UNITS)}, "
            f"not {unit!r}."
        )
    return UNITS[unit][1], False


def flow_is_not_summed(source: str) -> InputError:
    return InputError(
        f"{source}: this is flow at steps shorter than a day, and only rain is summed over "
        "durations. Give each day's mean or largest flow, or the annual maxima."
    )


def is_unit_text(text: str) -> bool:
    """Short and plain, since it is printed in labels and exports."""
    return re.fullmatch(r"(?:[^\W\d_]|[°%])(?:[^\W_]|[°%/^·. -]){0,11}", text) is not None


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


def split_any_unit(title: str) -> tuple[str, str]:
    """Also 'level_m', 'wind_m_s' and 'rN [l/(s ha)]'."""
    for gap in re.finditer(r"(?<=.)(?: in |[_ ,]+|(?=[(\[]))", title):
        if any_unit_named(title[gap.end() :]):
            return title[: gap.start()], title[gap.end() :]
    return split_unit(title)


def in_standard_unit(records: Records, file_unit: str) -> Records:
    """Convert records whose values are still as the file gave them, in `file_unit`."""
    if records.kind != "daily" and file_unit not in UNITS:
        file_unit = file_unit if file_unit in RATES else any_unit_named(file_unit) or file_unit
        if file_unit in RATES:
            return _as_depths(records, file_unit)
        if file_unit not in UNITS and is_unit_text(file_unit):
            return replace(records, unit=file_unit)
    check_standard(file_unit)
    unit, factor = UNITS[file_unit]
    if records.windows and unit != "mm":
        raise flow_is_not_summed("These data")
    if factor == 1:
        return replace(records, unit=unit)
    dropped = tuple(d._replace(largest=d.largest and d.largest * factor) for d in records.dropped)
    # 303 × 0.1 is 30.300000000000004, which would count as above a threshold of 30.3.
    layers = {minutes: (values * factor).round(10) for minutes, values in records.layers.items()}
    windows = records.windows and replace(
        records.windows,
        sums={minutes: (sums * factor).round(10) for minutes, sums in records.windows.sums.items()},
        margins=(records.windows.margins * [1, 1, 1, factor]).round(10),
    )
    return replace(with_layers(records, layers), unit=unit, dropped=dropped, windows=windows)


def check_standard(unit: str) -> None:
    if unit not in UNITS:
        raise InputError(
            f"The unit must be one of {', '.join(UNITS)}, not {unit!r}. Only annual maxima and "
            "lists of peaks may have another, of up to 12 plain characters."
        )


def _as_depths(records: Records, rate: str) -> Records:
    if not records.duration:
        raise InputError(
            f"Intensities in {rate} give depths only as annual maxima of a stated duration. Add a "
            "column duration_min, or convert them to mm."
        )
    layers = {m: (values * RATES[rate] * m).round(10) for m, values in records.layers.items()}
    dropped = tuple(d._replace(largest=None, hides_peak=False) for d in records.dropped)
    return replace(with_layers(records, layers), unit="mm", dropped=dropped)
