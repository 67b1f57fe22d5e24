"""Phrases that several views share."""

import math

from gfl_core.messages import rounded


def station_title(station: str, name: str) -> str:
    return f"{name} · {station}" if name and name != station else station


def level_with_interval(level: float, lower: float, upper: float, unit: str) -> str:
    if math.isnan(level):
        return "undefined"
    return f"{rounded(level)} {unit} ({rounded(lower)} to {rounded(upper)})"
