"""The `tailfuse fit` command that reproduces a result.

No quoting is safe in bash, PowerShell and cmd alike, so text that would need more than plain
double quotes never enters a command: the project file is named in its place.
"""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from gfl_core.sampling.season import month_range
from gfl_core.settings import Settings

_BARE = r"[\w.=/+-]+"
_SAFE_IN_QUOTES = r"[\w.=/+,@*:() -]+"
_MOST_WORDS = 40
_FLAGS = {
    "penalty": "lambda",
    "leave_out_values": "leave-out-value",
    "cut_links": "cut-link",
    "add_links": "add-link",
}


def fit_command(files: Sequence[str], options: Mapping[str, Any], settings: Settings) -> str | None:
    """`options` are those for reading, and `edges`. None if no short, safe command will do."""
    defaults = asdict(Settings()) | {"events_per_year": "auto"}
    given = {name: value for name, value in asdict(settings).items() if value != defaults[name]}
    words = [f"./{name}" if name.startswith("-") else name for name in files]
    for name, value in (given | {"edges": None, **options}).items():
        words += _flags(name, value)
    safe = all(re.fullmatch(_SAFE_IN_QUOTES, word) for word in words)
    if not files or not safe or len(words) > _MOST_WORDS or any("*" in name for name in files):
        return None
    return " ".join(["tailfuse fit", *(w if re.fullmatch(_BARE, w) else f'"{w}"' for w in words)])


def file_stem(name: str) -> str:
    """A project's name, fit for a file on any system and for any shell."""
    stem = re.sub(r"[\W_]+", "_", name).strip("_")[:60]
    reserved = re.fullmatch(r"|con|prn|aux|nul|com\d|lpt\d", stem, re.IGNORECASE)
    return f"{stem}_project".lstrip("_") if reserved else stem


def _flags(name: str, value: Any) -> Iterator[str]:
    flag = "--" + _FLAGS.get(name, name.replace("_", "-"))
    if value is True:
        yield flag
    elif name == "months":
        yield f"{flag}={_months(value)}"
    elif name == "years":
        yield f"{flag}={value[0]}-{value[1]}"
    elif value is not None and value is not False:
        for each in value if isinstance(value, tuple | list) else [value]:
            yield f"{flag}={_text(name, each)}"


def _text(name: str, value: Any) -> str:
    if name == "leave_out_values":
        return "@".join(value)
    if isinstance(value, tuple):
        row = io.StringIO()
        csv.writer(row, lineterminator="").writerow(value)
        return row.getvalue()
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _months(months: tuple[int, ...]) -> str:
    for first in months:
        last = (first + len(months) - 2) % 12 + 1
        if set(month_range(first, last)) == set(months):
            return f"{first}-{last}"
    return ",".join(map(str, months))
