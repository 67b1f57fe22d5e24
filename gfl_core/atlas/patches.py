"""Overlapping patches of the network, so that no matrix holds all pairs of gauges."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from gfl_core.support.arrays import Floats, Ints

_ONE_PATCH = 160
_CORE_GAUGES = 48
_HALO_NEIGHBOURS = 28
_NEAR_GAUGES = 10
# Closer than this, two gauges are equally near.
_SAME_SPOT_KM = 0.1


class Near(NamedTuple):
    """Each is (places, neighbours). A place's weights add up to 1."""

    gauges: Ints
    weights: Floats

    def mean(self, per_gauge: Floats) -> Floats:
        means: Floats = np.einsum("pn,pn->p", self.weights, per_gauge[self.gauges])
        return means


@dataclass(frozen=True, eq=False)
class Patches:
    """Attributes:
    members: Of each patch, in rising order: its core, and all the core's neighbours.
    home: (gauges,) the patch in whose core each lies.
    """

    tree: "KDTree[None, None]"
    members: tuple[Ints, ...]
    home: Ints

    @property
    def points(self) -> Floats:
        return self.tree.data

    def near(self, points: Floats) -> Near:
        return near_gauges(self.tree, points)


def patches_of(tree: "KDTree[None, None]") -> Patches:
    cores = clusters(tree.data, _CORE_GAUGES if tree.n > _ONE_PATCH else _ONE_PATCH)
    neighbours = each_ones_nearest(tree, _HALO_NEIGHBOURS)[1]
    home = np.empty(tree.n, dtype=np.int64)
    for patch, core in enumerate(cores):
        home[core] = patch
    return Patches(tree, tuple(np.union1d(core, neighbours[core]) for core in cores), home)


def each_ones_nearest(tree: "KDTree[None, None]", most: int) -> tuple[Floats, Ints]:
    """(gauges, neighbours) the km to each one's nearest, itself among them, and their positions."""
    km, neighbours = tree.query(tree.data, np.arange(min(most, tree.n)) + 1)
    return np.asarray(km), np.asarray(neighbours, np.int64)


def clusters(points: Floats, most: int) -> list[Ints]:
    """Halves, and halves of those, each cut across its longest side."""

    def halved(members: Ints) -> list[Ints]:
        if len(members) <= most:
            return [members]
        own = points[members]
        order = members[np.argsort(own[:, np.ptp(own, axis=0).argmax()], kind="stable")]
        return [part for half in np.array_split(order, 2) for part in halved(half)]

    return halved(np.arange(len(points)))


def near_gauges(tree: "KDTree[None, None]", points: Floats) -> Near:
    """Inverse-square weights. They fade to 0 at the next gauge out, so none starts with a jump."""
    found = tree.query(points, np.arange(1, min(_NEAR_GAUGES, tree.n) + 2))
    km, gauges = np.hypot(found[0], _SAME_SPOT_KM), np.asarray(found[1], np.int64)
    weights = (1 / km[:, :-1] - 1 / km[:, -1:]) ** 2 + 1e-30
    return Near(gauges[:, :-1], weights / weights.sum(axis=1, keepdims=True))
