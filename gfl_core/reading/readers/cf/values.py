"""A variable's numbers as the CF conventions mean them: missing, packed, flagged, in a unit."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from gfl_core.reading.options import Question, ReadOptions
from gfl_core.records.units import unit_named
from gfl_core.support.arrays import Bools, Floats
from gfl_core.support.messages import quoted

# What netCDF leaves where nothing was written. The conventions give bytes none.
_DEFAULT_FILL = {
    **{"i2": -32767, "i4": -2147483647, "i8": -9223372036854775806},
    **{"u2": 65535, "u4": 4294967295, "u8": 18446744073709551614},
    **dict.fromkeys(("f4", "f8"), 9.969209968386869e36),
}
_DEPTHS_IN_MM = {
    **dict.fromkeys(("mm", "millimeter", "millimetre", "kgm-2", "kg/m2", "lm-2", "l/m2"), 1.0),
    **dict.fromkeys(("cm", "centimeter", "centimetre"), 10.0),
    **dict.fromkeys(("m", "meter", "metre"), 1000.0),
    **dict.fromkeys(("in", "inch", "inche"), 25.4),
}
_FLOWS_IN_M3 = {"m3": 1.0, "l": 0.001, "litre": 0.001, "liter": 0.001}
_TIMES_A_DAY = {
    **dict.fromkeys(("s", "sec", "second"), 86400),
    **dict.fromkeys(("min", "minute"), 1440),
    **dict.fromkeys(("h", "hr", "hour"), 24),
    **dict.fromkeys(("d", "day", "24h"), 1),
}
_AMOUNT, _TIME = (
    f"({'|'.join(names)})" for names in ({**_DEPTHS_IN_MM, **_FLOWS_IN_M3}, _TIMES_A_DAY)
)
_UNIT = re.compile(rf"{_AMOUNT}s??(?:(?:/|per){_TIME}s?|{_TIME}-1)?")
_FACTOR = re.compile(r"\s*(\d+(?:\.\d+)?(?:e-?\d+)?)\s*\*?\s*(?=[a-z])")
_BAD = re.compile(
    "bad|suspect|suspicious|fail|doubt|reject|invalid|erro|missing|wrong|questionable|poor"
)
_GOOD = re.compile("good|valid|ok$|pass|correct$|reliable")
_NOT = {"no", "not", "non", "without"}


def unpacked(variable: Any) -> Floats:
    """Flat, with NaN for what is missing or outside the valid range."""
    stored, attributes = variable.values.ravel(), variable.attrs
    kind = stored.dtype.str[1:]
    fills = [
        attributes.get("_FillValue", _DEFAULT_FILL.get(kind, [])),
        attributes.get("missing_value", []),
    ]
    with np.errstate(all="ignore"):
        codes = np.concatenate(
            [np.ravel(fill) for fill in fills if not isinstance(fill, str | bytes)] or [np.zeros(0)]
        )
        missing = np.isin(
            stored.astype(float), codes.astype(stored.dtype if kind[0] == "f" else float)
        )
    if kind[0] == "i" and str(attributes.get("_Unsigned")).lower() == "true":
        stored = stored.view(stored.dtype.str.replace("i", "u"))
    scale, offset = (
        float(np.ravel(attributes.get(name, usual))[0])
        for name, usual in (("scale_factor", 1), ("add_offset", 0))
    )
    values = stored.astype(float) * scale + offset
    low, high = np.ravel(
        attributes.get("valid_range", [attributes.get("valid_min"), attributes.get("valid_max")])
    )
    for limit, beyond in ((low, np.less), (high, np.greater)):
        if limit is not None:
            # Limits apply to the packed numbers, unless their type shows that they are unpacked.
            of_values = (
                kind[0] != "f"
                and isinstance(limit, float | np.floating)
                and (scale, offset) != (1, 0)
            )
            missing |= beyond(
                values if of_values else stored,
                stored.dtype.type(limit) if kind[0] == "f" else limit,
            )
    return np.where(missing, np.nan, values)


def in_known_unit(variable: Any, source: str, options: ReadOptions) -> tuple[Floats, str | None]:
    """A rate is taken for the day's mean."""
    stated = str(variable.attrs.get("units", ""))
    factor, unit = _conversion(stated)
    if unit is None and options.unit is None:
        raise Question(
            f"{source}: the unit {quoted(stated)} is not one of rain or flow. Which is it?", "unit"
        )
    values = unpacked(variable) * factor
    if variable.dtype == np.float64 and factor == 1:
        return values, unit
    # Single precision and packing turn 30.3 into 30.299999; keep the digits that were meant.
    at = np.flatnonzero(values)
    with np.errstate(invalid="ignore"):
        sizes = np.abs(values[at])
        magnitude = 10.0 ** (5 - np.floor(np.log10(np.where(sizes > 1e-30, sizes, 1))))
        values[at] = ((values[at] * magnitude).round() / magnitude).round(10)
    return values, unit


