"""Numbers as people write them."""

import re
import unicodedata

MISSING_WORDS = (
    *("", "NA", "N/A", "#N/A", "NaN", "NULL", "None", "M", "missing", "ND", "NR", "no data"),
    *(".", "?", "*", "x", "///", "#NV", "k.A."),
)
DASHES = ("-", "--", "---", "–", "—")
MARKS = {"point": ".", "comma": ","}
_MISSING = {word.casefold() for word in MISSING_WORDS}


def is_missing(text: str) -> bool:
    return text.casefold() in _MISSING


def is_trace(text: str) -> bool:
    return re.fullmatch(r"(?i)t|tr|trace|< ?0[.,]\d+", text) is not None


def meanings(text: str) -> dict[str, float]:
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


def shows_decimal_mark(body: bytes, mark: str) -> bool:
    """Whether some number has a mark that cannot be one of thousands, as in 0.5 or 12.25."""
    if mark.encode() not in body:
        return False
    pattern = rf"(?<![\d.,])(?:0[{mark}]\d+|\d+[{mark}](?:\d\d?|\d{{4,}}))(?![\d.,])"
    return re.search(pattern.encode(), body) is not None
