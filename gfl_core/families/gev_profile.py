"""The GEV's likelihood at a given shape γ, as a search in one variable.

Measure a station's maxima x from the one that lies nearest the distribution's end point, c, and let
y = log(1 + γ eᵘ (x − c)) / γ. The loss is then least at the location that a = −log mean(exp(−y))
gives, and is −nu + (1 + γ) Σy − na + n. Every u keeps all maxima inside the support.
"""

from typing import NamedTuple

import numpy as np

from gfl_core.families.growth import growth
from gfl_core.sampling.sample import Extremes
from gfl_core.support.arrays import Floats, Ints
from gfl_core.support.compiled import compiled

_MOST_STEPS = 100
# The last step is taken by Taylor's formula, so the error is about its square.
_LAST_STEP = 1e-4
_SMALLEST_SHAPE = 1e-12


class Profile(NamedTuple):
    """Each is (stations, shapes). `slope` and `curvature` are by the shape, at the best u."""

    u: Floats
    a: Floats
    u_error: Floats
    loss: Floats
    slope: Floats
    curvature: Floats


def profile_on(maxima: Extremes, nodes: Floats) -> Profile:
    """`nodes` is (shapes,), rising, and none is near 0."""
    return Profile(*_march(maxima.values, maxima.starts, maxima.counts, nodes))


def best_at(maxima: Extremes, shapes: Floats, start: Floats) -> tuple[Floats, Floats]:
    """Location and scale for one shape a station, from a guess of u."""
    u, a = _best_each(maxima.values, maxima.starts, maxima.counts, _off_zero(shapes), start)
    location, scale = parameters(maxima, shapes[:, None], u[:, None], a[:, None])
    return location[:, 0], scale[:, 0]


def loss_at(maxima: Extremes, nodes: Floats, u: Floats) -> tuple[Floats, Floats]:
    """(stations, shapes) the loss and a, at these u."""
    loss, a = _loss_each(maxima.values, maxima.starts, maxima.counts, nodes, u)
    return loss, a


def parameters(maxima: Extremes, shapes: Floats, u: Floats, a: Floats) -> tuple[Floats, Floats]:
    """(stations, shapes) location and scale."""
    nearest = np.where(shapes >= 0, maxima.values[maxima.starts, None], maxima.largest[:, None])
    return nearest + growth(shapes, a) * np.exp(-u), np.exp(shapes * a - u)


def _off_zero(shapes: Floats) -> Floats:
    return np.where(shapes >= 0, shapes.clip(_SMALLEST_SHAPE), shapes.clip(max=-_SMALLEST_SHAPE))


@compiled
def _loss(values: Floats, shape: float, u: float, found: Floats) -> None:
    """Fills in a, da/du, the loss, and its derivatives by u, uu, γ, γu and γγ."""
    n, rate, inverse = len(values), np.exp(u), 1 / shape
    nearest = values[0] if shape > 0 else values[-1]
    least = np.log1p(shape * rate * (values[0] - nearest)) * inverse
    # Plain sums of y, of its derivatives by u and γ, and of the first one's square.
    sum_y = sum_u = sum_g = sum_uu = 0.0
    # The like, each term weighted by exp(−y).
    total = mean_u = mean_g = mean_uu = mean_ug = mean_gg = 0.0
    for value in values:
        stretched = rate * (value - nearest)
        y = np.log1p(shape * stretched) * inverse
        by_u = stretched / (1 + shape * stretched)
        by_g, weight = (by_u - y) * inverse, np.exp(least - y)
        sum_y, sum_u, sum_g, sum_uu = sum_y + y, sum_u + by_u, sum_g + by_g, sum_uu + by_u * by_u
        total += weight
        mean_u += weight * by_u
        mean_g += weight * by_g
        mean_uu += weight * by_u * by_u
        mean_ug += weight * by_u * by_g
        mean_gg += weight * by_g * by_g
    mean_u, mean_g, mean_uu = mean_u / total, mean_g / total, mean_uu / total
    mean_ug, mean_gg = mean_ug / total, mean_gg / total
    a = least - np.log(total / n)
    # y's second derivatives are sums of these three.
    net_u, net_g = (1 + shape) * sum_u - n * mean_u, (1 + shape) * sum_g - n * mean_g
    net_uu = (1 + shape) * sum_uu - n * mean_uu
    found[0], found[1], found[2] = a, mean_u, (1 + shape) * sum_y + n * (1 - u - a)
    found[3] = net_u - n
    found[4] = net_u - shape * net_uu + n * (mean_uu - mean_u**2)
    found[5] = net_g + sum_y
    found[6] = sum_u - net_uu + n * (mean_ug - mean_u * mean_g)
    found[7] = 2 * sum_g - (net_uu + 2 * net_g) * inverse + n * (mean_gg - mean_g**2)


@compiled
def _search(values: Floats, shape: float, u: float, found: Floats) -> tuple[float, float]:
    """Newton's method inside a bracket. Gives the u of `found`, and the small step that is left."""
    low, high, step = -np.inf, np.inf, 0.0
    for _ in range(_MOST_STEPS):
        _loss(values, shape, u, found)
        step = min(max(-found[3] / max(found[4], 1e-9), -2), 2)
        if abs(step) < _LAST_STEP:
            break
        low, high = (u, high) if step > 0 else (low, u)
        u = u + step if low < u + step < high else (low + high) / 2
    return u, step


@compiled
def _march(values: Floats, starts: Ints, counts: Ints, nodes: Floats) -> Floats:
    """From 0 outward, so that each node starts near its answer."""
    table, found = np.empty((6, len(starts), len(nodes))), np.empty(8)
    middle = np.searchsorted(nodes, 0)
    for station in range(len(starts)):
        own = values[starts[station] : starts[station] + counts[station]]
        gumbel = -np.log(own.mean() - own[0]) + np.log(2)
        for first, end, way in ((middle, len(nodes), 1), (middle - 1, -1, -1)):
            u, drift, bend, before = gumbel, 0.0, 0.0, nodes[first]
            for node in range(first, end, way):
                ahead = nodes[node] - before
                u, step = _search(own, nodes[node], u + ahead * (drift + ahead * bend / 2), found)
                a, a_by_u, loss, by_u, by_uu, by_g, by_gu, by_gg = found
                u += step
                bend = 0 if node == first else (-by_gu / by_uu - drift) / ahead
                drift, before = -by_gu / by_uu, nodes[node]
                gumbel = u if node == middle else gumbel
                row = table[:, station, node]
                row[0], row[1], row[2] = u, a + step * a_by_u, by_uu**-0.5
                row[3], row[4] = loss + step * by_u / 2, by_g + step * by_gu
                row[5] = by_gg + drift * by_gu
    return table


@compiled
def _best_each(values: Floats, starts: Ints, counts: Ints, shapes: Floats, start: Floats) -> Floats:
    best, found = np.empty((2, len(starts))), np.empty(8)
    for station in range(len(starts)):
        own = values[starts[station] : starts[station] + counts[station]]
        u, step = _search(own, shapes[station], start[station], found)
        best[0, station], best[1, station] = u + step, found[0] + step * found[1]
    return best


@compiled
def _loss_each(values: Floats, starts: Ints, counts: Ints, nodes: Floats, u: Floats) -> Floats:
    table, found = np.empty((2, len(starts), len(nodes))), np.empty(8)
    for station in range(len(starts)):
        own = values[starts[station] : starts[station] + counts[station]]
        for node in range(len(nodes)):
            _loss(own, nodes[node], u[station, node], found)
            table[0, station, node], table[1, station, node] = found[2], found[0]
    return table
