"""Where the imbalance rises through 0, along the curve of pairs that have the level.

Finding those zeros takes a sixth of the time that it takes to minimise the flat area.
"""

from collections.abc import Callable
from itertools import pairwise
from math import copysign, hypot, sqrt

import numpy as np
from scipy.optimize import brentq

from ..integrator import Iterate, PairIntegrator

# From a skew, a starting size and a rule for stopping early, to the pair with the level.
PairAt = Callable[[float, float | None, Callable[[Iterate], bool]], Iterate]


def rising_zeros(
    imbalance: Callable[[Iterate], float],
    pair_at: PairAt,
    integrator: PairIntegrator,
    may_have_two: bool,
) -> list[Iterate]:
    curve = _LevelCurve(imbalance, pair_at, integrator)
    at_zero = curve.imbalance(0.0)
    # The imbalance would rise at this rate if the pivot had a round t distribution. The first
    # step goes a tenth past the root that this predicts, so as to bracket it.
    c = curve.visited[0.0].constants[0]
    nu = integrator.nu
    usual_rise = 2 * (nu + 1) * max(c * hypot(1, c), 1.0) / (nu + c * c)
    first = -copysign(min(max(1.1 * abs(at_zero) / usual_rise, 0.01), 1.0), at_zero)
    outer = curve.walk_downhill(curve.parameter(first))

    # Near a sharp kink the imbalance can dip, and give the area a second minimum. A heuristic
    # looks for the dip: a rise under 0.4 of the usual. Only then are both sides scanned.
    if may_have_two and integrator.kink < 2:
        rises = [(curve.imbalance(t) - at_zero) / curve.skew(t) for t in curve.visited if t]
        if min(rises) < 0.4 * usual_rise:
            reach = max(abs(outer), min(1.5 * integrator.kink, 0.4), 0.2)  # past every dip yet seen
            for t in reach * np.linspace(0, 1, 7)[1:]:
                curve.imbalance(t)
                curve.imbalance(-t)
            curve.walk_downhill(reach)
            curve.walk_downhill(-reach)

    return [
        curve.pair(brentq(curve.imbalance, a, b, xtol=integrator.imbalance_tolerance / 20))
        for a, b in pairwise(sorted(curve.visited))
        if curve.imbalance(a) < 0 <= curve.imbalance(b)
        or (curve.imbalance(a) == 0 and a == min(curve.visited))
    ]


class _LevelCurve:
    """The pairs with the level, by a parameter t. Each one found is the start for its neighbours.

    The imbalance grows like the skew up to the kink, and like its square root beyond. So does t,
    which makes the imbalance nearly linear in it.
    """

    def __init__(
        self, imbalance: Callable[[Iterate], float], pair_at: PairAt, integrator: PairIntegrator
    ) -> None:
        self._imbalance, self._pair_at = imbalance, pair_at
        self.kink = min(integrator.kink, 1.0)
        self.tolerance = integrator.imbalance_tolerance
        self.visited: dict[float, Iterate] = {}

    def skew(self, t: float) -> float:
        return t * hypot(t, self.kink)

    def parameter(self, skew: float) -> float:
        half = self.kink**2 / 2
        return skew / sqrt(half + hypot(half, skew))

    def imbalance(self, t: float) -> float:
        if t not in self.visited:
            self.visited[t] = self.pair(t, good_enough=self._imbalance_is_known)
        imbalance = self._bounded_imbalance(self.visited[t])
        return imbalance if abs(imbalance) > self.tolerance else 0.0

    def pair(self, t: float, good_enough: Callable[[Iterate], bool] = lambda _: False) -> Iterate:
        start = None
        if self.visited:
            nearest = self.visited[min(self.visited, key=lambda other: abs(other - t))]
            start = nearest.size + nearest.step
        return self._pair_at(self.skew(t), start, good_enough)

    def walk_downhill(self, t: float) -> float:
        """Move away from equal constants until the objective rises."""
        while self.imbalance(t) * t < 0:
            if abs(self.skew(t)) > 40:  # The constants would differ by 10^34.
                raise ValueError("The best pair lies too far out to find; use a symmetric form.")
            t = self.parameter(2 * self.skew(t))
        return t

    def _bounded_imbalance(self, pair: Iterate) -> float:
        """A derivative that has rounded to 0 gives about ±690, which would mislead brentq's
        interpolation. Only the sign matters there, so the value is kept within ±30.
        """
        return max(-30.0, min(self._imbalance(pair), 30.0))

    def _imbalance_is_known(self, pair: Iterate) -> bool:
        """Far from its root the imbalance is needed only roughly. That saves a third."""
        allowed_step = abs(self._bounded_imbalance(pair)) / 200 + self.tolerance / 20
        return abs(pair.step) < min(0.02, allowed_step)
