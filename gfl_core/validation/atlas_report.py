"""Is the atlas better than the usual methods on these data?"""

import json
import os
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from gfl_core.atlas.obstacles import obstacle
from gfl_core.fitting.pipeline import fit_network
from gfl_core.reading.rasters import read_raster
from gfl_core.records.model import Records
from gfl_core.records.raster import Raster
from gfl_core.settings import Settings
from gfl_core.support.messages import InputError
from gfl_core.support.progress import Progress
from gfl_core.validation.atlas_scores import Score, score_atlas
from gfl_core.validation.atlas_tests import (
    AT_RANDOM,
    ATLAS_PERIODS,
    BASELINES,
    IN_BLOCKS,
    INDEX_FLOOD,
    INVERSE_DISTANCE,
    YEARS,
)
from gfl_core.validation.report import check_halvings, mean_and_error

ATLAS_HALVINGS = 12
HIDDEN_GAUGES = 30
_CLEAR_ERRORS = 2
_RIVALS = {
    YEARS: ("On held-out years", INDEX_FLOOD),
    AT_RANDOM: ("At gauges hidden at random", INVERSE_DISTANCE),
    IN_BLOCKS: ("At gauges hidden in blocks", INVERSE_DISTANCE),
}


@dataclass(frozen=True, eq=False)
class AtlasValidation:
    """`table` has a row for each test, method and period. docs/atlas.md explains the columns."""

    verdict: str
    table: pd.DataFrame

    def to_dict(self) -> dict[str, Any]:
        return {"verdict": self.verdict, "table": json.loads(self.table.to_json(orient="records"))}


def validate_atlas(
    records: Records,
    settings: Settings | None = None,
    *,
    covariate: str | os.PathLike[str] | Raster | None = None,
    halvings: int = ATLAS_HALVINGS,
    seed: int = 0,
    hidden_gauges: int = HIDDEN_GAUGES,
    progress: Progress | None = None,
) -> AtlasValidation:
    """Compare the atlas with index flood on held-out years, and with others at hidden gauges.

    Args:
        hidden_gauges: At least so many are hidden in each halving, a tenth or a block at a time.
    """
    check_halvings(halvings, seed)
    if covariate is not None and not isinstance(covariate, Raster):
        covariate = read_raster(covariate, records)
    fit = fit_network(records, settings or Settings())
    if reason := obstacle(fit):
        raise InputError(reason)
    if records.kind == "peaks":
        raise InputError("The atlas is tested on annual maxima, which a list of peaks lacks.")
    found = list(score_atlas(fit, covariate, halvings, seed, hidden_gauges, progress))
    tests = {test: [score for score in found if score.test == test] for test in _RIVALS}
    tables = [_test_table(test, own) for test, own in tests.items() if len(own) > 1]
    if not tables:
        raise InputError(
            "The atlas is tested on annual maxima, and too few gauges have complete years in both "
            "halves of the record. Supply longer records, or choose the season that they cover."
        )
    table = pd.concat(tables, ignore_index=True)
    tested = _RIVALS if hidden_gauges > 0 else [YEARS]
    return AtlasValidation(" ".join(_sentence(table, test) for test in tested), table)


def _test_table(test: str, found: list[Score]) -> pd.DataFrame:
    methods = list(found[0].losses)
    losses = np.array([list(score.losses.values()) for score in found])
    gains = 100 * (1 - losses / losses[:, [methods.index(BASELINES[test])]])
    (gain, gain_error), (lead, lead_error) = map(mean_and_error, (gains, gains[:, :1] - gains))
    return pd.DataFrame({
        "test": test,
        "method": np.repeat(methods, len(ATLAS_PERIODS)),
        "return_period": np.tile(ATLAS_PERIODS, len(methods)),
        "gain": gain.ravel(),
        "gain_error": gain_error.ravel(),
        "atlas_lead": lead.ravel(),
        "lead_error": lead_error.ravel(),
        "loss": losses.mean(axis=0).ravel(),
        "gauges": np.mean([score.gauges for score in found]),
        "halvings": len(found),
    })  # fmt: skip


def _sentence(table: pd.DataFrame, test: str) -> str:
    (opening, rival), period = _RIVALS[test], ATLAS_PERIODS[-1]
    own = table[(table["test"] == test) & (table["return_period"] == period)].set_index("method")
    if own.empty:
        return f"{opening}, there are too few gauges or complete years for a test."
    lead, error = (float(own[column][rival]) for column in ("atlas_lead", "lead_error"))
    place = "ahead of" if lead > 0 else "behind"
    if abs(lead) <= _CLEAR_ERRORS * error:
        place = f"probably {place}" if abs(lead) > error else "level with"
    numbers = f"lead {lead:+z.1f} points, standard error {error:.1f}".replace("-", "−")
    return f"{opening}, the atlas's {period}-year level is {place} {rival} ({numbers})."
