"""The probability of the region, as one integral along its boundary.

At height v2 the region is an interval, and the pivot passes its right or its left end with a
chance that the tilt's distribution function gives. Integrating that chance against the density
of v2, along both sides, gives the chance that the band misses.
"""

import math
from typing import NamedTuple

import numpy as np

from . import _panels, _region
from ._problem import Problem


class Miss(NamedTuple):
    chance: float
    rate1: float  # How fast the chance falls with c1 ...
    rate2: float  # ... and with c2.
    by_limit: tuple[float, float] | None = None  # That each limit fails, whatever the other does.


class Boundary:
    """Gauss nodes along the region's sides. An infinite constant leaves its side open.

    A limit taken alone is its side together with that side's continuation past the corners.
    With `by_limit`, those two continuations get nodes too.
    """

    def __init__(self, problem: Problem, c1: float, c2: float, *, by_limit: bool = False) -> None:
        self.problem, self.by_limit, angles = problem, by_limit, problem.angles
        self.empty = _region.is_empty(angles, c1, c2)
        if self.empty:
            return
        right, left = _region.sides(angles, c1, c2)
        paths = [(right, False), (left, False), (right, True), (left, True)]
        self._nodes, self._starts = _panels.nodes(problem, paths if by_limit else paths[:2])
        self._depths = []  # How far the region reaches below and above v2 = 0.
        if angles.tan_half > 0 and c1 + c2 < math.inf:
            # Where a corner is very far out, rounding parts the two sides there, so its height
            # is taken from the side whose integrand has not died away.
            for up in (-1, 1):
                v1, v2 = _region.end(angles, right, up)
                self._depths.append(up * (v2 if v1 < 0 else _region.end(angles, left, up)[1]))

    def miss(self, scale: float = 1.0) -> Miss:
        """The chance of a miss, with both constants multiplied by `scale`.

        The nodes stay good while `scale` is within the problem's `leeway` of 1.
        """
        if self.empty:
            return Miss(1.0, 0.0, 0.0)
        problem, pivot = self.problem, self.problem.pivot
        v1, v2_squared, heights, lengths = self._nodes
        t1, square = v1 * (scale * problem.stretch) - problem.shift, v2_squared * scale**2
        spread = square + pivot.df
        cdf, density = pivot.tilt_cdf_and_density(np.arcsinh(t1 / np.sqrt(spread)))
        student = pivot.student_density(square)
        mass = student * heights
        # For each path: the mass to its left, all the mass at its heights, the density along it.
        integrands = mass * cdf, mass, student * lengths * density / np.sqrt(spread + t1 * t1)
        left, whole, along = (np.add.reduceat(integrands, self._starts, axis=1) * scale).tolist()

        lower, upper = whole[0] - left[0], left[1]
        chance = lower + upper + sum([pivot.student_cdf(-scale * y) for y in self._depths])
        each = (abs(lower + whole[2] - left[2]), abs(upper + left[3])) if self.by_limit else None
        return Miss(chance, problem.stretch * along[0], problem.stretch * along[1], each)
