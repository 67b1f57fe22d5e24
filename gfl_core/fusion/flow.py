"""Maximum flow inside one block of a graph, by push and relabel (Goldberg and Tarjan 1988)."""

from typing import NamedTuple

import numpy as np

from gfl_core.support.arrays import Floats, Ints, Positions
from gfl_core.support.compiled import compiled


class Network(NamedTuple):
    """Every edge as two arcs, sorted by the station that they leave.

    Attributes:
        starts: (stations + 1,) where each station's arcs begin.
        heads, opposites, capacities, flows: (arcs,). A flow is minus that of its opposite arc.
        blocks: (stations,) flow moves only between stations with one label.
        surplus: (stations,) what is still to be sent or, if negative, to be received.
        heights, queue: (stations,) working space.
    """

    starts: Positions
    heads: Positions
    opposites: Positions
    capacities: Floats
    flows: Floats
    blocks: Ints
    surplus: Floats
    heights: Ints
    queue: Positions


def empty_network(size: int, edges: Ints, capacities: Floats) -> Network:
    starts = np.append(0, np.cumsum(np.bincount(edges.ravel(), minlength=size)))
    return Network(
        starts.astype(np.uint32),
        *_arcs(starts, np.ascontiguousarray(edges), capacities),
        flows=np.zeros(edges.size),
        blocks=np.zeros(size, dtype=np.int64),
        surplus=np.zeros(size),
        heights=np.zeros(size, dtype=np.int64),
        queue=np.zeros(size, dtype=np.uint32),
    )


@compiled
def _arcs(starts: Ints, edges: Ints, capacities: Floats) -> tuple[Positions, Positions, Floats]:
    """Their heads, opposites and capacities, by a counting sort."""
    heads, opposites = np.empty(edges.size, np.uint32), np.empty(edges.size, np.uint32)
    places, free, room = np.empty(edges.shape, np.int64), starts.copy(), np.empty(edges.size)
    for end in range(2):
        for edge in range(len(edges)):
            places[edge, end] = free[edges[edge, end]]
            free[edges[edge, end]] += 1
    for end in range(2):
        for edge in range(len(edges)):
            arc = places[edge, end]
            heads[arc], opposites[arc] = edges[edge, 1 - end], places[edge, 1 - end]
            room[arc] = capacities[edge]
    return heads, opposites, room


@compiled
def drain(network: Network, members: Positions) -> None:
    """Send as much of the block's surplus as can go, starting from the flow that is there.

    Afterwards the members of height len(members), which can reach no shortfall, are one side of
    a minimum cut.
    """
    while True:
        reached = _measure_heights(network, members)
        waiting = 0
        for place in range(reached):
            station = network.queue[place]
            if network.surplus[station] > 0:
                network.queue[waiting] = station
                waiting += 1
        if not waiting:
            return
        _push_for_a_while(network, len(members), waiting)


@compiled
def _measure_heights(network: Network, members: Positions) -> int:
    """Each member's distance to a shortfall. Those that have one are left in the queue."""
    starts, heads, _, capacities, flows, blocks, surplus, heights, queue = network
    size, reached = len(members), 0
    for station in members:
        heights[station] = size
        if surplus[station] < 0:
            heights[station], queue[reached] = 0, station
            reached += 1
    place = 0
    while place < reached:
        station = queue[place]
        for arc in range(starts[station], starts[station + 1]):
            other = heads[arc]
            inside = blocks[other] == blocks[station]
            if inside and heights[other] == size and -flows[arc] < capacities[arc]:
                heights[other], queue[reached] = heights[station] + 1, other
                reached += 1
        place += 1
    return reached


@compiled
def _push_for_a_while(network: Network, size: int, waiting: int) -> None:
    """Discharge the queued stations in turn, until the heights are worth measuring again."""
    starts, heads, opposites, capacities, flows, blocks, surplus, heights, queue = network
    front, relabels = 0, 0
    while waiting and relabels < size:
        station = queue[front]
        front, waiting = (front + 1) % size, waiting - 1
        while surplus[station] > 0 and heights[station] < size:
            lowest = size
            for arc in range(starts[station], starts[station + 1]):
                other, room = heads[arc], capacities[arc] - flows[arc]
                if room <= 0 or blocks[other] != blocks[station]:
                    continue
                if heights[other] >= heights[station]:
                    lowest = min(lowest, heights[other])
                    continue
                amount = min(room, surplus[station])
                flows[arc] = capacities[arc] if amount == room else flows[arc] + amount
                flows[opposites[arc]] = -flows[arc]
                if surplus[other] <= 0 < surplus[other] + amount:
                    queue[(front + waiting) % size] = other
                    waiting += 1
                surplus[other] += amount
                surplus[station] -= amount
                if surplus[station] <= 0:
                    break
            if surplus[station] > 0:
                heights[station] = min(lowest + 1, size)
                relabels += 1
