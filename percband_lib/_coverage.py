"""The probability of the region, as one integral along its boundary.

At height v2 the region is an interval, and the pivot passes its right or its left end with a
chance that the tilt's distribution function gives. Integrating that chance against the density
of v2, along both sides, gives the chance that the band misses.
"""

import math
from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.polynomial.legendre import leggauss

from . import _region
from ._problem import Problem
from ._region import Side

_NODES, _WEIGHTS = leggauss(12)
_NODES, _WEIGHTS = (1 + _NODES) / 2, _WEIGHTS / 2

# A panel is (radius, first angle, its change, first offset, its change, length). One product
# with this array gives the radius, angle, offset and weight at each of its Gauss nodes.
_AT_NODES = np.zeros((4, 6, len(_NODES)))
_AT_NODES[0, 0] = _AT_NODES[1, 1] = _AT_NODES[2, 3] = 1
_AT_NODES[1, 2] = _AT_NODES[2, 4] = _NODES
_AT_NODES[3, 5] = _WEIGHTS

_SIXTHS = [-math.pi / 6, math.pi / 6]  # No panel of an arc turns further than between these.


def miss_probability(problem: Problem, c1: float, c2: float) -> tuple[float, float, float]:
    """The chance that the band misses, and how fast that falls with c1 and with c2."""
    angles = problem.angles
    if _region.is_empty(angles, c1, c2):
        return 1.0, 0.0, 0.0
    right, left = _region.sides(angles, c1, c2)
    if c2 == math.inf:
        (miss,), (rate,) = _integrate(problem, [right])
        return miss, rate, 0.0
    if c1 == math.inf:
        (miss,), (rate,) = _integrate(problem, [left])
        return miss, 0.0, rate
    beyond, rates = _integrate(problem, [right, left])
    miss = beyond[0] + beyond[1]
    if angles.tan_half > 0:
        # Below and above the region. Where a corner is very far out, rounding parts the two sides
        # there, so its height is taken from the side whose integrand has not died away.
        corners = zip(_region.ends(angles, right), _region.ends(angles, left), strict=True)
        bottom, top = (mine[1] if mine[0] < 0 else theirs[1] for mine, theirs in corners)
        miss += problem.pivot.student_cdf(bottom) + problem.pivot.student_cdf(-top)
    return miss, rates[0], rates[1]


def miss_by_limit(problem: Problem, c1: float, c2: float) -> list[float]:
    """The chance that each limit fails somewhere, whatever the other does."""
    edges = [_region.side(problem.angles, sign, c, math.inf) for sign, c in ((1, c1), (-1, c2))]
    return [max(miss, 0.0) for miss in _integrate(problem, edges)[0]]


def _integrate(problem: Problem, edges: Sequence[Side]) -> tuple[list[float], list[float]]:
    """For each side: the mass beyond it, at the heights it spans, and the density along it."""
    panels: list[float] = []
    firsts = []
    for edge in edges:
        firsts.append(len(panels) // 6 * len(_NODES))
        panels += (0.0,) * 6  # So that a side with no panels still has a sum.
        _add_panels(panels, problem, edge)
    radius, angle, offset, weight = (np.array(panels).reshape(-1, 6) @ _AT_NODES).reshape(4, -1)

    pivot = problem.pivot
    cos, sin = np.cos(angle), np.sin(angle)
    t1 = (radius * cos - offset * sin) * problem.stretch - problem.shift
    t2 = radius * sin + offset * cos
    spread = pivot.df + t2 * t2
    values = pivot.tilt_cdf_and_density(np.arcsinh(t1 / np.sqrt(spread)))
    if edges[0].sign > 0:
        values[0, : firsts[1] if len(edges) > 1 else None] -= 1.0
    values[0] *= cos
    values[1] /= np.sqrt(spread + t1 * t1)
    values *= weight * pivot.student_density(t2)
    beyond, density = np.add.reduceat(values, firsts, axis=1).tolist()
    return [abs(mass) for mass in beyond], [problem.stretch * mass for mass in density]


def _add_panels(panels: list[float], problem: Problem, edge: Side) -> None:
    """Cut a side wherever it crosses the pivot's grid."""
    angles, radius = problem.angles, edge.sign * edge.constant
    if edge.constant > 0 and angles.opening > 0:
        first, last = angles.start + edge.trim, angles.stop - edge.trim
        for a, b in pairwise(_arc_cuts(problem, radius, first, last)):
            panels += radius, a, b - a, 0.0, 0.0, edge.constant * (b - a)
    if edge.far > edge.near:
        for angle, direction in (angles.start, -edge.sign), (angles.stop, edge.sign):
            near, far = direction * edge.near, direction * edge.far
            first, last = (near, far) if direction > 0 else (far, near)
            for a, b in pairwise(_segment_cuts(problem, radius, angle, first, last)):
                panels += radius, angle, 0.0, a, b - a, b - a


def _arc_cuts(problem: Problem, radius: float, first: float, last: float) -> list[float]:
    heights = _between(problem.grid_v2, radius * math.sin(first), radius * math.sin(last))
    cuts = [first, last] + [math.asin(v2 / radius) for v2 in heights]
    cuts += _between(_SIXTHS, first, last)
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
    return [cut for cut in cuts if first <= cut <= last]


def _between(grid: list[float], a: float, b: float) -> list[float]:
    if a > b:
        a, b = b, a
    return grid[bisect(grid, a) : bisect(grid, b)]
