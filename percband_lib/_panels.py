"""Gauss nodes along the region's boundary, which is cut wherever it crosses the pivot's grid."""

import math
from bisect import bisect
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from ._checks import Array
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


class Nodes(NamedTuple):
    v1: Array
    v2_squared: Array
    heights: Array  # The weights of an integral over v2 ...
    lengths: Array  # ... and of one along the boundary.


def nodes(problem: Problem, paths: list[tuple[Side, bool]]) -> tuple[Nodes, list[int]]:
    """The nodes of all the paths, and where each path starts.

    A path is a side, and whether its continuation past the corners is meant.
    """
    panels: list[float] = []
    starts = []
    for edge, past_corners in paths:
        starts.append(len(panels) // 6 * len(_NODES))
        panels += _panels(problem, edge, past_corners) or (0.0,) * 6  # No path is left empty.
    table = np.fromiter(panels, float, len(panels)).reshape(-1, 6)
    radius, angle, offset, weight = (table @ _AT_NODES).reshape(4, -1)
    cos, sin = np.cos(angle), np.sin(angle)
    v1, v2 = radius * cos - offset * sin, radius * sin + offset * cos
    return Nodes(v1, v2 * v2, weight * cos, weight), starts


def _panels(problem: Problem, edge: Side, past_corners: bool) -> list[float]:
    panels: list[float] = []
    sign, constant, trim, near, far = edge
    if constant == math.inf:
        return panels
    (start, stop, _, _), radius = problem.angles, sign * constant
    if past_corners:
        arcs, near, far = [(stop - trim, stop), (start, start + trim)], far, math.inf
    else:
        arcs = [(start + trim, stop - trim)]
    segments = [(stop, sign), (start, -sign)]
    copies = 1
    if start == -stop:  # The density is even in v2, so one half of this region serves for both.
        copies, arcs, segments = 2, [(max(arcs[0][0], 0.0), arcs[0][1])], segments[:1]
    for first, last in arcs:
        if constant > 0 and first < last:
            for a, b in pairwise(_arc_cuts(problem, radius, first, last)):
                panels += radius, a, b - a, 0.0, 0.0, copies * constant * (b - a)
    if near < far:
        for angle, up in segments:
            first, last = (near, far) if up > 0 else (-far, -near)
            for a, b in pairwise(_segment_cuts(problem, radius, angle, first, last)):
                panels += radius, angle, 0.0, a, b - a, copies * (b - a)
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
