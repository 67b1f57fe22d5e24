"""Names as they are compared in a search: without case, accents or punctuation."""

import re
import unicodedata

# Letters that Unicode does not take apart into a plain one and an accent.
_PLAIN = str.maketrans(dict(zip("øłđðıħæœþ", [*"olddih", "ae", "oe", "th"], strict=True)))
_WRITTEN_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_ACCENTS_AND_APOSTROPHES = re.compile("[\u0300-\u036f'’‘ʻʼ`]")
_BETWEEN_WORDS = re.compile(r"[\s!-/:-@\[-`{-~·–]+")


def plain(name: str) -> str:
    """'Saint-Étienne' gives 'saint etienne'."""
    letters = unicodedata.normalize("NFKD", name).casefold().translate(_PLAIN)
    return _BETWEEN_WORDS.sub(" ", _ACCENTS_AND_APOSTROPHES.sub("", letters)).strip()


def spellings(name: str) -> set[str]:
    """'München' gives 'munchen' and 'muenchen'."""
    written_out = unicodedata.normalize("NFC", name).lower().translate(_WRITTEN_OUT)
    return {plain(name), plain(written_out)} - {""}
