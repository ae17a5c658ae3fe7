"""The form of least area: a search over xi, theta, c1 and c2 at the exact level.

On a narrow domain the area may fall for ever, slightly, as xi grows. So the range is bounded,
and of the forms that are nearly best, the one with the smallest xi is taken. Only the form is
returned: its constants are then found afresh, like those of any other.
"""

import functools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize

from ... import Array, Interval
from ...model import FORMS, Form, resolve, u_exceeded
from ..integrator import ValueAndGradient
from ..problem import Problem
from ..search import best_pair
from .boundary import Boundary
from .pivot import Pivot

LARGEST_XI_TIMES_DF = 10.0  # About twenty times the xi of the named forms that have one.
NEARLY_BEST = 5e-4  # Half of the 0.1% that is promised.
MOST_INTEGRALS = 330  # For the optimiser, in all. Only a very flat area uses them up.
DIFFERENCE_STEP = 1e-6  # The step of the numerical derivatives.


class _Candidate(NamedTuple):
    area: float
    form: Form
    point: Array


class _Search:
    """A point is (log k, shift - delta, lower distance, upper distance), the last three by asinh.

    The distances are those of the limits from the SB centre, at the x nearest the mean. With
    those held, xi and theta only bend the limits, so the four coordinates hardly interfere.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.pivot = Pivot(problem.design.df, problem.delta)
        self.candidates: list[_Candidate] = []
        self.integrals_left = MOST_INTEGRALS
        self.measure = functools.cache(self._measure)
        angles = problem._replace(k=1.0).angles
        self.nearest = min(max(angles.t_a, 0.0), angles.t_b)

    def evaluate(self, form: Form) -> _Candidate:
        integrator = Boundary(self.problem.with_form(form), self.pivot)
        c1, c2 = best_pair(integrator, self.problem.alpha, by_area=True).constants
        w, offset_from_sb = self._w_and_offset(integrator)
        distances = [
            integrator.shift - self.problem.delta,
            c1 * w - offset_from_sb,
            c2 * w + offset_from_sb,
        ]
        point = np.r_[math.log(integrator.k), np.arcsinh(distances)]
        self.candidates.append(_Candidate(integrator.area(c1, c2).value, form, point))
        return self.candidates[-1]

    def descend(self, start: _Candidate, xis: Interval) -> _Candidate:
        """The least area near `start`, with xi in the range `xis`."""
        delta = self.problem.delta
        log_ks = [math.log1p(delta * delta * xi) / 2 for xi in xis]
        shifts = sorted(math.asinh(delta / theta - delta) for theta in self._theta_range())
        bounds = np.array([log_ks, shifts, *(start.point[2:, None] + [-2, 2])])
        measure = self.measure
        gradients = functools.cache(self._gradients)
        at_the_level: Any = {
            "type": "ineq",
            "fun": lambda point: measure(*point)[0][1],
            "jac": lambda point: gradients(*point)[1],
        }
        least_area: Any = {
            "fun": lambda point: 2 * measure(*point)[0][0] / math.sqrt(start.area),
            "jac": lambda point: 2 * gradients(*point)[0] / math.sqrt(start.area),
        }
        result = minimize(
            **least_area,
            x0=np.clip(start.point, *bounds.T),
            method="SLSQP",
            bounds=list(map(tuple, bounds)),
            constraints=at_the_level,
            options={"ftol": 2e-8, "maxiter": max(min(30, self.integrals_left // 6), 1)},
        )
        xi = min(max(math.expm1(2 * result.x[0]) / delta**2, xis[0]), xis[1])
        form = Form(xi=xi, theta=delta / (delta + math.sinh(result.x[1])))
        root_area, slack = measure(*result.x)[0]
        if abs(slack) > 1e-7:  # The optimiser stopped short of the level.
            return self.evaluate(form)
        self.candidates.append(_Candidate(root_area**2 * (1 + 3 * abs(slack)), form, result.x))
        return self.candidates[-1]

    def _theta_range(self) -> list[float]:
        """The values that U itself plausibly takes."""
        return _quantiles_of_u(self.pivot.nu, self.problem.alpha / 10)

    def _measure(self, *point: float) -> tuple[Array, float, float, ValueAndGradient]:
        """The square root of the area and log(alpha / noncoverage), and their ingredients."""
        self.integrals_left -= 1
        integrator, c1, c2 = self._integrator_at(point)
        noncoverage = integrator.noncoverage(c1, c2)
        return self._values(integrator, c1, c2, noncoverage.value), c1, c2, noncoverage

    def _gradients(self, *point: float) -> Array:
        here, c1, c2, noncoverage = self.measure(*point)
        there = []
        for index, moved in enumerate((point + DIFFERENCE_STEP * np.eye(4)).tolist()):
            if index < 2:
                there.append(self._measure(*moved)[0])
            else:  # Only the constants have moved, and their effect is known.
                integrator, new1, new2 = self._integrator_at(moved)
                first, second = noncoverage.gradient
                probability = noncoverage.value + first * (new1 - c1) + second * (new2 - c2)
                there.append(self._values(integrator, new1, new2, probability))
        return np.ascontiguousarray((there - here).T / DIFFERENCE_STEP)

    def _values(self, integrator: Boundary, c1: float, c2: float, probability: float) -> Array:
        area = integrator.area(c1, c2).value
        return np.array([math.sqrt(area), math.log(self.problem.alpha / max(probability, 1e-300))])

    def _integrator_at(self, point: Sequence[float]) -> tuple[Boundary, float, float]:
        offset, lower, upper = map(math.sinh, point[1:])
        k = math.exp(point[0])
        shift = self.problem.delta + offset
        integrator = Boundary(self.problem._replace(k=k, shift=shift), self.pivot)
        w, offset_from_sb = self._w_and_offset(integrator)
        return integrator, (lower + offset_from_sb) / w, (upper - offset_from_sb) / w

    def _w_and_offset(self, integrator: Boundary) -> tuple[float, float]:
        cos = math.cos(self.nearest)
        sin = math.sin(self.nearest)
        return math.hypot(integrator.k * cos, sin), (integrator.shift - self.problem.delta) * cos


def optimal_form(problem: Problem) -> Form:
    df = problem.design.df
    low, high = problem.box[0]
    if abs(problem.delta) < 1e-6 or low == high:  # Then xi and theta make no difference.
        return resolve("TBUa" if problem.delta else "TBU", df)

    search = _Search(problem)
    named = [
        search.evaluate(resolve(name, df)) for name in FORMS[6:] if df > 1.01 or name != "TBEa"
    ]
    best_named = min(named, key=_area)
    # On a wide domain the best form is near the one centred midway along the pivot's distribution.
    midway = 2 / sum(1 / u for u in _quantiles_of_u(df, 0.8 * problem.alpha))
    for start in best_named, search.evaluate(Form(xi=1 / (2 * df + 2), theta=midway)):
        search.descend(start, (0.0, LARGEST_XI_TIMES_DF / df))
    best = min(search.candidates, key=_area)
    goal = min(best.area * (1 + NEARLY_BEST), best_named.area)
    _try_smaller_xi(search, best, goal)
    good = [candidate for candidate in search.candidates if candidate.area <= goal]
    return min(good, key=lambda candidate: (candidate.form.xi, candidate.area)).form


def _try_smaller_xi(search: _Search, best: _Candidate, goal: float) -> None:
    """Find the least xi at which some theta still reaches the goal."""

    def shortfall(xi: float) -> float:
        """A square root, since the area rises as the square of the distance from its minimum."""
        if search.integrals_left <= 0:
            return 0.0
        found = best if xi == best.form.xi else search.descend(best, (xi, xi))
        share = math.sqrt(max(found.area - best.area, 0.0) / (goal - best.area))
        return 0.0 if share <= 1 and (share > 0.99 or xi == 0) else share - 0.995

    if goal > best.area * (1 + 1e-5) and best.form.xi > 0:
        brentq(shortfall, 0.0, best.form.xi, xtol=1e-3 * best.form.xi, maxiter=5, disp=False)


def _area(candidate: _Candidate) -> float:
    return candidate.area


def _quantiles_of_u(df: float, tail: float) -> list[float]:
    return u_exceeded([tail, 1 - tail], df).tolist()
