"""Dates in any usual spelling."""

import datetime
import re
import unicodedata
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache

import numpy as np
import pyarrow
import pyarrow.compute
from numpy.typing import ArrayLike

from gfl_core.reading.options import CHOICES, Question
from gfl_core.reading.readers.numbers import meanings
from gfl_core.reading.readers.vocabulary import plain
from gfl_core.support.arrays import Dates
from gfl_core.support.messages import InputError, quoted

FIRST_YEAR, LAST_YEAR = 1700, 2300
_MONTH_NAMES = (
    "january januar janvier janv enero ene janeiro gennaio gen januari",
    "february februar fevrier fevr fev febrero fevereiro febbraio februari",
    "march marz mrz mars marzo marco maart mrt maret",
    "april avril avr abril abr aprile",
    "may mai mayo maio maggio mag mei maj",
    "june juni juin junio junho giugno giu",
    "july juli juillet juil julio julho luglio lug",
    "august aout agosto ago augustus agustus agu",
    "september sept septembre septiembre setembro settembre set",
    "october oktober okt octobre octubre outubro out ottobre ott",
    "november novembre noviembre novembro",
    "december dezember dez decembre diciembre dic dezembro dicembre desember des",
)
MONTHS = {
    name: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in (names[:3], *names.split())
}
_CLOCK = re.compile(r"(?:[ T]+|, *)\d\d?:\d\d.*")
# After a date in figures, the hour needs no colon.
_BARE_CLOCK = re.compile(
    r"(?:(?<=^\d{8})[ T_:]?|(?<=[-/.]\d\d)[ T_]|(?<=[-/.]\d{4})[ T_])"
    r"(?:[01]\d|2[0-4]|(?<= )\d)(?:h?[0-5]\d){0,2}(?:[hZ]|(?<=\d{10})\.0)?$"
)
_WEEKDAY = re.compile(r"(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[,.]? +")
_PARTS = re.compile(
    r"(\d{1,4}|[^\W\d]+)(?:st|nd|rd|th)?[-/.,年 ]+(\d\d?|[^\W\d]+)"
    r"(?:st|nd|rd|th)?[-/.,月 ]+(\d{1,4})日?"
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
# The usual spellings, which are taken apart for all rows at once.
_NUMERIC = (
    r"^(?P<first>[0-9]{1,4})[-/.](?P<second>[0-9]{1,2})[-/.](?P<third>[0-9]{1,4})"
    r"(?:[ T][0-9]{1,2}:[0-9]{2}.*)?$"
)
_COMPACT = r"^(?P<first>[0-9]{4})(?P<second>[0-9]{2})(?P<third>[0-9]{2})$"
_ORDERS = tuple(CHOICES["date_order"])
_MORE_THAN_A_YEAR = 13
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)


@lru_cache(maxsize=2**16)
def candidates(text: str) -> Mapping[str, datetime.date]:
    """What the text can mean, by the order of its parts. The key is "" where it shows its order."""
    text = _WEEKDAY.sub("", _CLOCK.sub("", unicodedata.normalize("NFKC", text).strip()))
    text = text if _PARTS.fullmatch(text) else _BARE_CLOCK.sub("", text)
    if re.fullmatch(r"[0-9]{5}(\.0*|[.,][0-9]{2,}|\.5)?", text):
        return {"": _SPREADSHEET_EPOCH + datetime.timedelta(int(text[:5]))}
    match = re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\.0)?", text) or _PARTS.fullmatch(text)
    if not match:
        return {}
    first, second, third = match.groups()
    orders = {
        "dmy": (third, second, first),
        "mdy": (third, first, second),
        "ymd": (first, second, third),
    }
    found = {order: date for order, parts in orders.items() if (date := _date(*parts))}
    if len(first) == 4 and first.isdecimal():
        return {"": found["ymd"]} if "ymd" in found else {}
    if not (first + second).isdecimal() and len(found) == 1:
        return {"": found.popitem()[1]} if len(third) == 4 else found
    return found


def _date(year: str, month: str, day: str) -> datetime.date | None:
    if len(year) not in (2, 4) or not (year + day).isdecimal() or len(day) > 2:
        return None
    number = int(year)
    if len(year) == 2:
        number += 2000 if 2000 + number <= datetime.date.today().year else 1900
    try:
        return datetime.date(
            number, int(month) if month.isdecimal() else MONTHS.get(plain(month), 0), int(day)
        )
    except ValueError:
        return None


def looks_like_date(text: str) -> bool:
    """A bare number does not: it could be a station's id or a value."""
    return len(text) > 5 and not re.fullmatch(r"[\d\s]*[.,]?\d*", text) and bool(candidates(text))


def is_compact_date(text: str) -> bool:
    """20050822 or 2005082214, which is a date only if the rows around it bear that out."""
    digits = re.fullmatch(r"\d{8}(?: ?\d{2,6})?", text) is not None
    return digits and FIRST_YEAR <= int(text[:4]) <= LAST_YEAR and bool(candidates(text))


def is_serial(text: str) -> bool:
    """A spreadsheet's number for a day or a time from 1927 on."""
    return re.fullmatch(r"[1-9][0-9]{4}([.,][0-9]*)?", text) is not None


def is_year(text: str) -> bool:
    return len(text) == 4 and text.isdecimal() and FIRST_YEAR <= int(text) <= LAST_YEAR


def date_part(text: str) -> float:
    """A number, or the name of a month. NaN if it is neither."""
    return MONTHS.get(plain(text)) or meanings(text).get("point", np.nan)


