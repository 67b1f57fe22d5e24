"""The GPD likelihood of many stations at once, with the scale profiled out.

With θ = γ/s and m = mean(θy / (1 + θy)), the scale s is the best one for γ = m / (1 − m). So
each θ gives a point of the profile curve f(γ) with no search. docs/method.md derives the rest.
"""

from dataclasses import dataclass

import numpy as np

from gfl_core.fusion.curves import Curves
from gfl_core.sampling.peaks import Excesses
from gfl_core.support.arrays import Floats

SHAPE_BOUNDS = (-0.5, 1.0)
_NODE_SPACING = 0.2


@dataclass(frozen=True, eq=False)
class Profile:
    """Attributes:
    curves: Negative log-likelihood against shape, at the best scale for each shape.
    log_scales: (stations, nodes) those best scales at the curves' nodes.
    scale_information: (stations, nodes) the loss's second derivative in the log of the scale.
    scale_skew: (stations, nodes) minus its third derivative, over the second.
    """

    excesses: Excesses
    curves: Curves
    log_scales: Floats
    scale_information: Floats
    scale_skew: Floats

    def scales(self, shapes: Floats) -> Floats:
        """(stations,) the best classical scale for these shapes.

        It solves mean(y / (s + γy)) = 1 / (1 + γ). The left side is convex and falling in s,
        so Newton's method from the table's value needs only to be kept inside the support.
        """
        excesses, nodes = self.excesses, self.curves.nodes
        rows = np.arange(len(shapes))
        right = (nodes < shapes[:, None]).sum(axis=1)
        share = (shapes - nodes[rows, right - 1]) / (nodes[rows, right] - nodes[rows, right - 1])
        scales: Floats = np.exp(
            (1 - share) * self.log_scales[rows, right - 1] + share * self.log_scales[rows, right]
        )
        # Below this, the largest excess alone would outweigh the right side.
        floor = excesses.largest * ((1 + shapes) / excesses.counts - shapes)
        scales = np.maximum(scales, floor)
        stretched = excesses.spread(shapes) * excesses.values
        for _ in range(50):
            inverse = 1 / (excesses.spread(scales) + stretched)
            terms = excesses.values * inverse
            step = (excesses.mean(terms) - 1 / (1 + shapes)) / excesses.mean(terms * inverse)
            scales = np.maximum(scales + step, np.maximum(floor, scales / 2))
            if np.all(np.abs(step) <= 1e-8 * scales):
                break
        return scales


def profile_likelihood(excesses: Excesses) -> Profile:
    """Tabulate each station's profile curve over the whole range of shapes."""
    largest, counts = excesses.largest, excesses.counts
    thetas = _theta_nodes(excesses)
    blocks = [_node_means(own, thetas[stations]) for stations, own in excesses.in_blocks()]
    mean_ratio, mean_square, mean_cube, mean_log = np.concatenate(blocks, axis=1)

    shapes = mean_ratio / (1 - mean_ratio)
    log_scales = np.log(shapes / thetas * largest[:, None])
    log_rate = mean_ratio * (1 - mean_ratio) ** 2 / (mean_ratio - mean_square)
    n = counts[:, None]
    value = n * (log_scales + (1 + 1 / shapes) * mean_log)
    slope = n * (shapes - mean_log) / shapes**2
    curvature = n * (1 - log_rate) / shapes**2 - 2 * slope / shapes
    curves = Curves.through(shapes, value, slope, curvature, SHAPE_BOUNDS, counts)
    information = n * (1 + 1 / shapes) * (mean_ratio - mean_square)
    skew = (mean_ratio - 3 * mean_square + 2 * mean_cube) / (mean_ratio - mean_square)
    return Profile(excesses, curves, log_scales, information, skew)


def _node_means(excesses: Excesses, thetas: Floats) -> Floats:
    """(4, stations, nodes) of θy / (1 + θy), its square and its cube, and of log(1 + θy)."""
    relative = excesses.values / excesses.spread(excesses.largest)
    means = np.empty((4, *thetas.shape))
    for node in range(thetas.shape[1]):
        product = excesses.spread(thetas[:, node]) * relative
        means[3, :, node] = excesses.mean(np.log1p(product))
        product /= 1 + product
        means[0, :, node] = excesses.mean(product)
        square = product * product
        means[1, :, node] = excesses.mean(square)
        means[2, :, node] = excesses.mean(square * product)
    return means


def _theta_nodes(excesses: Excesses) -> Floats:
    """(stations, nodes) θ × the largest excess, evenly spaced in log(1 + that).

    The spacing crowds the nodes just below γ = 0 at a station with one huge value, where its
    curve bends sharply. They straddle θ = 0, so no formula meets 0/0, and reach past both bounds.
    """
    lower_quartile = excesses.values[excesses.starts + excesses.counts // 4]
    lowest = -np.log(excesses.counts + 2)
    highest = np.log1p(2.1 * excesses.largest / lower_quartile)
    steps = int(np.ceil((highest - lowest).max() / _NODE_SPACING))
    spacing = (highest - lowest) / steps
    first = np.floor(lowest / spacing - 0.5) + 0.5
    thetas: Floats = np.expm1((first[:, None] + np.arange(steps + 2)) * spacing[:, None])
    return thetas
