"""What the titles of a table of extremes say. The patterns match a title's `words`."""

import re

from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.vocabulary import plain, words
from gfl_core.records.units import split_any_unit

# With the month in which they start.
WATER_YEARS = {
    **dict.fromkeys(("wateryear", "wateryr", "wy", "wyear", "hydrologicalyear", "hydroyear"), 10),
    **dict.fromkeys(("hydrologicyear", "anohidrologico", "annoidrologico"), 10),
    **dict.fromkeys(
        ("wasserjahr", "abflussjahr", "hydrologischesjahr", "wasserwirtschaftsjahr"), 11
    ),
    "anneehydrologique": 9,
}
YEARS = (*vocabulary.YEAR, *WATER_YEARS, "years", "calendaryear", "kalenderjahr", "season")
# Numbers that often stand beside maxima.
BESIDE = (
    *("soi", "nao", "enso", "oni", "pdo", "amo", "rank", "rang", "n", "days", "ndays", "nobs"),
    *("validdays", "missingdays", "coverage", "completeness", "returnperiod", "area"),
    *("median", "sd", "std"),
)
_MAXIMUM = re.compile(
    r"[aqphr]?max(im[aeou]\w*)?|ams?|peaks?|rx\d\w*|hq|largest|highest|extremes?|floods?|crues?"
    r"|\w*(hochst\w+|scheitel\w*|maxim(um|a))|pointe|picco|massim[aeio]|maks\w*|макс\w*|\w*最大\w*"
)
_NO_MAXIMUM = re.compile(
    r"totals?|totale[s]?|sums?|\w*summen?|somme|suma|soma|cumul\w*|acumulad\w+|means?|averages?|avg"
    r"|\w*mittel(werte?)?|mq|moyenne?s?|promedio|minim(um|a|o)|[aq]min|nq|lowest|monthly|\w*合計"
    r"|jahresniederschlag"
)
_NO_MAXIMA_PHRASE = re.compile(
    r"\b((annual|yearly) (rain|precip)\w*|(rain\w*|wet|dry) days|(min|low) (flow|discharge))"
)
_INTENSITY = re.compile(r"\w*intensi[td]\w*|\w*regenspende")
_MEASURED = re.compile(
    r"annual\w*|anual|annuel\w*|min|low|days|yearly|jahres\w*|daily|diari[ao]|day|sea|water|level|sealevel|tide"
    r"|surge|stage|height|wave|speed|gust|depth|of|de|in|\d+[a-z]*"
)


def says_maximum(title: str) -> bool:
    return any(map(_MAXIMUM.fullmatch, words(title)))


def word_against_maxima(title: str) -> str | None:
    """Such as 'total'. The largest daily total is a maximum all the same."""
    if says_maximum(title):
        return None
    phrase = _NO_MAXIMA_PHRASE.search(" ".join(words(title)))
    return next(filter(_NO_MAXIMUM.fullmatch, words(title)), phrase[0] if phrase else None)


def says_intensity(title: str) -> bool:
    return any(map(_INTENSITY.fullmatch, words(title)))


def names_a_quantity(title: str) -> bool:
    """'Annual max. flow (cfs)' does, and neither 'Pikes Peak' nor 'Rain 1204'."""
    title = split_any_unit(title)[0]
    known = [
        word in vocabulary.VALUE
        or vocabulary.mentions_water(word)
        or vocabulary.mentions_values(word)
        or vocabulary.is_other_weather(word)
        or any(p.fullmatch(word) for p in (_MAXIMUM, _NO_MAXIMUM, _INTENSITY, _MEASURED))
        for word in words(title)
    ]
    return all(known) and bool(re.fullmatch(r"(?!.*\d{3})\d*[^\W\d].*", plain(title)))
