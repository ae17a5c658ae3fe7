"""The non-coverage of a band, as one integral along the region's boundary.

Theorem (the boundary integral). At each height y, from the region's bottom y0 to its top y1, the
region is an interval from g2(y) to g1(y). Given V2 = y, the event V1 < g is the event Q < p, for
p = (k g - δ/θ) / sqrt(ν + y²). So V lies below, above, to the right or to the left of the region
with the probability

    F_t(y0) + F_t(-y1) + ∫ (1 - F_Q(p1)) f_t(y) dy + ∫ F_Q(p2) f_t(y) dy.

Raising c_j by h moves side j outward by h. So the derivative of that probability in c_j is
minus the integral of the density f_V along side j.
"""

from math import inf

import numpy as np
from scipy.special import stdtr

from ... import Floats
from ..integrator import ValueAndGradient
from ..problem import Constants, Problem
from ..search import solve
from . import region
from .pivot import Pivot
from .quadrature import BoundaryRule
from .region import Side


def exact_constants(problem: Problem) -> Constants:
    """Search for a straight line's constants, and record their coverage and area."""
    boundary = Boundary(problem, Pivot(problem.nu, problem.delta))
    best = solve(boundary, problem)
    c1, c2 = best.constants
    miss_lower, miss_upper = boundary.noncoverage_by_limit(c1, c2)
    area = boundary.area(c1, c2).value
    coverage = 1 - best.noncoverage.value
    form = problem.form
    return Constants(c1, c2, area, coverage, miss_lower, miss_upper, form.xi, form.theta)


class Boundary:
    """The exact integrator. An infinite constant leaves its side open."""

    imbalance_tolerance = 2e-7  # The imbalance is known to about a tenth of this.

    def __init__(self, problem: Problem, pivot: Pivot) -> None:
        self.pivot = pivot
        self.rule = BoundaryRule(problem)
        self.nu, self.k, self.shift = pivot.nu, problem.k, problem.shift
        self.angles = self.rule.angles
        self.spread = problem.spread
        # The spindle is trimmed when |c1 - c2| / (c1 + c2) exceeds kink². A domain whose tan(φ/2)
        # is below 1e-100 counts as a single x, because its area could overflow.
        self.kink = 1 / self.angles.tan_half if self.angles.tan_half > 1e-100 else inf

    def area(self, c1: float, c2: float) -> ValueAndGradient:
        """The area of the confidence set C(T*), which is k times that of the region."""
        A, L1, L2 = region.area(self.angles, c1, c2)
        return ValueAndGradient(self.k * A, (self.k * L1, self.k * L2))

    def noncoverage(self, c1: float, c2: float) -> ValueAndGradient:
        """The probability that V is outside the region, and its derivatives in c1 and c2."""
        if region.is_empty(self.angles, c1, c2):
            return ValueAndGradient(1.0, (0.0, 0.0))
        right, left = region.sides(self.angles, c1, c2)
        (to_the_right, to_the_left), gradient = self._integrate(right, left)
        below_or_above = 0.0
        if self.angles.tan_half > 0 and c1 + c2 < inf:  # Otherwise the region has no top.
            y0 = self.rule.corner_height(right, left, up=-1)
            y1 = self.rule.corner_height(right, left, up=1)
            below_or_above = float(stdtr(self.nu, y0) + stdtr(self.nu, -y1))  # stdtr is F_t.
        return ValueAndGradient(below_or_above + (to_the_right + to_the_left), gradient)

    def noncoverage_by_limit(self, c1: float, c2: float) -> tuple[float, float]:
        """The probability that each bound fails, whatever the other does."""
        right = region.side(self.angles, sign=1, own=c1, other=inf)
        left = region.side(self.angles, sign=-1, own=c2, other=inf)
        (lower, upper), _ = self._integrate(right, left)
        return abs(lower), abs(upper)  # Rounding can take a probability of 1e-17 below 0.

    def _integrate(self, right: Side, left: Side) -> tuple[Floats, Floats]:
        """The theorem's two integrals, and the gradient. Each is a weighted sum over points."""
        # The nodes are points (g, y) of both sides; nodes.right and nodes.left pick out one side.
        # Their weights are dy in an integral over y, and d_length in one along the boundary.
        nodes = self.rule.nodes(right, left)
        root = np.sqrt(self.nu + nodes.y**2)
        F_Q, f_Q = self.pivot.F_Q((self.k * nodes.g - self.shift) / root)
        f_t = self.pivot.f_t(nodes.y)

        f_t_dy = f_t * nodes.dy  # np.vdot, below, multiplies two arrays and adds up.
        to_the_right = np.vdot(1 - F_Q[nodes.right], f_t_dy[nodes.right])
        to_the_left = np.vdot(F_Q[nodes.left], f_t_dy[nodes.left])

        f_V = f_t * f_Q * self.k / root  # k / root is dp/dg, the Jacobian from Q to V1.
        along = f_V * nodes.d_length
        gradient = -float(along[nodes.right].sum()), -float(along[nodes.left].sum())
        return (float(to_the_right), float(to_the_left)), gradient
