"""What the user is told: refusals, notes, and the wording they share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal


class InputError(ValueError):
    """A file or setting that cannot be used. The message names the cause and the remedy."""

    # The name of the file or sheet, if pointing at its columns could help.
    table: str | None = None


@dataclass(frozen=True)
class Note:
    """Something to know about data or a result. `code` is stable; `text` may be reworded."""

    code: str
    text: str
    level: Literal["info", "warning"] = "warning"


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """'1 link', '1,204 links'."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def listed(names: Sequence[str], most: int = 3) -> str:
    """'A, B, C and 4 more'."""
    shown = ", ".join(names[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown


def station_title(station: str, name: str) -> str:
    return f"{name} · {station}" if name and name != station else station


def quoted(text: str, most: int = 40) -> str:
    """A cell of the user's, cut short and with control characters made visible."""
    return repr(text if len(text) <= most else text[:most] + "…")


def rounded(value: float, digits: int = 3) -> str:
    """Significant digits without an exponent, whole numbers kept whole: 132, 8.25, 7,290."""
    if value != value:
        return "–"
    exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])
    return f"{value:,.{max(digits - 1 - exponent, 0)}f}"


def level_with_interval(level: float, lower: float, upper: float, unit: str = "") -> str:
    if level != level:
        return "no level"
    return f"{rounded(level)} {unit}".rstrip() + f" ({rounded(lower)} to {rounded(upper)})"
