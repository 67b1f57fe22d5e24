"""What each gauge tells the atlas, and with what error."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gfl_core.atlas.curves import INDEX_HAZARD
from gfl_core.atlas.errors import Errors, storm_errors
from gfl_core.families.family import Family, Tails
from gfl_core.sampling.storm_blocks import StormBlocks
from gfl_core.support.arrays import Floats, Ints

# Wind and exposure make even a long record differ from the rain on the ground.
_GAUGE_ERROR = 0.01
_SHAPE_SPREAD = 0.1
# The family's formulas divide by the hazard.
_LEAST_HAZARD = 1e-6


class Measure(NamedTuple):
    values: Floats
    errors: Errors


class LevelMeasures(NamedTuple):
    """`base` is log index − `tilt` × log spread, with the tilt that parts the two's errors."""

    base: Measure
    spread: Measure
    tilt: float


@dataclass(frozen=True, eq=False)
class Gauges:
    """Attributes:
    stations: (gauges,) those of the fitted stations that have coordinates.
    points: (gauges, 3) in km.
    """

    family: Family
    blocks: StormBlocks
    stations: Ints
    points: Floats

    @property
    def common_rate(self) -> float:
        """Events a year above the common threshold."""
        return self.family.low_rate(self.stations)

    def shapes(self) -> Measure:
        """The station-wise shapes, without their bias."""
        stations, common = self.stations, self.family.common_tails
        influence = self.family.own_tails.scores(self.blocks).shape[stations]
        # Storms of several days make a record worth fewer events.
        clustering = max(float(np.mean((influence**2).sum(axis=1))), 1)
        values = self.family.plain_shapes - clustering * common.shape_bias
        variance = clustering * common.shape_variance
        return self._measure(values[stations], variance[stations], influence)

    def levels(self) -> LevelMeasures:
        """They hardly depend on the shape, so long as that is not wild."""
        common, own = self.family.common_tails, self.family.plain_shapes
        trust = _SHAPE_SPREAD**2 / (_SHAPE_SPREAD**2 + common.shape_variance)
        tails = self.family.unbiased_tails(common.shape + trust * (own - common.shape))
        scores = tails.scores(self.blocks)
        causes = np.stack([scores.scale[self.stations], scores.location[self.stations]], axis=1)
        low, low_effects = self._level(tails, 0)
        index, index_effects = self._level(tails, INDEX_HAZARD)
        # Far below a gauge's own threshold, its curve may pass through 0.
        index = np.maximum(index, (index - low) / 2)
        on_index = index_effects / index[:, None]
        on_spread = (index_effects - low_effects) / (index - low)[:, None] - on_index

        # By the network's, not its own: a gauge must not count more for having missed the storms.
        between = np.einsum("jab,jcb->ac", causes, causes) / len(causes)
        counts = tails.sample.extremes.counts[self.stations]

        def covariance(first: Floats, second: Floats) -> Floats:
            products = np.einsum("ja,ac,jc->j", first, between, second)
            typical: Floats = np.median(products * counts) / counts
            return typical

        def measure(values: Floats, effects: Floats, floor: float) -> Measure:
            influence = np.einsum("ja,jab->jb", effects, causes)
            return self._measure(values, covariance(effects, effects) + floor**2, influence)

        tilt = float(np.mean(covariance(on_index, on_spread) / covariance(on_spread, on_spread)))
        log_spread = np.log(1 - low / index)
        return LevelMeasures(
            measure(np.log(index) - tilt * log_spread, on_index - tilt * on_spread, _GAUGE_ERROR),
            measure(log_spread, on_spread, _GAUGE_ERROR),
            tilt,
        )

    def _level(self, tails: Tails, hazard: float) -> tuple[Floats, Floats]:
        """So far above the common threshold; and (gauges, 2) its errors by scale and location."""
        stations, sample = self.stations, tails.sample
        hazards = tails.rate_hazards(stations, self.common_rate * float(np.exp(-hazard)))
        hazards[np.abs(hazards) < _LEAST_HAZARD] = _LEAST_HAZARD
        above = tails.quantiles(stations, hazards)
        effects = tails.quantile_effects(stations, hazards)[1]
        return sample.base[stations] + above, effects * above[:, None]

    def _measure(self, values: Floats, variance: Floats, influence: Floats) -> Measure:
        exposure = self.blocks.exposure[self.stations]
        return Measure(values, storm_errors(self.points, variance, influence, exposure))
