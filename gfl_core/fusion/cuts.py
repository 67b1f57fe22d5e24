"""The fused lasso, solved exactly by recursive minimum cuts.

Give a block of stations its pooled shape; cut it into those that pull up and those that pull
down; repeat on the parts. The scheme is that of Hochbaum (2001) and Chambolle and Darbon (2009).
The flow is kept from cut to cut, so a cut edge, being full, acts as its own linear term.
"""

import numpy as np

from gfl_core.fusion.curves import Curves, evaluate, pooled_shape
from gfl_core.fusion.flow import Network, drain, empty_network
from gfl_core.support.arrays import Floats, Ints, Positions
from gfl_core.support.compiled import compiled

# A cut must gain more than rounding error: this much slope for each observation in its block.
_LEAST_GAIN = 1e-10


def solve_by_cuts(curves: Curves, edges: Ints, strengths: Floats) -> Floats:
    """(stations,) shapes that minimise Σ curve(shape) + Σ strength × |difference of shapes|.

    `edges` is (edges, 2), and `strengths` are positive.
    """
    shapes = curves.minimisers.copy()
    network = empty_network(len(curves), edges, strengths)
    # Each part stays on its side of the shape at which it was cut. That keeps the linear terms
    # true, so the end is a stationary point even where a curve is not convex.
    low, high = (np.full(len(curves), bound) for bound in curves.bounds)
    pieces = curves.own_pieces.copy()
    _split_until_stable(
        curves.nodes, curves.coefficients, pieces, curves.counts, network, shapes, low, high
    )
    return shapes


@compiled
def _split_until_stable(
    nodes: Floats,
    coefficients: Floats,
    pieces: Ints,
    counts: Ints,
    network: Network,
    shapes: Floats,
    low: Floats,
    high: Floats,
) -> None:
    """A block in hand has a label of its own, which it keeps if it is not cut."""
    blocks, surplus, heights = network.blocks, network.surplus, network.heights
    unsettled, space = np.ones(len(shapes), np.bool_), np.empty(len(shapes), np.uint32)
    label = 0
    for seed in range(len(shapes)):
        while unsettled[seed]:
            label += 2
            members = _gather(network, seed, label, space)
            tilt = mean = observations = 0.0
            for station in members:
                surplus[station] = 0.0
                for arc in range(network.starts[station], network.starts[station + 1]):
                    surplus[station] -= network.flows[arc]
                tilt -= surplus[station]
                mean += shapes[station] / len(members)
                observations += counts[station]
            pooled = pooled_shape(
                nodes, coefficients, pieces, members, tilt, mean, low[seed], high[seed]
            )
            for station in members:
                shapes[station] = pooled
                surplus[station] -= evaluate(nodes, coefficients, pieces, station, pooled)[1]

            drain(network, members)
            upward = downward = 0.0
            for station in members:
                upward += max(surplus[station], 0.0)
                downward -= min(surplus[station], 0.0)
            for station in members:
                if not min(upward, downward) > _LEAST_GAIN * observations:
                    unsettled[station] = False
                elif heights[station] == len(members):
                    low[station], blocks[station] = pooled, label + 1
                else:
                    high[station] = pooled


@compiled
def _gather(network: Network, seed: int, label: int, space: Positions) -> Positions:
    """Give a new label to the connected part of the seed's block, and list it."""
    old_label = network.blocks[seed]
    network.blocks[seed], space[0] = label, seed
    place, found = 0, 1
    while place < found:
        for arc in range(network.starts[space[place]], network.starts[space[place] + 1]):
            other = network.heads[arc]
            if network.blocks[other] == old_label:
                network.blocks[other], space[found] = label, other
                found += 1
        place += 1
    return space[:found]
