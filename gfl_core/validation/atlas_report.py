"""Is the atlas better than the usual methods on these data?"""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from gfl_core.atlas.obstacles import obstacle
from gfl_core.fitting.pipeline import fit_network
from gfl_core.records.model import Records
from gfl_core.records.raster import Raster
from gfl_core.settings import Settings
from gfl_core.support.messages import InputError
from gfl_core.support.progress import Progress
from gfl_core.validation import atlas_scores as scores
from gfl_core.validation.report import check_halvings, mean_and_error

ATLAS_HALVINGS = 12
HIDDEN_GAUGES = 50
_CLEAR_ERRORS = 2
_RIVALS = {
    scores.YEARS: ("On held-out years", scores.INDEX_FLOOD),
    scores.AT_RANDOM: ("At gauges hidden at random", scores.INVERSE_DISTANCE),
    scores.IN_BLOCKS: ("At gauges hidden in blocks", scores.INVERSE_DISTANCE),
}


@dataclass(frozen=True, eq=False)
class AtlasValidation:
    """`table` has a row for each test, method and period. docs/atlas.md explains the columns."""

    verdict: str
    table: pd.DataFrame

    def to_dict(self) -> dict[str, Any]:
        return {"verdict": self.verdict, "table": json.loads(self.table.to_json(orient="records"))}


def check_atlas(
    records: Records,
    settings: Settings,
    covariate: Raster | None = None,
    *,
    halvings: int = ATLAS_HALVINGS,
    seed: int = 0,
    hidden_gauges: int = HIDDEN_GAUGES,
    progress: Progress | None = None,
) -> AtlasValidation:
    check_halvings(halvings, seed)
    fit = fit_network(records, settings)
    if reason := obstacle(fit):
        raise InputError(reason)
    found = list(scores.score_atlas(fit, covariate, halvings, seed, hidden_gauges, progress))
    tests = {test: [score for score in found if score.test == test] for test in _RIVALS}
    tables = [_test_table(test, own) for test, own in tests.items() if len(own) > 1]
    if not tables:
        raise InputError(
            "The atlas is tested on annual maxima, and too few gauges have complete years in both "
            "halves of the record. Supply longer records, or choose the season that they cover."
        )
    table = pd.concat(tables, ignore_index=True)
    return AtlasValidation(" ".join(_sentence(table, test) for test in _RIVALS), table)


def _test_table(test: str, found: list[scores.Score]) -> pd.DataFrame:
    methods = list(found[0].losses)
    losses = np.array([list(score.losses.values()) for score in found])
    gains = 100 * (1 - losses / losses[:, [methods.index(scores.BASELINES[test])]])
    (gain, gain_error), (lead, lead_error) = map(mean_and_error, (gains, gains[:, :1] - gains))
    return pd.DataFrame({
        "test": test,
        "method": np.repeat(methods, len(scores.PERIODS)),
        "return_period": np.tile(scores.PERIODS, len(methods)),
        "gain": gain.ravel(),
        "gain_error": gain_error.ravel(),
        "atlas_lead": lead.ravel(),
        "lead_error": lead_error.ravel(),
        "loss": losses.mean(axis=0).ravel(),
        "gauges": np.mean([score.gauges for score in found]),
        "halvings": len(found),
    })  # fmt: skip


def _sentence(table: pd.DataFrame, test: str) -> str:
    (opening, rival), period = _RIVALS[test], scores.PERIODS[-1]
    own = table[(table["test"] == test) & (table["return_period"] == period)].set_index("method")
    if own.empty:
        return f"{opening}, there are too few gauges or complete years for a test."
    lead, error = (float(own[column][rival]) for column in ("atlas_lead", "lead_error"))
    clearly = "clearly " if abs(lead) > _CLEAR_ERRORS * error else ""
    place = f"{clearly}{'ahead of' if lead > 0 else 'behind'} {rival}"
    doubt = "" if clearly else ", which may be chance"
    return (
        f"{opening}, the atlas's {period}-year level is {place}, by {abs(lead):.1f} ± "
        f"{error:.1f} points{doubt}."
    )