def _conversion(stated: str) -> tuple[float, str | None]:
    if unit := unit_named(stated) or unit_named(re.sub(r"[\s*^]", "", stated)):
        return 1, unit
    text, factor = stated.lower(), 1.0
    if scaled := _FACTOR.match(text):
        text, factor = text[scaled.end() :], float(scaled[1])
    if not (match := _UNIT.fullmatch(re.sub(r"[\s*^.]", "", text))):
        return 1, unit_named(re.sub(r"[\s*^.]", "", text)) if factor == 1 else None
    amount, time = match[1], match[2] or match[3]
    if amount in _DEPTHS_IN_MM:
        return factor * _DEPTHS_IN_MM[amount] * _TIMES_A_DAY.get(time, 1), "mm"
    return (
        (factor * _FLOWS_IN_M3[amount] * _TIMES_A_DAY[time] / 86400, "m3/s") if time else (1, None)
    )


def is_rate(variable: Any) -> bool:
    """Per second, minute or hour."""
    match = _UNIT.search(re.sub(r"[\s*^.]", "", str(variable.attrs.get("units", "")).lower()))
    return bool(match and _TIMES_A_DAY.get(match[2] or match[3], 1) > 1)


def is_per_time(variable: Any) -> bool:
    """Also per day."""
    text = re.sub(r"[\s*^.]", "", str(variable.attrs.get("units", "")).lower())
    return bool(re.search(rf"(?:/|per){_TIME}s?$|{_TIME}-1$", text))


def flagged(data: Any, variable: Any, block: Mapping[str, slice]) -> Bools:
    """`variable` is that block of the whole."""
    marked = np.zeros(variable.size, dtype=bool)
    for name in str(variable.attrs.get("ancillary_variables", "")).split():
        flags = data.variables.get(name)
        if (
            flags is None
            or not set(flags.dims) <= set(variable.dims)
            or flags.dtype.kind not in "iuf"
        ):
            continue
        flags = flags.isel(block, missing_dims="ignore")
        numbers = unpacked(flags.set_dims(dict(variable.sizes)).transpose(*variable.dims))
        known, given = ~np.isnan(numbers), np.nan_to_num(numbers).astype(np.int64)
        meanings = str(flags.attrs.get("flag_meanings", "")).split()
        masks, values = (
            np.ravel(flags.attrs.get(key, [None] * len(meanings)))
            for key in ("flag_masks", "flag_values")
        )
        for meaning, mask, value in zip(meanings, masks, values, strict=bool(meanings)):
            if means_bad(meaning) and (mask, value) != (None, None):
                bits = given if mask is None else given & int(mask)
                marked |= known & (bits != 0 if value is None else bits == int(value))
    return marked


def means_bad(meaning: str) -> bool:
    """'suspect' and 'not_good' do; 'not_suspect' and 'passed_bad_value_check' do not."""
    words = re.findall("[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", "_", meaning).lower())
    for before, word in pairwise(["", *words]):
        negated = before in _NOT or (word.startswith(("un", "non")) and not _BAD.match(word))
        stem = word.removeprefix("un").removeprefix("non")
        if _BAD.match(stem):
            return not negated
        if (
            _GOOD.match(stem)
            and not stem.startswith("validat")
            and (negated or stem.startswith("pass"))
        ):
            return negated
    return False
