"""Numbers as people write them."""

import math
import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

MISSING_WORDS = (
    *("", "NA", "N/A", "#N/A", "NaN", "NULL", "None", "M", "missing", "ND", "NR", "no data"),
    *(".", "?", "*", "x", "///", "#NV", "k.A.", "s/d", "n.d."),
)
DASHES = ("-", "--", "---", "–", "—")
MARKS = {"point": ".", "comma": ","}
_TRACE = re.compile(
    r"(?i)t|tr\.?|traces?|trazas?|tracci[ae]|tra[cç]o|ip|inap\.?|sp\.?|spur(en)?|微量|< ?0[.,]\d+"
)
_MISSING = {word.casefold() for word in MISSING_WORDS}


def is_missing(text: str) -> bool:
    return text.casefold() in _MISSING


def is_trace(text: str) -> bool:
    return _TRACE.fullmatch(text) is not None


@lru_cache(maxsize=2**15)
def meanings(text: str) -> Mapping[str, float]:
    """The number under each decimal mark that the text allows."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    found = {}
    for name, mark in MARKS.items():
        grouping = f"[ '’{',' if mark == '.' else '.'}]"
        whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:{grouping}[0-9]{{3}})+)"
        if re.fullmatch(
            rf"[+-]?(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?", text
        ):
            found[name] = float(re.sub(grouping, "", text).replace(mark, "."))
    return found


def any_number(text: str) -> float:
    """For a rough look at a column, in which the mark hardly matters. NaN if it is none."""
    return next(iter(meanings(text).values()), math.nan)


def looks_like_code(value: float) -> bool:
    """888, 999.9 or −777, as opposed to what is measured."""
    return (
        value < 0
        or re.fullmatch(r"([789])\1\1+[89]?", f"{value:.10g}".replace(".", "")) is not None
    )


def shows_decimal_mark(body: bytes, mark: str) -> bool:
    """Whether some number has a mark that cannot be one of thousands, as in 0.5 or 12.25."""
    if mark.encode() not in body:
        return False
    pattern = rf"(?<![\d.,])(?:0[{mark}]\d+|\d+[{mark}](?:\d\d?|\d{{4,}}))(?![\d.,])"
    return re.search(pattern.encode(), body) is not None


def typed_codes(text: str) -> list[float | str]:
    """Codes with semicolons between them; between numbers, blanks or a comma and blank will do."""
    codes: list[float | str] = []
    for part in filter(None, map(str.strip, text.split(";"))):
        numbers = [meanings(word) for word in re.split(r",? +", part)]
        codes += [next(iter(each.values())) for each in numbers] if all(numbers) else [part]
    return codes


def typed_years(text: str) -> list[str]:
    """'30', or pairs such as 'A=30; B=27,5'. Between pairs, a comma will do."""
    parts = re.split(r";|,(?=[^;,]*=)", text)
    return [re.sub(r"(?<=\d),(?=\d+$)", ".", part.strip()) for part in parts if part.strip()]
