"""Every choice that an analysis depends on."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Literal

from gfl_core.messages import InputError

DEFAULT_QUANTILE = 0.98
GRAPHS = ("partners", "chi")
WEIGHTS = ("scad",)
INTERVALS = ("adjusted", "paper")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Frozen and validated; derive a variant with `dataclasses.replace`.

    Attributes:
        quantile, exceedances, threshold: How each station's threshold is set. Give at most
            one; with none, it is the 0.98 quantile.
        months: The season, as month numbers. None is every month that has data.
        decluster: Days not above the threshold that end an event. 0 counts every day.
        min_exceedances: A station with fewer is left out.
        graph: How stations are linked.
        cutoff: Stations are linked where χ exceeds it. "auto" chooses it by BIC.
        edges: Pairs of station ids. If given they are the graph, and `graph` and `cutoff`
            are not used.
        penalty: λ. "auto" chooses it by BIC.
        weights: How links between unlike stations are weakened.
        interval, confidence: The method and level of the intervals.
        return_period: In years.
    """

    quantile: float | None = None
    exceedances: int | None = None
    threshold: float | None = None
    months: tuple[int, ...] | None = None
    decluster: int = 0
    min_exceedances: int = 20
    graph: str = "partners"
    cutoff: float | Literal["auto"] = "auto"
    edges: tuple[tuple[str, str], ...] | None = None
    penalty: float | Literal["auto"] = "auto"
    weights: str = "scad"
    interval: str = "adjusted"
    confidence: float = 0.95
    return_period: float = 50.0

    def __post_init__(self) -> None:
        if sum(rule is not None for rule in (self.quantile, self.exceedances, self.threshold)) > 1:
            raise InputError("Set the threshold one way only: by quantile, by count or by value.")
        clean: dict[str, object] = {
            "decluster": _whole("The declustering window", self.decluster, 0, 365),
            "min_exceedances": _whole("The minimum of exceedances", self.min_exceedances, 5, 10**6),
            "confidence": _fraction("The confidence level", self.confidence),
            "return_period": checked_return_period(self.return_period),
        }
        if self.quantile is not None:
            clean["quantile"] = _fraction("The quantile", self.quantile)
        if self.exceedances is not None:
            clean["exceedances"] = _whole("The count of exceedances", self.exceedances, 1, 10**6)
        if self.threshold is not None:
            clean["threshold"] = _number("The threshold", self.threshold)
        if self.months is not None:
            clean["months"] = _months(self.months)
        if self.cutoff != "auto":
            clean["cutoff"] = _between("The χ cut-off", self.cutoff, 0, 1)
        if self.penalty != "auto":
            clean["penalty"] = _between("λ", self.penalty, 0, 1e12)
        if self.edges is not None:
            clean["edges"] = tuple(_pair(edge) for edge in self.edges)
        for name, choices in (("graph", GRAPHS), ("weights", WEIGHTS), ("interval", INTERVALS)):
            if getattr(self, name) not in choices:
                raise InputError(
                    f"The {name} must be {' or '.join(choices)}, not {getattr(self, name)!r}."
                )
        for name, value in clean.items():
            object.__setattr__(self, name, value)


def checked_return_period(value: object) -> float:
    years = _number("The return period", value)
    if not 0 < years <= 100_000:
        raise InputError(
            f"The return period must be above 0 and at most 100,000 years, not {years:g}."
        )
    return years


def _number(what: str, value: object) -> float:
    if isinstance(value, str) and not value:
        raise InputError(f"{what} is empty. Enter a number.")
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{what} must be a number, not {value!r}.")
    return float(value)


def _between(what: str, value: object, low: float, high: float) -> float:
    number = _number(what, value)
    if not low <= number <= high:
        raise InputError(f"{what} must be from {low:g} to {high:g}, not {number:g}.")
    return number


def _fraction(what: str, value: object) -> float:
    number = _number(what, value)
    if not 0 < number < 1:
        raise InputError(f"{what} must lie between 0 and 1, such as 0.95, not {number:g}.")
    return number


def _whole(what: str, value: object, low: int, high: int) -> int:
    number = _between(what, value, low, high)
    if not number.is_integer():
        raise InputError(f"{what} must be a whole number, not {number:g}.")
    return int(number)


def _months(months: object) -> tuple[int, ...]:
    if isinstance(months, str) or not isinstance(months, Iterable):
        raise InputError(f"The months must be numbers, such as (5, 6, 7), not {months!r}.")
    season = tuple(sorted({_whole("A month", month, 1, 12) for month in months}))
    if not season:
        raise InputError("The season has no months. Choose at least one.")
    return season


def _pair(edge: object) -> tuple[str, str]:
    if not isinstance(edge, tuple | list) or len(edge) != 2:
        raise InputError(f"An edge must be a pair of station ids, not {edge!r}.")
    return str(edge[0]), str(edge[1])
