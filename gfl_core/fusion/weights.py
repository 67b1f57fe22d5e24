"""Weights that loosen the links between stations whose own shapes are far apart."""

import numpy as np

from gfl_core.arrays import Floats

SCAD_A = 3.7


def scad(gaps: Floats, penalty: float) -> Floats:
    """1 up to a gap of λ, falling straight to 0 at a gap of aλ."""
    if penalty == 0:
        return np.zeros_like(gaps)
    reach = SCAD_A * penalty
    weights: Floats = (reach - gaps).clip(0, reach - penalty) / (reach - penalty)
    return weights
