"""What the user can say about files, and the questions that ask for it."""

import calendar
import codecs
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

from gfl_core.records.units import UNITS, check_standard, is_unit_text
from gfl_core.support.messages import InputError

ALL_COLUMNS = "*"
LAST_HEADER_ROW = 2000
_PAIRS = {
    "match": "A match is written NAME=ID",
    "role": "A role is written COLUMN=ROLE",
    "where": "A filter is written COLUMN=VALUE",
}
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
        "drop": "Make it missing",
        "larger": "Keep the larger",
    },
    "holds": {
        "daily": "Daily values",
        "maxima": "Annual maxima",
        "peaks": "Peaks over a threshold",
    },
    "layout": {
        "long": "A row a value",
        "wide": "A column a station",
        "monthly": "A month a row",
        "yearbook": "Days down, months across",
        "hours": "A day a row, hours across",
        "years": "A column a year",
        "durations": "A column a duration",
    },
    "coarse": {"drop": "Leave them out", "keep": "They are single days"},
    "namesakes": {"split": "Different gauges", "join": "One gauge that has moved"},
    "stated_year": {"first": "That of the first month", "last": "That of the last month"},
    "stamps": {"start": "The start of its step", "end": "The end of its step"},
    "dry_steps": {
        "unlisted": "Those that are not listed",
        "empty": "Those not listed, and empty cells",
        "none": "Only those given as 0",
    },
    "cumulative": {"yes": "They are running totals", "no": "Each is the rain of its own step"},
}
FOR_STEPS = ("stamps", "dry_steps", "cumulative", "time_zone")
STEADY_CLOCK = "none"
FOR_EXTREMES = ("holds", "first_month", "record_years")
FIRST_MONTHS = {str(month): calendar.month_name[month] for month in range(1, 13)}
# The larger of two values is the obvious answer only for maxima.
DAY_CONFLICTS = {
    **{name: CHOICES["conflicts"][name] for name in ("first", "last")},
    "drop": "Make such days missing",
}
STEP_CONFLICTS = DAY_CONFLICTS | {"drop": "Make such steps missing"}
ROLES = {
    "date": "Date",
    "year": "Year",
    "month": "Month",
    "day": "Day",
    "doy": "Day of the year",
    "time": "Time or hour",
    "minute": "Minute",
    "id": "Station id",
    "name": "Station name",
    "value": "Value",
    "unit": "Unit",
    "lon": "Longitude or x",
    "lat": "Latitude or y",
    "duration": "Duration",
    "record_years": "Years of record",
    "ignore": "Ignore",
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
    missing: tuple[float | str, ...] = ()
    match: tuple[str, ...] = ()
    trace: tuple[float | str, ...] = ()
    coarse: str | None = None
    namesakes: str | None = None
    stated_year: str | None = None
    header_row: int | None = None
    layout: str | None = None
    role: tuple[str, ...] = ()
    where: tuple[str, ...] = ()
    holds: str | None = None
    first_month: int | None = None
    record_years: tuple[str, ...] = ()
    stamps: str | None = None
    dry_steps: str | None = None
    cumulative: str | None = None
    time_zone: str | None = None

    def __post_init__(self) -> None:
        if self.unit is not None and not is_unit_text(str(self.unit)):
            check_standard(self.unit)
        if self.first_month is not None:
            if str(self.first_month) not in FIRST_MONTHS:
                raise InputError(f"The first month must be from 1 to 12, not {self.first_month!r}.")
            object.__setattr__(self, "first_month", int(self.first_month))
        object.__setattr__(self, "record_years", _record_years(self.record_years))
        if isinstance(self.cumulative, bool):
            object.__setattr__(self, "cumulative", "yes" if self.cumulative else "no")
        if self.time_zone not in (None, STEADY_CLOCK):
            _check_zone(str(self.time_zone))
        for name, choices in CHOICES.items():
            if name != "unit" and getattr(self, name) not in (None, *choices):
                wanted = f"The {name.replace('_', ' ')} must be one of {', '.join(choices)}"
                raise InputError(f"{wanted}, not {getattr(self, name)!r}.")
        try:
            b"a".decode(codecs.lookup(self.encoding or "utf-8").name, "ignore")
        except (LookupError, UnicodeError):
            raise InputError(f"The encoding {self.encoding!r} is unknown. Try cp1252.") from None
        for name in ("missing", "trace"):
            object.__setattr__(self, name, tuple(map(number_or_word, _items(getattr(self, name)))))
        for name, form in _PAIRS.items():
            object.__setattr__(self, name, _pairs(getattr(self, name), form))
        for role in self.roles.values():
            if role not in ROLES:
                raise InputError(f"A role must be one of {', '.join(ROLES)}, not {role!r}.")
        if self.header_row is not None and not (
            isinstance(self.header_row, int) and 0 <= self.header_row <= LAST_HEADER_ROW
        ):
            raise InputError(
                f"The header row must be from 1 to {LAST_HEADER_ROW:,}, or 0 for none, not "
                f"{self.header_row!r}."
            )

    @property
    def roles(self) -> dict[str, str]:
        """By the column's title, or by "#3" for the third."""
        pairs = (pair.rpartition("=") for pair in self.role)
        return {column.strip(): role.strip() for column, _, role in pairs}

    @property
    def filters(self) -> dict[str, str]:
        pairs = (pair.partition("=") for pair in self.where)
        return {column.strip(): value.strip() for column, _, value in pairs}

    @property
    def years_by_station(self) -> dict[str, float]:
        """The years of record. Those for all stations are under ""."""
        pairs = (pair.rpartition("=") for pair in self.record_years)
        return {station.strip(): float(years) for station, _, years in pairs}

    @property
    def lists_peaks(self) -> bool:
        return self.holds == "peaks" or (self.holds is None and bool(self.record_years))

    @property
    def missing_numbers(self) -> tuple[float, ...]:
        return tuple(code for code in self.missing if not isinstance(code, str))


def _check_zone(name: str) -> None:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(
            f"The time zone {name!r} is unknown. Write one such as Europe/Berlin, or "
            f"{STEADY_CLOCK} for a clock without summer time."
        ) from None


def number_or_word(code: float | str) -> float | str:
    try:
        return float(code)
    except ValueError:
        return str(code).strip()


def _items(given: Any) -> tuple[Any, ...]:
    return (given,) if isinstance(given, str | int | float) else tuple(given)


def _pairs(given: Any, form: str) -> tuple[str, ...]:
    """Python may give them as a dictionary."""
    if isinstance(given, Mapping):
        return tuple(f"{name}={value}" for name, value in given.items())
    for pair in _items(given):
        if not isinstance(pair, str) or "=" not in pair:
            raise InputError(f"{form}, not {pair!r}.")
    return _items(given)


def _record_years(given: Any) -> tuple[str, ...]:
    if isinstance(given, Mapping):
        given = _pairs(given, "")
    texts = tuple(map(str, given if isinstance(given, list | tuple) else [given]))
    for text in texts:
        years = number_or_word(text.rpartition("=")[2])
        if isinstance(years, str) or not 0 < years < float("inf"):
            raise InputError(f"Years of record are a number above 0, or ID=N, not {text!r}.")
    return texts


class Question(InputError):
    """A file is ambiguous.

    Attributes:
        problem: The question, without the option.
        option: The keyword of `read_records` that settles it.
        choices: Its possible values, with what each means; empty if any value may do.
        takes_others: The choices are only the usual values.
    """

    def __init__(
        self,
        problem: str,
        option: str,
        choices: Mapping[str, str] | None = None,
        *,
        takes_others: bool = False,
    ) -> None:
        self.problem, self.option, self.takes_others = problem, option, takes_others
        self.choices = dict(CHOICES.get(option, {}) if choices is None else choices)
        # To a shell, # starts a comment.
        typed = {f'"{v}"' if v.startswith("#") else v: said for v, said in self.choices.items()}
        values = [f"{v} ({said})" if said != v.strip('"') else v for v, said in typed.items()]
        if option == "swap_coordinates":
            values = []
        flag = "--" + option.replace("_", "-")
        super().__init__(f"{problem} Settle it with {flag} {', or '.join(values)}".rstrip() + ".")


def gives_options(options: Mapping[str, Any]) -> bool:
    return ReadOptions(**options) != ReadOptions()


def needs_steps(options: Mapping[str, Any]) -> bool:
    """Whether they use what came with records finer than a day."""
    roles = ReadOptions(**options).roles.values()
    return (
        not options.keys().isdisjoint(FOR_STEPS)
        or options.get("layout") == "hours"
        or not {"time", "minute"}.isdisjoint(roles)
    )


def needs_extremes(options: Mapping[str, Any]) -> bool:
    """Whether they use what came with annual maxima, which an older release cannot read."""
    return (
        not options.keys().isdisjoint(FOR_EXTREMES)
        or options.get("conflicts") == "larger"
        or options.get("layout") in ("years", "durations")
        or not {"duration", "record_years"}.isdisjoint(ReadOptions(**options).roles.values())
    )