def parse_dates(
    texts: pyarrow.Array,
    order: str | None,
    source: str,
    error: Callable[[str, int], InputError],
    months: bool = False,
) -> tuple[Dates, str]:
    """The dates, and their spelling in words.

    Args:
        texts: Each distinct text once, in the order of the file.
        error: Makes a refusal of the n-th text.
        months: Each date stands for a month, so an order that makes them months is the right one.
    """
    with suppress(pyarrow.ArrowInvalid):
        days = texts.cast(pyarrow.date32()).cast(pyarrow.int32()).to_numpy()
        return checked(days.astype("datetime64[D]"), error), "dates year first"
    readings = _all_alike(texts) or _one_by_one(texts.to_pylist(), error)
    chosen = order if order in readings else next(iter(readings))
    differing = np.any([dates != readings[chosen] for dates in readings.values()], axis=0)
    if order not in readings and differing.any():
        settled = _evident_orders(readings, months)
        if len(settled) != 1:
            at = int(differing.argmax())
            choices = {name: str(dates[at]) for name, dates in readings.items()}
            problem = f"{source}: which date is {quoted(texts[at].as_py())}?"
            raise Question(problem, "date_order", choices)
        chosen = settled[0]
    spelling = f"dates like {texts[0].as_py()}, read as {readings[chosen][0]}"
    return checked(readings[chosen], error), spelling


def _evident_orders(readings: dict[str, Dates], months: bool) -> list[str]:
    """Days 1 to 12 of every January are monthly values, read in the wrong order."""
    if months or len(next(iter(readings.values()))) >= _MORE_THAN_A_YEAR:
        firsts = {name: dates.astype("datetime64[M]") for name, dates in readings.items()}
        if monthly := [
            n
            for n, dates in readings.items()
            if len(np.unique(firsts[n])) == len(dates)
            and np.ptp(dates - firsts[n]).astype(int) == 0
        ]:
            return monthly
    # Of a long record, only the right order gives consecutive days.
    return [
        name
        for name, dates in readings.items()
        if len(dates) > 366 and np.mean(np.abs(np.diff(dates).astype(int)) == 1) > 0.9
    ]


def _all_alike(texts: pyarrow.Array) -> dict[str, Dates]:
    """The orders that fit, if all texts are numbers with the year in full at the same end."""
    for pattern in (_NUMERIC, _COMPACT):
        parts = pyarrow.compute.extract_regex(texts, pattern)
        if not parts.null_count:
            first, second, third = (
                part.cast(pyarrow.int32()).to_numpy() for part in parts.flatten()
            )
            orders = {}
            if first.min() >= 1000 and third.max() < 100:
                orders = {"ymd": (first, second, third)}
            elif third.min() >= 1000:
                orders = {"dmy": (third, second, first), "mdy": (third, first, second)}
            readings = {name: from_parts(*each) for name, each in orders.items()}
            return {name: dates for name, dates in readings.items() if not np.isnat(dates).any()}
    return {}


def _one_by_one(texts: list[str], error: Callable[[str, int], InputError]) -> dict[str, Dates]:
    meant, possible = [candidates(text) for text in texts], list(_ORDERS)
    for at, meaning in enumerate(meant):
        if not meaning and re.fullmatch(r"\d{4}([-/.]?\d\d)?", texts[at]):
            problem = "is a month or a year, so these are not daily values."
            raise error(f"{quoted(texts[at])} {problem}", at)
        possible = [name for name in possible if "" in meaning or name in meaning]
        if not possible:
            like = "like those above it" if meaning else "in a known spelling"
            raise error(
                f"{quoted(texts[at])} is not a date {like}. Correct it; 2005-08-22 is safest.", at
            )
    # A spreadsheet turns what it can into dates, in its own order, and leaves the rest as text.
    converted = [
        m[""].day for text, m in zip(texts, meant, strict=True) if "" in m and _ISO.match(text)
    ]
    as_text = [at for at, meaning in enumerate(meant) if "" not in meaning]
    if converted and as_text and max(converted) <= 12:
        problem = "is spelled unlike other dates here, whose day and month may have been swapped."
        raise error(f"{quoted(texts[as_text[0]])} {problem} Write all dates alike.", as_text[0])
    return {
        name: np.array([m.get("") or m[name] for m in meant], dtype="datetime64[D]")
        for name in possible
    }


def checked(dates: Dates, error: Callable[[str, int], InputError]) -> Dates:
    first, last = np.datetime64(f"{FIRST_YEAR}-01-01"), np.datetime64(f"{LAST_YEAR}-12-31")
    wrong = np.flatnonzero(~((first <= dates) & (dates <= last)))
    if len(wrong):
        raise error(
            f"{dates[wrong[0]]} is not between {FIRST_YEAR} and {LAST_YEAR}. Is the year mistyped?",
            int(wrong[0]),
        )
    return dates


def from_parts(year: ArrayLike, month: ArrayLike, day: ArrayLike) -> Dates:
    """NaT where there is no such day."""
    parts = np.array(np.broadcast_arrays(year, month, day), dtype=float)
    whole = ((parts == parts.round()) & (parts >= 1) & (parts <= 9999)).all(axis=0)
    years, months, days = np.where(whole, parts, 1).astype(np.int64)
    first = ((years - 1970) * 12 + months - 1).astype("datetime64[M]")
    dates = first.astype("datetime64[D]") + (days - 1)
    real = whole & (months <= 12) & (dates.astype("datetime64[M]") == first)
    return np.where(real, dates, np.datetime64("NaT", "D"))
