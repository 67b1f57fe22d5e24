"""One station's record and parameters in words, from its row of the station table."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import pandas as pd

from gfl_core.support.messages import counted, rounded

Row: TypeAlias = "Mapping[Any, Any] | pd.Series[Any]"


def record_text(row: Row, unit: str) -> str:
    if row["model"] == "maxima":
        return f"{counted(int(row['years']), 'annual maximum', 'annual maxima')}."
    if pd.isna(row["threshold"]):
        return ""
    return (
        f"{rounded(row['years'])} years observed. {counted(int(row['exceedances']), 'event')} "
        f"above {rounded(row['threshold'])} {unit}, {rounded(row['events_per_year'], 2)} a year."
    )


def parameter_text(row: Row, unit: str) -> str:
    """Enough digits to work a level out by hand."""
    first = "location" if row["model"] == "maxima" else "threshold"
    parts = [f"{name} {row[name]:.5g} {unit}".rstrip() for name in (first, "scale")]
    parts.append(f"shape {row['shape']:.4f} (positive is a heavy tail)")
    if row["model"] == "peaks":
        parts.append(f"{row['events_per_year']:.5g} events a year")
    elif row["wet_share"] < 1:
        parts.append(f"wet share {row['wet_share']:.4f}")
    text = ", ".join(parts)
    return f"{text[0].upper()}{text[1:]}."
