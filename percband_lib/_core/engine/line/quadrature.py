"""Nodes and weights along the region's boundary: a Gauss-Legendre rule on each short panel.

A point of the boundary is radius × (cos t, sin t) + offset × (-sin t, cos t). The right side has
the radius c1 and the left side -c2. On an arc only t changes, and on a segment only the offset.
A side is cut into panels wherever it crosses a grid, within whose cells the density is smooth.
"""

import math
from bisect import bisect
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ... import Array
from ...model import unit_rule
from ..problem import Problem
from . import region
from .region import Side
from .table import REACH, range_of_a

_NODES, _WEIGHTS = unit_rule(10)
_SIXTHS = [-math.pi / 6, math.pi / 6]  # Arcs are cut here too, so that no panel turns by over 60°.

# A short piece of a side: its radius, first angle, change of angle, first offset and its change.
Panel = tuple[float, float, float, float, float]


class Nodes(NamedTuple):
    """Points (g, y) of the boundary, with their weights in an integral over y or along it."""

    g: Array
    y: Array
    dy: Array
    d_length: Array
    right: slice  # Which of them lie on each side.
    left: slice


class BoundaryRule:
    def __init__(self, problem: Problem) -> None:
        nu, delta = problem.nu, problem.delta
        self.angles = problem.angles
        # The density is even in v2, so half of a symmetric region serves for both halves.
        self.mirrored = self.angles.t_a == -self.angles.t_b
        grid_t1, self.grid_v2 = _pivot_grid(nu, delta)
        self.grid_v1 = [(t1 + problem.shift) / problem.k for t1 in grid_t1]
        # A custom form can squeeze the pivot until an arc bends sharply inside one cell.
        if problem.k**2 > 2 * (1 + delta**2 / nu):
            thirds = [a + (b - a) * j / 3 for a, b in pairwise(self.grid_v1) for j in (1, 2)]
            self.grid_v1 = sorted(self.grid_v1 + thirds)

    def nodes(self, right: Side, left: Side) -> Nodes:
        """Both sides are in one array, with a row for each panel, since each NumPy call costs."""
        on_right, on_left = self._panels(right), self._panels(left)
        panels = np.array(on_right + on_left).reshape(-1, 5)
        radius, first_t, change_of_t, first_offset, change_of_offset = panels.T[:, :, None]
        t, offset = first_t + change_of_t * _NODES, first_offset + change_of_offset * _NODES
        cos = np.cos(t)
        sin = np.sin(t)
        length = abs(radius) * change_of_t + change_of_offset
        d_length = length * _WEIGHTS * (2 if self.mirrored else 1)
        g, y = radius * cos - offset * sin, radius * sin + offset * cos
        return Nodes(
            g, y, d_length * cos, d_length, slice(len(on_right)), slice(len(on_right), None)
        )

    def corner_height(self, right: Side, left: Side, up: int) -> float:
        """The v2 of the region's top if `up` is 1, and of its bottom if it is -1.

        The two sides meet there, but far from the origin rounding gives them different ends. A
        corner at v1 < 0 has nearly all the probability to its right, where the right side's
        integral counts it. That integral must stop exactly where the tail of T2* begins, so the
        right side's end is used. At v1 > 0 the same holds of the left side.
        """
        v1, v2 = region.end(self.angles, right, up)
        return v2 if v1 < 0 else region.end(self.angles, left, up)[1]

    def _panels(self, edge: Side) -> list[Panel]:
        """A side, cut wherever it crosses the grid."""
        panels: list[Panel] = []
        if edge.c == math.inf:
            return panels
        t_a, t_b, radius = self.angles.t_a, self.angles.t_b, edge.sign * edge.c
        first = 0.0 if self.mirrored else t_a + edge.trim
        last = t_b - edge.trim
        if edge.c > 0 and first < last:
            cuts = self._arc_cuts(radius, first, last)
            panels += [(radius, a, b - a, 0.0, 0.0) for a, b in pairwise(cuts)]
        for t, up in [(t_b, edge.sign), (t_a, -edge.sign)][: 1 if self.mirrored else 2]:
            cuts = self._segment_cuts(radius, t, *sorted([up * edge.near, up * edge.far]))
            panels += [(radius, t, 0.0, a, b - a) for a, b in pairwise(cuts)]
        return panels

    def _arc_cuts(self, radius: float, first: float, last: float) -> list[float]:
        heights = _between(self.grid_v2, radius * math.sin(first), radius * math.sin(last))
        turns = [math.acos(v1 / radius) for v1 in _between(self.grid_v1, 0.0, radius)]
        cuts = [math.asin(v2 / radius) for v2 in heights] + turns + [-t for t in turns] + _SIXTHS
        return [first, *sorted(t for t in cuts if first < t < last), last]

    def _segment_cuts(self, radius: float, t: float, first: float, last: float) -> list[float]:
        cos = math.cos(t)
        sin = math.sin(t)
        v1, v2 = radius * cos, radius * sin  # The point of tangency.
        first = max(first, (self.grid_v2[0] - v2) / cos)  # Beyond the grid nothing is left.
        last = min(last, (self.grid_v2[-1] - v2) / cos)
        if first >= last:
            return []
        cuts = [(y - v2) / cos for y in _between(self.grid_v2, v2 + first * cos, v2 + last * cos)]
        cuts += [(v1 - g) / sin for g in _between(self.grid_v1, v1 - first * sin, v1 - last * sin)]
        return [first, *sorted(cut for cut in cuts if first < cut < last), last]


def _between(grid: list[float], a: float, b: float) -> list[float]:
    return grid[bisect(grid, min(a, b)) : bisect(grid, max(a, b))]


def _pivot_grid(nu: float, delta: float) -> tuple[list[float], list[float]]:
    """The lines of the grid, in T1* and in T2*."""
    furthest = math.asinh(math.sqrt(math.expm1(REACH**2 / nu)))
    return _grid(nu, *range_of_a(nu, delta)), _grid(nu, -furthest, furthest)


def _grid(nu: float, first: float, last: float) -> list[float]:
    """Cells that are 3.2 standard deviations wide on the asinh scale, and finer for a small ν.

    These are the widest with which ten Gauss nodes kept the benchmark's errors near 1e-10.
    """
    cells = math.ceil((last - first) * math.sqrt(nu + 6 + 16 / nu) / 3.2)
    step = (last - first) / cells
    scale = math.sqrt(nu)
    return [scale * math.sinh(first + step * j) for j in range(cells + 1)]
