"""Times of day in any usual spelling, alone or after a date."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pyarrow
import pyarrow.compute

from gfl_core.reading.readers.numbers import any_number

DAY_SECONDS = 86_400
_CLOCK = re.compile(
    r"(?i)[ T_,:]*(?P<hour>\d\d?)"
    r"(?:[:h.]?(?P<minute>[0-5]\d)(?::?(?P<second>[0-5]\d(?:[.,]\d+)?))?)?"
    r" *(?:h|uhr)? *(?:(?P<half>[ap])\.? ?m\.?)? *(?P<zone>[a-z]{1,4})? *"
    r"(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>[0-5]\d)?)?"
)
# The first that fits all texts is taken.
_DAY_THEN_CLOCK = (
    r"^(?P<day>\d{8})(?P<clock>(?:[ T_:]*\d.*)?)$",
    r"^(?P<day>\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4})(?P<clock>(?:[ T_,:]+\d.*)?)$",
    r"^(?P<day>.*?)(?P<clock>(?:[ T,]+\d{1,2}:\d\d.*)?)$",
)
_SERIAL = r"^\d{5}([.,]\d*)?$"
# How a workbook gives the time 24:00.
_WHOLE_DAY = "1 day, 0:00:00"


class Clock(NamedTuple):
    """Seconds into the day, and the minutes ahead of UTC. Each is NaN if it is not known."""

    seconds: float
    offset: float = np.nan


@lru_cache(maxsize=2**13)
def clock_of(text: str) -> Clock:
    text = re.sub(r"^(\d+)\.0$", r"\1", text)
    match = _CLOCK.fullmatch("24:00" if text == _WHOLE_DAY else text)
    if not match:
        return Clock(np.nan)
    hour = int(match["hour"])
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"].lower() == "p")
    seconds = 3600 * hour + 60 * int(match["minute"] or 0) + any_number(match["second"] or "0")
    offset = 0 if (match["zone"] or "").upper() in ("Z", "UTC") else np.nan
    if match["sign"]:
        offset = int(f"{match['sign']}1") * (60 * int(match["hours"]) + int(match["minutes"] or 0))
    return Clock(round(seconds) if seconds <= DAY_SECONDS else np.nan, offset)


def day_and_clock(text: str) -> tuple[str, str]:
    match = next(filter(None, (re.match(pattern, text) for pattern in _DAY_THEN_CLOCK)), None)
    return (match["day"], match["clock"]) if match else (text, "")


def has_clock(text: str) -> bool:
    return bool(day_and_clock(text)[1] or re.fullmatch(r"\d{5}[.,]\d*[1-9]\d*", text))


def split_stamps(texts: pyarrow.Array) -> tuple[pyarrow.DictionaryArray, list[Clock], np.ndarray]:
    """Their days as text; the distinct times of day; and each text's position among those."""
    compute = pyarrow.compute
    if not compute.all(compute.string_is_ascii(texts)).as_py():
        texts = compute.utf8_normalize(texts, "NFKC")
    first = texts[0].as_py()
    if (
        re.match(_SERIAL, first)
        and compute.all(compute.match_substring_regex(texts, _SERIAL)).as_py()
    ):
        serials = compute.replace_substring(texts, ",", ".").cast(pyarrow.float64()).to_numpy()
        days, seconds = np.divmod((serials * DAY_SECONDS).round().astype(np.int64), DAY_SECONDS)
        distinct, which = np.unique(seconds, return_inverse=True)
        encoded = pyarrow.array(days).cast(pyarrow.string()).dictionary_encode()
        return encoded, list(map(Clock, distinct.tolist())), which
    days, clocks = (part.dictionary_encode() for part in _cut_alike(texts) or _cut_each(texts))
    times = [clock_of(text or "0") for text in clocks.dictionary.to_pylist()]
    return days, times, clocks.indices.to_numpy()


def _cut_alike(texts: pyarrow.Array) -> list[pyarrow.Array] | None:
    """Far quicker, where all dates are as long as the first and a time follows each."""
    day, clock = day_and_clock(texts[0].as_py())
    shortest, longest = pyarrow.compute.min_max(pyarrow.compute.binary_length(texts)).values()
    if not clock or not day.isascii() or shortest != longest:
        return None
    raw = texts.cast(pyarrow.binary())
    marks = pyarrow.compute.binary_slice(raw, len(day), len(day) + 1).unique().to_pylist()
    if not day.isdecimal() and marks != [clock[0].encode()]:
        return None
    cuts = (0, len(day)), (len(day), longest.as_py())
    return [pyarrow.compute.binary_slice(raw, *cut).cast(pyarrow.string()) for cut in cuts]


def _cut_each(texts: pyarrow.Array) -> list[pyarrow.Array]:
    for pattern in _DAY_THEN_CLOCK:
        if not (parts := pyarrow.compute.extract_regex(texts, pattern)).null_count:
            break
    return [part.fill_null("") for part in parts.flatten()]


def number_style(texts: Sequence[str]) -> str:
    """What bare numbers in a column of times mean: "hours", "hhmm" or "days"."""
    numbers = np.array([any_number(text) for text in texts])
    numbers = numbers[np.isfinite(numbers)]
    if len(numbers) and numbers.max() <= 1 and (numbers % 1).any():
        return "days"
    padded = any(len(text) == 4 and text.isdecimal() for text in texts)
    return "hhmm" if padded or (numbers > 24).any() else "hours"


def clock_alone(text: str, style: str) -> Clock:
    """A cell of a column of times."""
    number = any_number(text)
    if not text:
        # A daily gauge among finer ones. Noon lies in its day, whichever end a stamp marks.
        return Clock(DAY_SECONDS // 2)
    if style == "days" and 0 <= number <= 1:
        return Clock(round(number * DAY_SECONDS))
    if number % 1 == 0 and number >= 0:
        return clock_of(f"{number:04.0f}" if style == "hhmm" else f"{number:.0f}:00")
    return clock_of(text if re.match(r"\d\d?[:h.]\d\d|1 day", text) else day_and_clock(text)[1])
