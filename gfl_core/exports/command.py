"""The `tailfuse` command that reproduces a result.

No quoting is safe in sh, PowerShell and cmd alike, so text that would need more than plain
double quotes never enters a command: the project file is named in its place.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from gfl_core.setting_kinds import plain_text
from gfl_core.settings import DECLARED, Settings, flag_of

# zsh takes =name for the path of a program.
_BARE = r"(?!=)[\w.=/+-]+"
_SAFE_IN_QUOTES = r"[\w.=/+,@*:()# -]+"
_MOST_WORDS = 40
_MOST_LETTERS = 8000  # cmd cuts a line at 8,191.


class Arguments(NamedTuple):
    """What a command needs for a fit. `options` are those for reading, and `edges`."""

    files: Sequence[str]
    options: Mapping[str, Any]
    settings: Settings

    def command(self, name: str, **more: Any) -> str | None:
        """None if no short, safe command will do. In `more`, None takes an option away."""
        words = _words(self.files, {**self.options, **more}, self.settings)
        joined = _joined(words)
        if not joined or len(words) > _MOST_WORDS or any("*" in file for file in self.files):
            return None
        return f"tailfuse {name} {joined}" if self.files else None


def fit_command(files: Sequence[str], options: Mapping[str, Any], settings: Settings) -> str | None:
    return Arguments(files, options, settings).command("fit")


def _words(files: Sequence[str], options: Mapping[str, Any], settings: Settings) -> list[str]:
    defaults = vars(Settings()) | {"events_per_year": "auto"}
    given = {name: value for name, value in vars(settings).items() if value != defaults[name]}
    words = [f"./{name}" if name.startswith("-") else name for name in files]
    for name, value in (given | {"edges": None, **options}).items():
        words += _flags(name, value)
    return words


def reading_flags(options: Mapping[str, Any]) -> str | None:
    """None if one of them holds signs that some shell would act on."""
    return _joined([flag for name, value in options.items() for flag in _flags(name, value)])


def file_stem(name: str) -> str:
    """A project's name, fit for a file on any system and for any shell."""
    spaced = "".join(sign if sign.isalnum() or _is_mark(sign) else " " for sign in name)
    stem = "_".join(spaced.split())[:60]
    reserved = re.fullmatch(r"|con|prn|aux|nul|(com|lpt)[\d¹²³]", stem, re.IGNORECASE)
    return f"{stem}_project".lstrip("_") if reserved else stem


def _is_mark(sign: str) -> bool:
    """Such as the vowels of Thai and Hindi, and the accents in macOS's file names."""
    return unicodedata.category(sign) in ("Mn", "Mc")


def _joined(words: list[str]) -> str | None:
    unmarked = ("".join(sign for sign in word if not _is_mark(sign)) for word in words)
    if not all(re.fullmatch(_SAFE_IN_QUOTES, word) for word in unmarked):
        return None
    line = " ".join(word if re.fullmatch(_BARE, word) else f'"{word}"' for word in words)
    return line if len(line) <= _MOST_LETTERS else None


def _flags(name: str, value: Any) -> Iterator[str]:
    if value is None or isinstance(value, bool):
        yield from [flag_of(name)] if value else []
        return
    write: Callable[[Any], str] = plain_text
    repeated = isinstance(value, tuple | list)
    if name in DECLARED:
        write, repeated = DECLARED[name].kind.write, DECLARED[name].kind.repeated
    for each in value if repeated else [value]:
        yield f"{flag_of(name)}={write(each)}"
