"""What the user can say about files, and the questions that ask for it."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass

from gfl_core.records.units import UNITS
from gfl_core.support.messages import InputError

ALL_COLUMNS = "*"
CHOICES: dict[str, dict[str, str]] = {
    "unit": {unit: unit for unit in UNITS},
    "date_order": {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"},
    "decimal": {
        "point": "Decimal point: 1.234 is about 1",
        "comma": "Decimal comma: 1,234 is about 1",
    },
    "dash": {"missing": "A missing day", "zero": "A dry day"},
    "conflicts": {
        "first": "Keep the first",
        "last": "Keep the last",
        "drop": "Make such days missing",
    },
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each settles what a file leaves open. docs/input-format.md describes them."""

    unit: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    dash: str | None = None
    conflicts: str | None = None
    encoding: str | None = None
    column: str | None = None
    epsg: int | None = None
    swap_coordinates: bool = False
    missing: tuple[float, ...] = ()
    match: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                wanted = f"The {name.replace('_', ' ')} must be one of {', '.join(choices)}"
                raise InputError(f"{wanted}, not {getattr(self, name)!r}.")
        try:
            b"a".decode(codecs.lookup(self.encoding or "utf-8").name, "ignore")
        except (LookupError, UnicodeError):
            raise InputError(f"The encoding {self.encoding!r} is unknown. Try cp1252.") from None
        object.__setattr__(self, "missing", tuple(map(float, self.missing)))
        object.__setattr__(self, "match", tuple(self.match))
        for pair in self.match:
            if "=" not in pair:
                raise InputError(f"A match is written NAME=ID, not {pair!r}.")


class Question(InputError):
    """A file is ambiguous.

    Attributes:
        problem: The question, without the option.
        option: The keyword of `read_records` that settles it.
        choices: Its possible values, with what each means; empty if any value may do.
    """

    def __init__(self, problem: str, option: str, choices: Mapping[str, str] | None = None) -> None:
        self.problem, self.option = problem, option
        self.choices = dict(CHOICES.get(option, {}) if choices is None else choices)
        values = [f"{v} ({meaning})" if meaning != v else v for v, meaning in self.choices.items()]
        if option == "swap_coordinates":
            values = []
        flag = "--" + option.replace("_", "-")
        super().__init__(f"{problem} Settle it with {flag} {', or '.join(values)}".rstrip() + ".")
