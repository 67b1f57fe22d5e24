"""Each duration's own curves and levels at some places, in the climate of the sample.

They are made when first needed. The curves outlast a new period, and the levels a new warming.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from gfl_core.atlas.curves import CurveBands, PlaceCurves
from gfl_core.atlas.durations.moments import parameters_of
from gfl_core.atlas.durations.ties import TiedPlaces
from gfl_core.atlas.surface import Surface
from gfl_core.support.arrays import Floats

_STEP = 0.01


@dataclass(frozen=True, eq=False)
class TiedCurves:
    surface: Surface
    places: TiedPlaces
    _made: dict[int, CurveBands] = field(default_factory=dict, init=False)

    def of(self, minutes: int) -> CurveBands:
        if minutes not in self._made:
            is_fitted = minutes == self.places.ties.fitted_minutes
            self._made[minutes] = (self._fitted if is_fitted else self._tied(minutes)).bands
        return self._made[minutes]

    def _tied(self, minutes: int) -> PlaceCurves:
        tied, (shift, doubts) = self.places.tied(minutes), self._passed_on
        means, rate = tied.means + tied.carry[:, None] * shift, self._fitted.index_rate
        parameters = parameters_of(means, rate)
        causes = [*tied.passing[:, None] * doubts, *tied.doubts]
        moved = np.array([parameters_of(means + _STEP * cause, rate) for cause in causes])
        return PlaceCurves(parameters, (moved - parameters) / _STEP, rate)

    @cached_property
    def _fitted(self) -> PlaceCurves:
        return self.surface.curves(self.places.kriged)

    @cached_property
    def _passed_on(self) -> tuple[Floats, Floats]:
        """What the fused shapes and the regional curve do to the fitted duration; its doubts."""
        ties, curves = self.places.ties, self._fitted
        moments = ties.fitted_moments(curves.parameters)
        moved = [ties.fitted_moments(curves.parameters + _STEP * each) for each in curves.doubts]
        shift = moments - self.places.tied(ties.fitted_minutes).means
        return shift, (np.array(moved) - moments) / _STEP


@dataclass(frozen=True, eq=False)
class TiedLevels:
    curves: TiedCurves
    mean_times: tuple[float, ...]
    confidence: float
    _made: dict[int, Floats] = field(default_factory=dict, init=False)

    def of(self, minutes: int) -> Floats:
        """(3, places, periods) the estimates and their bounds."""
        if minutes not in self._made:
            times = np.array(self.mean_times)
            self._made[minutes] = self.curves.of(minutes).table(times, self.confidence)
        return self._made[minutes]
