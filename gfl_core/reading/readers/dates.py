"""Dates in any usual spelling."""

import datetime
import re
import unicodedata
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from gfl_core.reading.options import CHOICES, Question
from gfl_core.reading.readers.vocabulary import plain
from gfl_core.support.arrays import Dates
from gfl_core.support.messages import InputError, quoted

FIRST_YEAR, LAST_YEAR = 1700, 2300
_MONTH_NAMES = (
    "january januar janvier janv enero ene", "february februar fevrier fevr fev febrero",
    "march marz mrz mars marzo", "april avril avr abril abr", "may mai mayo",
    "june juni juin junio", "july juli juillet juil julio",
    "august aout agosto ago", "september sept septembre septiembre",
    "october oktober okt octobre octubre", "november novembre noviembre",
    "december dezember dez decembre diciembre dic",
)  # fmt: skip
MONTHS = {
    name: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in (names[:3], *names.split())
}
_CLOCK = re.compile(r"(?:[ T]+|, *)\d\d?:\d\d.*")
_WEEKDAY = re.compile(r"(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[,.]? +")
_PARTS = re.compile(
    r"(\d{1,4}|[^\W\d]+)(?:st|nd|rd|th)?[-/.,年 ]+(\d\d?|[^\W\d]+)"
    r"(?:st|nd|rd|th)?[-/.,月 ]+(\d{1,4})日?"
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)


def candidates(text: str) -> dict[str, datetime.date]:
    """What the text can mean, by the order of its parts. The key is "" where it shows its order."""
    text = _WEEKDAY.sub("", _CLOCK.sub("", unicodedata.normalize("NFKC", text).strip()))
    if re.fullmatch(r"[0-9]{5}(\.0*)?", text):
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
    return not re.fullmatch(r"[\d\s]*\.?\d*", text) and bool(candidates(text))


def parse_dates(
    texts: Sequence[str], order: str | None, source: str, error: Callable[[str, int], InputError]
) -> tuple[Dates, str]:
    """The dates, and their spelling in words. `error` makes a refusal of the n-th text."""
    if all(map(_ISO.fullmatch, texts)):
        try:
            return checked(np.array(texts, dtype="datetime64[D]"), error), "dates year first"
        except InputError:
            raise
        except ValueError:
            pass  # The loop below finds the row.
    meanings, possible = [candidates(text) for text in texts], list(CHOICES["date_order"])
    for at, meaning in enumerate(meanings):
        if re.fullmatch(r"\d{4}([-/.]?\d\d)?", texts[at]):
            raise error(
                f"{quoted(texts[at])} is a month or a year, so these are not daily values.", at
            )
        possible = [name for name in possible if "" in meaning or name in meaning]
        if not possible:
            like = "like those above it" if meaning else "in a known spelling"
            raise error(
                f"{quoted(texts[at])} is not a date {like}. Correct it; 2005-08-22 is safest.", at
            )
    # A spreadsheet turns what it can into dates, in its own order, and leaves the rest as text.
    converted = [
        m[""].day for text, m in zip(texts, meanings, strict=True) if "" in m and _ISO.match(text)
    ]
    as_text = [at for at, meaning in enumerate(meanings) if "" not in meaning]
    if converted and as_text and max(converted) <= 12:
        problem = "is spelled unlike other dates here, whose day and month may have been swapped."
        raise error(f"{quoted(texts[as_text[0]])} {problem} Write all dates alike.", as_text[0])
    readings = {name: [m.get("") or m[name] for m in meanings] for name in possible}
    chosen = order if order in possible else possible[0]
    if order not in possible and any(dates != readings[chosen] for dates in readings.values()):
        # Of a long record, only the right order gives consecutive days.
        steady = [
            name for name in possible if len(texts) > 366 and _mostly_consecutive(readings[name])
        ]
        if len(steady) != 1:
            at = next(
                at for at, m in enumerate(meanings) if len({m.get(name) for name in possible}) > 1
            )
            choices = {name: str(readings[name][at]) for name in possible}
            raise Question(f"{source}: which date is {quoted(texts[at])}?", "date_order", choices)
        chosen = steady[0]
    spelling = f"dates like {texts[0]}, read as {readings[chosen][0]}"
    return checked(np.array(readings[chosen], dtype="datetime64[D]"), error), spelling


def _mostly_consecutive(dates: list[datetime.date]) -> bool:
    """In the file's own order."""
    return bool(np.mean(np.abs(np.diff([date.toordinal() for date in dates])) == 1) > 0.9)


def checked(dates: Dates, error: Callable[[str, int], InputError]) -> Dates:
    years = dates.astype("datetime64[Y]").astype(int) + 1970
    wrong = np.flatnonzero((years < FIRST_YEAR) | (years > LAST_YEAR))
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
