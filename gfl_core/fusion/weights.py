"""Weights that loosen the links between stations whose shapes are far apart."""

from dataclasses import dataclass

import numpy as np

from gfl_core.support.arrays import Floats

DEFAULT_A = {"scad": 3.7, "mcp": 3.0}
ADAPTIVE_CAP = 1000


@dataclass(frozen=True)
class Weighting:
    """Attributes:
    kind: "scad", "mcp", "adaptive" or "none".
    a: SCAD and MCP weights reach 0 at a gap of aλ.
    reweight: Take the gaps from the fused shapes, again and again, until the weights are stable.
    """

    kind: str = "scad"
    a: float | None = None
    reweight: bool = False

    @property
    def follows_penalty(self) -> bool:
        return self.kind in DEFAULT_A

    def weights(self, gaps: Floats, penalty: float) -> Floats:
        if penalty == 0:
            return np.zeros_like(gaps)
        if self.kind == "none":
            return np.ones_like(gaps)
        if self.kind == "adaptive":
            return 1 / np.maximum(gaps, 1 / ADAPTIVE_CAP)
        reach = (self.a or DEFAULT_A[self.kind]) * penalty
        fall = reach - penalty if self.kind == "scad" else reach
        weights: Floats = (reach - gaps).clip(0, fall) / fall
        return weights
