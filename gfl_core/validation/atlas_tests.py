"""The names of the atlas's tests and rivals, and their results in words."""

from collections.abc import Iterable, Mapping
from typing import Any

YEARS, AT_RANDOM, IN_BLOCKS = "held-out years", "hidden at random", "hidden in blocks"
ATLAS, WITHOUT_COVARIATE = "atlas", "the atlas without the covariate"
INDEX_FLOOD, INVERSE_DISTANCE, OWN_FIT = "index flood", "inverse distance", "the gauge's own fit"
GROUPED, OWN_GEV = "the grouped fit", "station-wise GEV"
BASELINES = {YEARS: OWN_GEV, AT_RANDOM: OWN_FIT, IN_BLOCKS: OWN_FIT}
ATLAS_PERIODS = (10, 50)


def lead_rows(rows: Iterable[Mapping[Any, Any]]) -> list[list[str]]:
    """From the rows of one test: each rival, with the atlas's lead for each period."""
    leads: dict[str, list[str]] = {}
    for row in rows:
        lead = f"{row['atlas_lead']:+z.1f} ± {row['lead_error']:.1f}".replace("-", "−")
        leads.setdefault(row["method"], []).append(lead)
    return [[method, *cells] for method, cells in leads.items() if method != ATLAS]
