"""The best of all the pairs (c1, c2) that have the exact level.

Along that curve the cost (area, or width) is least where both constants buy coverage at the
same price. The *imbalance* is the log of the ratio of the two prices. As the skew grows it
usually rises, through one root. On a wide domain it can dip near skew 0, where the region
changes shape, and then the cost has two local minima.
"""

import math
from itertools import pairwise

import numpy as np

from . import _region
from ._level import Trial, solve_level
from ._problem import Problem

BALANCED = 2e-7  # The cost is then within about the square of this of its minimum.


class _Curve:
    """The curve of pairs with the exact level, visited one place at a time."""

    def __init__(self, problem: Problem, alpha: float, by_area: bool) -> None:
        self.problem, self.alpha, self.by_area = problem, alpha, by_area
        # Outside this window about skew 0, the sides' lengths change like the skew's square root.
        self.window = 1 / max(problem.angles.tan_half, 1.0)
        self.visited: dict[float, tuple[Trial, float]] = {}

    def skew(self, place: float) -> float:
        return place * math.hypot(place, self.window)

    def place(self, skew: float) -> float:
        half = self.window**2 / 2
        return skew / math.sqrt(half + math.hypot(half, skew))

    def imbalance(self, place: float) -> float:
        if place not in self.visited:
            skew = self.skew(place)
            trial = solve_level(
                self.problem, self.alpha, skew=skew, size=self._guess(skew), close_enough=self._sure
            )
            self.visited[place] = trial, self._imbalance(trial)
        imbalance = self.visited[place][1]
        return imbalance if abs(imbalance) > BALANCED else 0.0

    def exact(self, place: float) -> Trial:
        trial = self.visited[place][0]
        return solve_level(self.problem, self.alpha, skew=trial.skew, size=trial.size + trial.step)

    def cost(self, trial: Trial) -> float:
        if self.by_area:
            return _region.area(self.problem.angles, trial.c1, trial.c2)
        return trial.c1 + trial.c2

    def _imbalance(self, trial: Trial) -> float:
        ratio = max(trial.rate2, 1e-300) / max(trial.rate1, 1e-300)
        if self.by_area:
            angles = self.problem.angles
            right, left = _region.sides(angles, trial.c1, trial.c2)
            ratio *= _region.length(angles, right) / _region.length(angles, left)
        return max(-30.0, min(math.log(ratio), 30.0))

    def _sure(self, trial: Trial) -> bool:
        """Whether the trial is so near the curve that the imbalance there is known well enough."""
        return abs(trial.step) < min(0.02, 0.005 * abs(self._imbalance(trial)) + BALANCED / 20)

    def _guess(self, skew: float) -> float | None:
        """The size, from the curve's tangents at the two nearest places visited."""
        near = sorted((t for t, _ in self.visited.values()), key=lambda t: abs(t.skew - skew))[:2]
        if not near:
            return None
        slopes = []
        for trial in near:
            gain1 = trial.rate1 * math.hypot(1, trial.c1)
            gain2 = trial.rate2 * math.hypot(1, trial.c2)
            slopes.append((gain2 - gain1) / (gain1 + gain2))
        distance, slope = skew - near[0].skew, slopes[0]
        if near[-1].skew != near[0].skew:
            turn = (slopes[1] - slope) / (near[1].skew - near[0].skew) * distance / 2
            slope = max(-1.0, min(slope + turn, 1.0))
        return near[0].size + near[0].step + slope * distance


def best_pair(problem: Problem, alpha: float, *, by_area: bool) -> Trial:
    """The pair of least area, or of least c1 + c2, that misses with chance `alpha`."""
    from scipy.optimize import brentq  # Slow to import, and only pairs need it.

    curve = _Curve(problem, alpha, by_area and problem.angles.tan_half > 1e-100)
    at_zero = curve.imbalance(0.0)
    # The imbalance would rise at this rate if the pivot were a round t distribution.
    c, df = curve.visited[0.0][0].c1, problem.pivot.df
    usual_rise = 2 * (df + 1) * max(c * math.hypot(1, c), 1.0) / (df + c * c)
    first = -math.copysign(min(max(1.1 * abs(at_zero) / usual_rise, 0.01), 1.0), at_zero)
    outer = _walk_downhill(curve, curve.place(first))

    if curve.by_area and problem.angles.opening > 1:
        rises = [(curve.imbalance(p) - at_zero) / curve.skew(p) for p in curve.visited if p]
        if min(rises) < 0.4 * usual_rise:  # There may be a dip, and a second minimum.
            reach = max(abs(outer), min(1.5 * curve.window, 0.4), 0.2)
            for place in reach * np.linspace(0, 1, 7)[1:]:
                curve.imbalance(place)
                curve.imbalance(-place)
            _walk_downhill(curve, reach)
            _walk_downhill(curve, -reach)

    minima = [
        curve.exact(brentq(curve.imbalance, a, b, xtol=1e-8))
        for a, b in pairwise(sorted(curve.visited))
        if curve.imbalance(a) < 0 <= curve.imbalance(b)
        or (curve.imbalance(a) == 0 and a == min(curve.visited))
    ]
    return min(minima, key=curve.cost)


def _walk_downhill(curve: _Curve, place: float) -> float:
    """Move away from skew 0 until the cost rises."""
    while curve.imbalance(place) * place < 0:
        if abs(curve.skew(place)) > 40:
            raise ValueError("The best pair lies too far out to find; use a symmetric form.")
        place = curve.place(2 * curve.skew(place))
    return place
