"""The probability of the region, as one integral along its boundary.

At height v2 the region is an interval, and the pivot passes its right or its left end with a
chance that the tilt's distribution function gives. Integrating that chance against the density
of v2, along both sides, gives the chance that the band misses.
"""

import math
from bisect import bisect
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from . import _region
from ._problem import Problem
from ._region import Side

_NODES, _WEIGHTS = leggauss(10)
_NODES, _WEIGHTS = (1 + _NODES) / 2, _WEIGHTS / 2

# A panel is (radius, first angle, its change, first offset, its change, length). One product
# with this array gives the radius, angle, offset and weight at each of its Gauss nodes.
_AT_NODES = np.zeros((4, 6, len(_NODES)))
_AT_NODES[0, 0] = _AT_NODES[1, 1] = _AT_NODES[2, 3] = 1
_AT_NODES[1, 2] = _AT_NODES[2, 4] = _NODES
_AT_NODES[3, 5] = _WEIGHTS

_SIXTHS = [-math.pi / 6, math.pi / 6]  # No panel of an arc turns further than between these.


class Miss(NamedTuple):
    chance: float
    rate1: float  # How fast the chance falls with c1 ...
    rate2: float  # ... and with c2.
    by_limit: tuple[float, float] | None = None  # That each limit fails, whatever the other does.


def miss_probability(problem: Problem, c1: float, c2: float, *, by_limit: bool = False) -> Miss:
    """The chance that the band misses. An infinite constant leaves its side open."""
    angles = problem.angles
    if _region.is_empty(angles, c1, c2):
        return Miss(1.0, 0.0, 0.0)
    right, left = _region.sides(angles, c1, c2)
    # A limit taken alone is its side together with that side's continuation past the corners.
    masses, densities = _integrate(
        problem,
        [
            _panels(problem, right, past_corners=False),
            _panels(problem, right, past_corners=True) if by_limit else [],
            _panels(problem, left, past_corners=False),
            _panels(problem, left, past_corners=True) if by_limit else [],
        ],
    )
    chance = masses[0] + masses[2]
    if angles.tan_half > 0 and c1 + c2 < math.inf:
        # Below and above the region. Where a corner is very far out, rounding parts the two sides
        # there, so its height is taken from the side whose integrand has not died away.
        for up in (-1, 1):
            v1, v2 = _region.end(angles, right, up)
            height = v2 if v1 < 0 else _region.end(angles, left, up)[1]
            chance += problem.pivot.student_cdf(-up * height)
    each = (abs(masses[0] + masses[1]), abs(masses[2] + masses[3])) if by_limit else None
    return Miss(chance, problem.stretch * densities[0], problem.stretch * densities[2], each)


def _integrate(problem: Problem, paths: list[list[float]]) -> tuple[list[float], list[float]]:
    """For each path: the mass outside it, at the heights it spans, and the density along it.

    The first two paths face right and the last two face left.
    """
    panels: list[float] = []
    firsts = []
    for path in paths:
        firsts.append(len(panels) // 6 * len(_NODES))
        panels += path
    panels += (0.0,) * 6  # So that an empty last path still starts inside the arrays.
    at_nodes = (np.fromiter(panels, float, len(panels)).reshape(-1, 6) @ _AT_NODES).reshape(4, -1)
    radius, angle, offset, weight = at_nodes[0], at_nodes[1], at_nodes[2], at_nodes[3]

    pivot = problem.pivot
    cos, sin = np.cos(angle), np.sin(angle)
    t1 = (radius * cos - offset * sin) * problem.stretch - problem.shift
    t2 = radius * sin + offset * cos
    spread = pivot.df + t2 * t2
    values = pivot.tilt_cdf_and_density(np.arcsinh(t1 / np.sqrt(spread)))
    tail, density = values[0], values[1]
    np.subtract(1.0, tail[: firsts[2]], out=tail[: firsts[2]])
    weight *= pivot.student_density(t2)
    tail *= weight * cos
    density *= weight / np.sqrt(spread + t1 * t1)
    masses, densities = np.add.reduceat(values, firsts, axis=1).tolist()
    for index, path in enumerate(paths):
        if not path:  # reduceat gives the next value for these.
            masses[index] = densities[index] = 0.0
    return masses, densities


def _panels(problem: Problem, edge: Side, *, past_corners: bool) -> list[float]:
    """A side, or its continuation, cut into panels wherever it crosses the pivot's grid."""
    panels: list[float] = []
    if edge.constant == math.inf:
        return panels
    (start, stop, _, _), radius = problem.angles, edge.sign * edge.constant
    if past_corners:
        arcs, near, far = [(start, start + edge.trim), (stop - edge.trim, stop)], edge.far, math.inf
    else:
        arcs, near, far = [(start + edge.trim, stop - edge.trim)], edge.near, edge.far
    for first, last in arcs:
        if edge.constant > 0 and first < last:
            for a, b in pairwise(_arc_cuts(problem, radius, first, last)):
                panels += radius, a, b - a, 0.0, 0.0, edge.constant * (b - a)
    if near < far:
        down, up = (start, stop) if edge.sign > 0 else (stop, start)
        for angle, first, last in (down, -far, -near), (up, near, far):
            for a, b in pairwise(_segment_cuts(problem, radius, angle, first, last)):
                panels += radius, angle, 0.0, a, b - a, b - a
    return panels


def _arc_cuts(problem: Problem, radius: float, first: float, last: float) -> list[float]:
    heights = _between(problem.grid_v2, radius * math.sin(first), radius * math.sin(last))
    cuts = [first, last, *_between(_SIXTHS, first, last)]
    for v2 in heights:
        cuts.append(math.asin(v2 / radius))
    for v1 in _between(problem.grid_v1, 0.0, radius):
        angle = math.acos(v1 / radius)
        if first < angle < last:
            cuts.append(angle)
        if first < -angle < last:
            cuts.append(-angle)
    cuts.sort()
    return cuts


def _segment_cuts(
    problem: Problem, radius: float, angle: float, first: float, last: float
) -> list[float]:
    cos, sin = math.cos(angle), math.sin(angle)
    v1, v2 = radius * cos, radius * sin
    first = max(first, (problem.grid_v2[0] - v2) / cos)
    last = min(last, (problem.grid_v2[-1] - v2) / cos)
    if first >= last:
        return []
    cuts = [first, last]
    for line in _between(problem.grid_v2, v2 + first * cos, v2 + last * cos):
        cuts.append((line - v2) / cos)
    for line in _between(problem.grid_v1, v1 - first * sin, v1 - last * sin):
        cuts.append((v1 - line) / sin)
    cuts.sort()
    return cuts[bisect(cuts, first) - 1 : bisect(cuts, last)]  # Rounding can put one outside.


def _between(grid: list[float], a: float, b: float) -> list[float]:
    if a > b:
        a, b = b, a
    return grid[bisect(grid, a) : bisect(grid, b)]
